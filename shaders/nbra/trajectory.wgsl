// What every method does to a row around its own step.
import constants::{FINISHED, STATE_WORDS};
import settings::{initial_state, last_step, relaxed, windows};
import package::ensemble::row::{row, row_stream};
import package::lib::random::uniforms;
import package::nbra::data::{find_energies, find_transition, new_number};

// Purposes of random numbers. State j tests its hop with CANDIDATE + j.
const STEP_PURPOSE = 0u;
const CANDIDATE = 1u;

fn start_trajectory() {
  row.window = row_stream().row % windows();
  row.state = initial_state();
}

fn step_randoms() -> vec4f {
  return uniforms(row_stream(), STEP_PURPOSE, row.step);
}

// The active state moves with its character, where states change their order.
fn follow_active_state() {
  find_transition();
  find_energies();
  row.state = new_number(row.state);
}

// Counts steps that ended on the active state.
fn count_steps(steps: u32) {
  var bits = 0u;
  for (var word = 0u; word < STATE_WORDS; word++) {
    bits = select(bits, relaxed(word), word == row.state / 32u);
  }
  row.relaxed_steps += steps * ((bits >> (row.state % 32u)) & 1u);
}

fn end_step() {
  count_steps(1u);
  row.status = select(row.status, FINISHED, row.step == last_step());
}
