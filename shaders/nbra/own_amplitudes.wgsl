// A row's own amplitudes, for the methods with decoherence. They stay in the table, since there may be hundreds.
import columns::{AMPLITUDES_COLUMN, PREVIOUS_COLUMN};
import constants::CAPACITY;
import settings::{states, windows};
import package::ensemble::row::{record, row, row_index};
import package::ensemble::table::{cell, dispatch, table};
import package::lib::math::complex_product;
import package::nbra::data::{energy, find_energies, find_entry, propagator};
import package::nbra::trajectory::{follow_active_state, start_trajectory, step_randoms};

fn stored(column: u32, state: u32) -> vec2f {
  let at = cell(column + 2u * state, row_index);
  return bitcast<vec2f>(vec2u(table[at], table[at + dispatch.rows]));
}

fn store(column: u32, state: u32, c: vec2f) {
  let at = cell(column + 2u * state, row_index);
  table[at] = bitcast<u32>(c.x);
  table[at + dispatch.rows] = bitcast<u32>(c.y);
}

fn amplitude(state: u32) -> vec2f {
  return stored(AMPLITUDES_COLUMN, state);
}

fn previous(state: u32) -> vec2f {
  return stored(PREVIOUS_COLUMN, state);
}

fn population(state: u32) -> f32 {
  let c = amplitude(state);
  return dot(c, c);
}

// c ← U c. It restores the norm, which a rounded U would change in the same direction on every lap of the series.
fn propagate() {
  var norm = 0.0;
  for (var j = 0u; j < CAPACITY; j++) {
    if (j == states()) {
      break;
    }
    let c = amplitude(j);
    norm += dot(c, c);
    store(PREVIOUS_COLUMN, j, c);
  }
  for (var i = 0u; i < CAPACITY; i++) {
    if (i == states()) {
      break;
    }
    var sum = vec2f();
    for (var j = 0u; j < CAPACITY; j++) {
      if (j == states()) {
        break;
      }
      sum += complex_product(propagator(i, j), previous(j));
    }
    store(AMPLITUDES_COLUMN, i, sum / sqrt(norm));
  }
}

// Gives `state` the real amplitude `own`, and scales the others.
fn reset(is_wanted: bool, state: u32, own: f32, others: f32) {
  for (var j = 0u; j < CAPACITY; j++) {
    if ((j == states()) | !is_wanted) {
      break;
    }
    store(AMPLITUDES_COLUMN, j, select(others * amplitude(j), vec2f(own, 0.0), j == state));
  }
}

fn start_with_amplitudes() {
  start_trajectory();
  for (var j = 0u; j < CAPACITY; j++) {
    if (j == states()) {
      break;
    }
    store(AMPLITUDES_COLUMN, j, vec2f(f32(j == row.state), 0.0));
  }
}

// The part of a step that comes before hops and decoherence. Returns the step's random numbers.
// A round is one step, which leaves the most loop iterations to it.
fn coherent_step() -> vec4f {
  row.step++;
  find_entry();
  follow_active_state();
  propagate();
  return step_randoms();
}

// A sample is the sum of a row from each window.
fn measure_with_amplitudes() {
  find_entry();
  find_energies();
  let share = 1.0 / f32(windows());
  var mean_energy = 0.0;
  for (var j = 0u; j < CAPACITY; j++) {
    if (j == states()) {
      break;
    }
    let weight = share * population(j);
    record(j, select(0.0, share, j == row.state));
    record(states() + j, weight);
    mean_energy += weight * energy(j);
  }
  record(2u * states(), share * energy(row.state));
  record(2u * states() + 1u, mean_energy);
  record(2u * states() + 2u, share * f32(row.relaxed_steps));
}
