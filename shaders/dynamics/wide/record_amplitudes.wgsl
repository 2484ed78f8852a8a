// The amplitudes on two surfaces, from the parts of ψ on them. A state's largest component counts as real and positive.
// Time reversal makes components equal in size, so it is the first that is nearly the largest.
import arguments::{first_state, place, source};
import constants::{STATES, SURFACE_STATES};
import package::ensemble::cells::load;
import package::ensemble::row::record;
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  var norms = vec4f();
  var largest = vec4f();
  for (var i = unknown_zero; i < STATES; i += 1u) {
    let y = load(source() + i);
    let squares = vec2f(dot(y.xy, y.xy), dot(y.zw, y.zw)).xxyy;
    norms += squares;
    largest = max(largest, squares);
  }
  var amplitudes = vec4f();
  for (var i = STATES; i > 0u; i -= 1u) {
    let y = load(source() + i - 1u);
    let squares = vec2f(dot(y.xy, y.xy), dot(y.zw, y.zw)).xxyy;
    amplitudes = select(amplitudes, y * sqrt(norms / max(squares, vec4f(1e-36))), squares >= 0.999 * largest);
  }
  for (var k = 0u; k < 4u; k++) {
    let state = first_state() + k / 2u * SURFACE_STATES;
    if (state < STATES) {
      record(place() + 2u * state + k % 2u, amplitudes[k]);
    }
  }
}
