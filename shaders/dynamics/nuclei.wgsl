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

fn drift(time: f32) {
  let start = row.position;
  for (var k = 0u; k < OWN_COORDINATES; k++) {
    let x = compensated(row.position[k], row.position_remainder[k], time * inverse_mass(k) * row.momentum[k]);
    row.position[k] = x.x;
    row.position_remainder[k] = x.y;
  }
  if (BATH) {
    flow_bath();
  }
  if (CONSTRAINED) {
    shake(start, time);
  }
  if (PERIODIC) {
    wrap_into_cell();
  }
}

// Σ a b / m
fn momentum_product(a: Vector, b: Vector) -> f32 {
  var sum = 0.0;
  for (var k = 0u; k < COORDINATES; k++) {
    sum += inverse_mass(k) * a[k] * b[k];
  }
  return sum;
}

fn kinetic_energy() -> f32 {
  var energy = 0.5 * momentum_product(row.momentum, row.momentum);
  if (BATH) {
    energy += row.hidden_kinetic;
  }
  return energy;
}

fn scale_momentum(factor_less_one: f32) {
  push(row.momentum, factor_less_one);
}

const NORMAL_DRAWS = COORDINATES + 3u;
const NORMAL_PASSES = NORMAL_DRAWS / 4u;
const EARLIER_NORMALS = 4u * NORMAL_PASSES;

// A standard normal number for each coordinate. They move past fixed places, so that the loop can stay a loop.
fn normal_vector(stream: Stream, purpose: u32, counter: u32) -> Vector {
  var queue = array<f32, EARLIER_NORMALS + 4u>();
  var draw = purpose;
  for (var done = 0u; done < NORMAL_PASSES; done++) {
    let four = normals(stream, draw, counter);
    for (var k = 0u; k < 4u; k++) {
      queue[EARLIER_NORMALS + k] = four[k];
    }
    for (var at = 0u; at < EARLIER_NORMALS; at++) {
      queue[at] = queue[at + 4u];
    }
    draw += 256u;
  }
  var result = Vector();
  for (var k = 0u; k < COORDINATES; k++) {
    result[k] = queue[k];
  }
  return result;
}
