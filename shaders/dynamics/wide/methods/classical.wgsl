// Classical dynamics on the surface of one rank.
import columns::{ACTIVE_STATE_COLUMN, VECTORS_COLUMN};
import constants::{STATES, SURFACE_STATES};
import package::dynamics::wide::active_surface::{set_active, starting_surface, survey};
import package::dynamics::wide::states::{store_surface, surface_at};
import package::ensemble::cells::count;

fn run_stage(part: u32) {
  var surface = 0u;
  @if(STARTING) surface = starting_surface(survey());
  @else surface = count(ACTIVE_STATE_COLUMN);
  for (var rank = 0u; rank < STATES; rank += SURFACE_STATES) {
    var states = surface_at(rank);
    for (var k = 0u; k < SURFACE_STATES; k++) {
      states.y[k] = vec4f(0.0, 0.0, f32(rank + k == surface), 0.0);
    }
    store_surface(VECTORS_COLUMN, states);
  }
  set_active(surface);
}
