// The entry points of every kernel. The module `kernel` has the three functions that work on `row`.
import columns::{Words, row_words, set_row};
import constants::{PADDED_WORDS, PARCEL_WORDS, ROW_WORDS, RUNNING, WORKGROUP_ROWS};
import kernel::{advance_row, measure_row, start_row};
import package::ensemble::row::{enter_row, is_behind, row, row_index};
import package::ensemble::table::{STATUS_COLUMN, cell, dispatch, loops_ran_whole, table};
import package::lib::compensated::unknown_zero;

// A row travels in parcels, past fixed places of this array. To llvmpipe every access to storage is a loop of its own,
// and the time to compile them grows as the square of their number.
const LAST_PARCEL = PADDED_WORDS - PARCEL_WORDS;

fn load_row() {
  var words = Words();
  var first = 0u;
  while (first < PADDED_WORDS + unknown_zero) {
    for (var at = 0u; at < LAST_PARCEL; at++) {
      words[at] = words[at + PARCEL_WORDS];
    }
    for (var k = 0u; k < PARCEL_WORDS; k++) {
      words[LAST_PARCEL + k] = table[cell(min(first + k, ROW_WORDS - 1u), row_index)];
    }
    first += PARCEL_WORDS;
  }
  set_row(words);
}

// For a measurement, which reads few columns: the compiler drops the loads of the others.
fn read_row() {
  var words = Words();
  for (var at = 0u; at < ROW_WORDS; at++) {
    words[at] = table[cell(at, row_index)];
  }
  set_row(words);
}

fn store_row() {
  var words = row_words();
  // The padding repeats the last word, to its own cell.
  for (var at = ROW_WORDS; at < PADDED_WORDS; at++) {
    words[at] = words[ROW_WORDS - 1u];
  }
  var first = 0u;
  while (first < PADDED_WORDS + unknown_zero) {
    for (var k = 0u; k < PARCEL_WORDS; k++) {
      table[cell(min(first + k, ROW_WORDS - 1u), row_index)] = words[k];
    }
    for (var at = 0u; at < LAST_PARCEL; at++) {
      words[at] = words[at + PARCEL_WORDS];
    }
    first += PARCEL_WORDS;
  }
}

// A status of 0 makes the next count of the rows fail.
fn mark_if_cut_short() {
  if (!loops_ran_whole()) {
    table[cell(STATUS_COLUMN, row_index)] = 0u;
  }
}

@compute @workgroup_size(WORKGROUP_ROWS)
fn start(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= dispatch.rows) {
    return;
  }
  enter_row(id.x);
  row.status = RUNNING;
  start_row();
  store_row();
  mark_if_cut_short();
}

// The host counts the loop iterations of this function, whose name the linker leaves as it is.
fn take_round() {
  advance_row();
}

@compute @workgroup_size(WORKGROUP_ROWS)
fn advance(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= dispatch.rows || table[cell(STATUS_COLUMN, id.x)] != RUNNING) {
    return;
  }
  enter_row(id.x);
  load_row();
  var rounds = 0u;
  while ((rounds < dispatch.rounds) & is_behind()) {
    take_round();
    rounds++;
  }
  store_row();
  mark_if_cut_short();
}

@compute @workgroup_size(WORKGROUP_ROWS)
fn measure(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= dispatch.rows) {
    return;
  }
  enter_row(id.x);
  read_row();
  measure_row();
  mark_if_cut_short();
}
