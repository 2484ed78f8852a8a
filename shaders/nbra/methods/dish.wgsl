// Decoherence-induced surface hopping (Jaeger, Fischer and Prezhdo, J. Chem. Phys. 137, 22A545).
// CLOCKS has the step at which each state's clock was last set to 0. PREVIOUS is free to hold a weight for each state.
import columns::{CLOCKS_COLUMN, PREVIOUS_COLUMN};
import constants::CAPACITY;
import settings::{picks_accepted, states, timestep};
import package::ensemble::row::{row, row_index, row_stream};
import package::ensemble::table::{cell, table};
import package::lib::random::uniforms;
import package::nbra::acceptance::accepts;
import package::nbra::data::{old_number, rate};
import package::nbra::own_amplitudes::{
  coherent_step, measure_with_amplitudes, population, reset, start_with_amplitudes,
};
import package::nbra::trajectory::{CANDIDATE, end_step};

fn set_weight(state: u32, weight: f32) {
  table[cell(PREVIOUS_COLUMN + state, row_index)] = bitcast<u32>(weight);
}

// The state at which the running sum of the weights passes `threshold`. Rounding cannot pick one without weight.
fn weighted_state(is_wanted: bool, threshold: f32) -> u32 {
  var chosen = row.state;
  var left = threshold;
  for (var j = 0u; j < CAPACITY; j++) {
    if ((j == states()) | (left < 0.0) | !is_wanted) {
      break;
    }
    let weight = bitcast<f32>(table[cell(PREVIOUS_COLUMN + j, row_index)]);
    left -= weight;
    chosen = select(chosen, j, weight > 0.0);
  }
  return chosen;
}

// A clock moves with its state's character, as the active state does. It waits in PREVIOUS for weigh_due_states.
fn renumber_clocks() {
  for (var j = 0u; j < CAPACITY; j++) {
    if (j == states()) {
      break;
    }
    table[cell(PREVIOUS_COLUMN + j, row_index)] = table[cell(CLOCKS_COLUMN + old_number(j), row_index)];
  }
}

// Gives weight 1 to each state whose clock has reached its coherence time, 1 / Σ_j |c_j|² r_ij, and counts them.
fn weigh_due_states() -> f32 {
  var count = 0.0;
  for (var i = 0u; i < CAPACITY; i++) {
    if (i == states()) {
      break;
    }
    var sum = 0.0;
    for (var j = 0u; j < CAPACITY; j++) {
      if (j == states()) {
        break;
      }
      sum += population(j) * rate(i, j);
    }
    let clock = table[cell(PREVIOUS_COLUMN + i, row_index)];
    table[cell(CLOCKS_COLUMN + i, row_index)] = clock;
    let due = f32(f32(row.step - clock) * timestep() * sum >= 1.0);
    set_weight(i, due);
    count += due;
  }
  return count;
}

fn passes(state: u32) -> bool {
  return accepts(state, uniforms(row_stream(), CANDIDATE + state, row.step).x);
}

fn decohere(u: vec4f) {
  renumber_clocks();
  let due = weigh_due_states();
  if (due == 0.0) {
    return;
  }
  let i = weighted_state(true, u.x * due);
  table[cell(CLOCKS_COLUMN + i, row_index)] = row.step;
  let is_found = u.y <= population(i);

  // The population of the other states, and of those among them that may succeed the active one.
  var rest = 0.0;
  var open = 0.0;
  for (var j = 0u; j < CAPACITY; j++) {
    if ((j == states()) | is_found) {
      break;
    }
    let weight = select(population(j), 0.0, j == i);
    let allowed = select(0.0, weight, (picks_accepted() == 0u) | passes(j));
    set_weight(j, allowed);
    rest += weight;
    open += allowed;
  }
  let is_left = !is_found & (i == row.state);
  let chosen = select(i, weighted_state(is_left, u.z * open), is_left);
  let hops = (is_found | (is_left & (open > 1e-30))) & passes(chosen);
  let projects = !is_found & (i != row.state) & (rest > 1e-30);
  row.state = select(row.state, chosen, hops);
  reset(hops | projects, i, f32(is_found), select(1.0 / sqrt(max(rest, 1e-30)), 0.0, is_found));
}

fn start_row() {
  start_with_amplitudes();
  for (var j = 0u; j < CAPACITY; j++) {
    if (j == states()) {
      break;
    }
    table[cell(CLOCKS_COLUMN + j, row_index)] = 0u;
  }
}

fn advance_row() {
  decohere(coherent_step());
  end_step();
}

fn measure_row() {
  measure_with_amplitudes();
}
