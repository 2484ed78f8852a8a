// What every method does to a row around its own step.

// Purposes of random numbers. State j tests its hop with CANDIDATE + j.
const STEP_PURPOSE = 0u;
const CANDIDATE = 1u;

fn start_walk() {
  row.window = row_stream().row % windows();
  row.state = initial_state();
}

fn step_randoms() -> vec4f {
  return uniforms(row_stream(), STEP_PURPOSE, row.step);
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
