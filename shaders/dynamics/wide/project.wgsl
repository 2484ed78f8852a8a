// For a measurement: the parts of ψ on two surfaces, from `first_state` up.
import arguments::first_state;
import columns::VIEWED_COLUMN;
import constants::{STATES, SURFACE_STATES};
import package::dynamics::wide::states::{store_surface, surface_at};
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  for (var rank = unknown_zero; rank < STATES; rank += SURFACE_STATES) {
    var surface = surface_at(rank);
    let kept = vec2f(vec2u(rank) == first_state() + vec2u(0u, SURFACE_STATES));
    for (var k = 0u; k < SURFACE_STATES; k++) {
      surface.y[k] = kept.xxyy * surface.y[k].xyxy;
    }
    store_surface(VIEWED_COLUMN, surface);
  }
}
