// Parallel tempering: the walker that has just moved may trade places with the next hotter one in its row.
import columns::LOG_DENSITY_COLUMN;
import constants::{DIMENSIONS, REPLICAS, SWAP_TALLY};
import package::sample::parcels::position_column;
import package::sample::walker::{
  chances, has_density, passes, power_of_rung, read_cell, rung, slot, tally, walker, write_cell,
};

fn trade(first: u32, second: u32) {
  let value = read_cell(first);
  write_cell(first, read_cell(second));
  write_cell(second, value);
}

fn exchange() {
  let tried = has_density() & (rung < REPLICAS - 1u);
  let hotter = slot + u32(tried);
  let gain = read_cell(LOG_DENSITY_COLUMN + hotter) - walker.log_density;
  let accepted = tried & passes((power_of_rung(rung) - power_of_rung(rung + 1u)) * gain, chances.z);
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
