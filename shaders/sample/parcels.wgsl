// A state is loaded, stored and drawn a parcel at a time, by loops that move it past fixed places. A copy of the
// code for each dimension would take many times as long to compile. The loops end in a break so that they stay loops.
import columns::POSITION_COLUMN;
import constants::{DIMENSIONS, PARCEL_BLOCKS, PARCEL_DIMENSIONS, STATE_PARCELS};
import package::ensemble::row::{row, row_index, row_stream};
import package::ensemble::table::{cell, table};
import package::lib::random::normals;
import package::sample::draws::{DISPLACEMENTS, draw};
import package::sample::state::State;

const PADDED_DIMENSIONS = STATE_PARCELS * PARCEL_DIMENSIONS;
const KEPT_DIMENSIONS = PADDED_DIMENSIONS - PARCEL_DIMENSIONS;

alias Parcel = array<f32, PARCEL_DIMENSIONS>;
alias Padded = array<f32, PADDED_DIMENSIONS>;

// Drops the first parcel, and adds one at the end.
fn pushed(queue: Padded, parcel: Parcel) -> Padded {
  var next = Padded();
  for (var k = 0u; k < KEPT_DIMENSIONS; k++) {
    next[k] = queue[k + PARCEL_DIMENSIONS];
  }
  for (var k = 0u; k < PARCEL_DIMENSIONS; k++) {
    next[KEPT_DIMENSIONS + k] = parcel[k];
  }
  return next;
}

fn unpadded(queue: Padded) -> State {
  var state = State();
  for (var k = 0u; k < DIMENSIONS; k++) {
    state[k] = queue[k];
  }
  return state;
}

// The padding repeats the last dimension.
fn state_cell(column: u32, k: u32, index: u32) -> u32 {
  return cell(column + min(k, DIMENSIONS - 1u), index);
}

fn position_column(which: u32) -> u32 {
  return POSITION_COLUMN + which * DIMENSIONS;
}

// Of slot `which` in row `index`.
fn position_of(which: u32, index: u32) -> State {
  var queue = Padded();
  var first = 0u;
  for (var i = 0u; i < STATE_PARCELS; i++) {
    var parcel = Parcel();
    for (var k = 0u; k < PARCEL_DIMENSIONS; k++) {
      parcel[k] = bitcast<f32>(table[state_cell(position_column(which), first + k, index)]);
    }
    queue = pushed(queue, parcel);
    first += PARCEL_DIMENSIONS;
    if (first == PADDED_DIMENSIONS) {
      break;
    }
  }
  return unpadded(queue);
}

fn store_state(column: u32, state: State) {
  var queue = Padded();
  for (var k = 0u; k < PADDED_DIMENSIONS; k++) {
    queue[k] = state[min(k, DIMENSIONS - 1u)];
  }
  var first = 0u;
  for (var i = 0u; i < STATE_PARCELS; i++) {
    for (var k = 0u; k < PARCEL_DIMENSIONS; k++) {
      table[state_cell(column, first + k, row_index)] = bitcast<u32>(queue[k]);
    }
    queue = pushed(queue, Parcel());
    first += PARCEL_DIMENSIONS;
    if (first == PADDED_DIMENSIONS) {
      break;
    }
  }
}

// A number for each dimension: a standard normal one for DISPLACEMENTS, and otherwise a uniform one.
fn random_state(purpose: u32) -> State {
  var queue = Padded();
  var first = 0u;
  for (var i = 0u; i < STATE_PARCELS; i++) {
    var blocks = array<vec4f, PARCEL_BLOCKS>();
    for (var block = 0u; block < PARCEL_BLOCKS; block++) {
      if (purpose == DISPLACEMENTS) {
        blocks[block] = normals(row_stream(), purpose + first / 4u + block, row.draws);
      } else {
        blocks[block] = draw(purpose + first / 4u + block);
      }
    }
    var parcel = Parcel();
    for (var k = 0u; k < PARCEL_DIMENSIONS; k++) {
      parcel[k] = blocks[k / 4u][k % 4u];
    }
    queue = pushed(queue, parcel);
    first += PARCEL_DIMENSIONS;
    if (first == PADDED_DIMENSIONS) {
      break;
    }
  }
  return unpadded(queue);
}
