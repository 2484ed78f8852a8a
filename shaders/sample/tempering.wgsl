// Parallel tempering: the walker that has just moved may trade places with the next hotter one in its row.
import columns::LOG_DENSITY_COLUMN;
import constants::{DIMENSIONS, REPLICAS, SWAP_TALLY};
import package::sample::parcels::position_column;
import package::sample::walker::{chances, coldness_of, is_placed, own, passes, rung, set_own, slot, tally, walker};

fn trade(first: u32, second: u32) {
  let value = own(first);
  set_own(first, own(second));
  set_own(second, value);
}

fn exchange() {
  let tried = is_placed() & (rung < REPLICAS - 1u);
  let hotter = slot + u32(tried);
  let gain = own(LOG_DENSITY_COLUMN + hotter) - walker.log_density;
  let accepted = tried & passes((coldness_of(rung) - coldness_of(rung + 1u)) * gain, chances.z);
  tally(SWAP_TALLY, tried, accepted);
  if (accepted) {
    trade(LOG_DENSITY_COLUMN + slot, LOG_DENSITY_COLUMN + hotter);
    var column = position_column(slot);
    for (var i = 0u; i < DIMENSIONS; i++) {
      trade(column, column + DIMENSIONS);
      column++;
      // The break keeps this a loop, which compiles far faster than its copies would.
      if (column == position_column(hotter)) {
        break;
      }
    }
  }
}
