// A step of any sampler. The module `sampler` has move_walker.
//
// A row holds SLOTS walkers: a ladder of REPLICAS temperatures, coldest first, for each of HALVES halves of the
// ensemble. A step of the row moves one of them. So no lane idles while the other half of an ensemble stands still,
// and replicas swap within their row.
import columns::LOG_DENSITY_COLUMN;
import constants::{LONGEST_BURST, MOVE_TALLY, REPLICAS};
import sampler::move_walker;
import settings::burst;
import package::ensemble::row::{row, row_index};
import package::sample::cell::wrap;
import package::sample::circle::wrapped;
import package::sample::draws::{CHANCES, draw};
import package::sample::estimators::measure_estimators;
import package::sample::evaluate::store_suspect;
import package::sample::parcels::{position_column, position_of, store_state};
import package::sample::tempering::exchange;
import package::sample::walker::{
  SLOTS, Walker, add_to_tally, chances, moves, read_cell, rung, slot, walker, write_cell,
};

fn next_move() {
  row.draws++;
  chances = draw(CHANCES);
  move_walker();
}

fn start_row() {}

fn advance_row() {
  let turn = row.step % SLOTS;
  // From hot to cold, so that one pass can bring a walker all the way down.
  rung = REPLICAS - 1u - turn % REPLICAS;
  slot = turn - turn % REPLICAS + rung;
  walker = Walker(position_of(slot, row_index), read_cell(LOG_DENSITY_COLUMN + slot));
  moves = vec2u();
  @if(BURSTS) {
    // The other half stands still throughout, so each of these moves is a valid one.
    for (var i = 0u; i < LONGEST_BURST; i++) {
      next_move();
      if (moves.x == burst()) {
        break;
      }
    }
  } @else {
    next_move();
  }
  add_to_tally(MOVE_TALLY, moves);
  store_suspect();
  @if(PERIODIC) {
    wrap();
  }
  @if(CIRCULAR) walker.position = wrapped(walker.position);
  store_state(position_column(slot), walker.position);
  write_cell(LOG_DENSITY_COLUMN + slot, walker.log_density);
  @if(TEMPERED) {
    exchange();
  }
  row.step++;
}

fn measure_row() {
  @if(MEASURES) {
    measure_estimators();
  }
}
