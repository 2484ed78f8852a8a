// Velocity Verlet. Positions and momenta carry the part of their sum that f32 rounded away: without it, a small
// step or a large momentum would lose the same fraction of every increment.

// p += impulse · direction
fn push(direction: Vector, impulse: f32) {
  for (var k = 0u; k < COORDINATES; k++) {
    let p = compensated(row.momentum[k], row.momentum_remainder[k], impulse * direction[k]);
    row.momentum[k] = p.x;
    row.momentum_remainder[k] = p.y;
  }
}

fn half_kick() {
  push(row.gradient, -0.5 * timestep());
}

fn drift() {
  for (var k = 0u; k < COORDINATES; k++) {
    let x = compensated(row.position[k], row.position_remainder[k], timestep() * inverse_mass(k) * row.momentum[k]);
    row.position[k] = x.x;
    row.position_remainder[k] = x.y;
  }
}

fn kinetic_energy() -> f32 {
  var twice = 0.0;
  for (var k = 0u; k < COORDINATES; k++) {
    twice += inverse_mass(k) * row.momentum[k] * row.momentum[k];
  }
  return 0.5 * twice;
}
