// The amplitudes on two surfaces, from the parts of ψ on them. A state's largest component counts as real and positive.
import arguments::{first_state, place, source};
import constants::{STATES, SURFACE_STATES};
import package::ensemble::cells::load;
import package::ensemble::row::record;

fn run_stage(part: u32) {
  var norms = vec4f();
  var largest = vec4f();
  var leaders = vec4f();
  for (var i = 0u; i < STATES; i += 1u) {
    let y = load(source() + i);
    let squares = vec2f(dot(y.xy, y.xy), dot(y.zw, y.zw)).xxyy;
    norms += squares;
    leaders = select(leaders, y, squares > largest);
    largest = max(largest, squares);
  }
  let amplitudes = leaders * sqrt(norms / max(largest, vec4f(1e-36)));
  for (var k = 0u; k < 4u; k++) {
    let state = first_state() + k / 2u * SURFACE_STATES;
    if (state < STATES) {
      record(place() + 2u * state + k % 2u, amplitudes[k]);
    }
  }
}
