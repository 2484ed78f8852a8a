// The two states of a hop as they were in the middle of the step, where the flow was. Near a conical intersection the
// coupling turns with them. Both take their phases from the old active state, which makes the coupling real along the motion.
import columns::{ACTIVE_STATE_COLUMN, HOP_TARGET_COLUMN, VECTORS_COLUMN};
import constants::{STATES, SURFACE_STATES};
import package::dynamics::wide::states::{directions_on, products_on, store_surface, surface_at};
import package::ensemble::cells::count;
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  let surface = count(ACTIVE_STATE_COLUMN);
  let to = count(HOP_TARGET_COLUMN) - 1u;
  let overlap = sqrt(products_on(surface_at(to)).y) / (2.0 + 2.0 * sqrt(products_on(surface_at(surface)).y));
  for (var rank = unknown_zero; rank < STATES; rank += SURFACE_STATES) {
    var states = surface_at(rank);
    let directions = directions_on(states);
    for (var k = 0u; k < SURFACE_STATES; k++) {
      let own = states.y[k].zw + f32(rank == surface) * directions.y[k].zw;
      states.y[k] = vec4f(f32(rank == to) * directions.y[k].zw - overlap * own, own);
    }
    store_surface(VECTORS_COLUMN, states);
  }
}
