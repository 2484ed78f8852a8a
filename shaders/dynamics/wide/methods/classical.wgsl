// Classical dynamics on the surface of one rank.
import columns::{ACTIVE_STATE_COLUMN, VECTORS_COLUMN};
import constants::{STATES, SURFACE_STATES};
import package::dynamics::wide::active_surface::{set_active, starting_surface, survey};
import package::dynamics::wide::states::{directions_on, store_surface, surface_at};
import package::ensemble::cells::count;
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  var surface = 0u;
  @if(STARTING) surface = starting_surface(survey());
  @else surface = count(ACTIVE_STATE_COLUMN);
  for (var rank = unknown_zero; rank < STATES; rank += SURFACE_STATES) {
    var states = surface_at(rank);
    // The basis within a Kramers pair is arbitrary, so the state is the projection of the last one.
    let directions = directions_on(states);
    for (var k = 0u; k < SURFACE_STATES; k++) {
      var own = directions.y[k].zw;
      @if(STARTING) own = directions.y[k].xy;
      states.y[k] = vec4f(vec2f(), f32(rank == surface) * own);
    }
    store_surface(VECTORS_COLUMN, states);
  }
  set_active(surface);
}
