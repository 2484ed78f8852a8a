// Keeps the new elements and their change for the next step. With spin-orbit coupling it also corrects the split step
// for a Hamiltonian that changes linearly in time: see docs/wide-rows.md.
import columns::{ELEMENTS_COLUMN, LAST_CHANGE_COLUMN, LAST_ELEMENTS_COLUMN, SECOND_DIFFERENCE_COLUMN, VECTORS_COLUMN};
import constants::ELEMENTS;
import settings::timestep;
import package::dynamics::wide::places::nudge;
import package::ensemble::cells::{load, store};
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  for (var at = unknown_zero; at < (ELEMENTS + 3u) / 4u; at += 1u) {
    let elements = load(ELEMENTS_COLUMN + at);
    let change = elements - load(LAST_ELEMENTS_COLUMN + at);
    store(SECOND_DIFFERENCE_COLUMN + at, change - load(LAST_CHANGE_COLUMN + at));
    store(LAST_ELEMENTS_COLUMN + at, elements);
    store(LAST_CHANGE_COLUMN + at, change);
  }
  @if(CORRECTS) nudge(VECTORS_COLUMN, SECOND_DIFFERENCE_COLUMN, vec2f(timestep() / 24.0));
}
