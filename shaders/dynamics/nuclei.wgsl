// Velocity Verlet. Positions, like momenta, carry the part of their sum that f32 rounded away: without it, a small
// step or a large momentum would lose the same fraction of every increment.
import constants::OWN_COORDINATES;
import settings::{inverse_mass, timestep};
import package::dynamics::bath::flow_bath;
import package::dynamics::cell::wrap_into_cell;
import package::dynamics::constraints::shake;
import package::dynamics::momentum::push;
import package::ensemble::row::row;
import package::lib::compensated::compensated;

fn half_kick() {
  push(row.gradient, -0.5 * timestep());
}

fn drift(time: f32) {
  let start = row.position;
  for (var k = 0u; k < OWN_COORDINATES; k++) {
    let x = compensated(row.position[k], row.position_remainder[k], time * inverse_mass(k) * row.momentum[k]);
    row.position[k] = x.x;
    row.position_remainder[k] = x.y;
  }
  @if(BATH) {
    flow_bath();
  }
  @if(CONSTRAINED) {
    shake(start, time);
  }
  @if(PERIODIC) {
    wrap_into_cell();
  }
}
