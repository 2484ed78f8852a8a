// The momenta of the nuclei.
import constants::COORDINATES;
import settings::inverse_mass;
import package::ensemble::row::row;
import package::lib::compensated::compensated;
import package::models::potential::Vector;

// p += impulse · direction
fn push(direction: Vector, impulse: f32) {
  for (var k = 0u; k < COORDINATES; k++) {
    let p = compensated(row.momentum[k], row.momentum_remainder[k], impulse * direction[k]);
    row.momentum[k] = p.x;
    row.momentum_remainder[k] = p.y;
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
  @if(BATH) {
    energy += row.hidden_kinetic;
  }
  return energy;
}

fn scale_momentum(factor_less_one: f32) {
  push(row.momentum, factor_less_one);
}
