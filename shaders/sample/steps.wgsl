import constants::{DIMENSIONS, REPLICAS};
import settings::step_size;
import package::sample::walker::rung;

// The step of dimension k at the walker's temperature, for the samplers whose walkers move alone.
fn rung_step_size(k: u32) -> f32 {
  var value = step_size(k);
  for (var r = 1u; r < REPLICAS; r++) {
    value = select(value, step_size(r * DIMENSIONS + k), r == rung);
  }
  return value;
}
