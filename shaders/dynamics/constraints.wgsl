// Holonomic constraints σ(x) = 0, by RATTLE (Andersen, J. Comput. Phys. 52, 24, 1983).
import constants::{CONSTRAINTS, COORDINATES};
import formulas::constraint_formulas;
import settings::{constraint_tolerance, inverse_mass};
import package::dynamics::momentum::{momentum_product, push};
import package::ensemble::row::row;
import package::models::potential::Vector;

const MOST_CORRECTIONS = 60u;

struct Constraints {
  value: array<f32, CONSTRAINTS>,
  normal: array<Vector, CONSTRAINTS>,
  defined: bool,
}

// Newton's method for one constraint after another, moving along `directions` / m. Returns the sum of the moves, times m.
fn meet_constraints(directions: Constraints, follows_normals: bool) -> Vector {
  var moved = Vector();
  var met = false;
  for (var sweep = 0u; sweep < MOST_CORRECTIONS; sweep++) {
    // A sweep that finds them all met still corrects, which leaves them far inside the tolerance.
    met = true;
    for (var n = 0u; n < CONSTRAINTS; n++) {
      let now = constraint_formulas(row.position);
      var direction = directions.normal[n];
      if (follows_normals) {
        direction = now.normal[n];
      }
      let slope = momentum_product(now.normal[n], direction);
      let multiplier = -now.value[n] / select(slope, 1e30, abs(slope) < 1e-30);
      met &= now.defined & (abs(now.value[n]) <= constraint_tolerance());
      for (var k = 0u; k < COORDINATES; k++) {
        row.position[k] += multiplier * inverse_mass(k) * direction[k];
        moved[k] += multiplier * direction[k];
      }
    }
    if (met) {
      break;
    }
  }
  row.undefined |= u32(!met);
  return moved;
}

// After a drift from `start` that took `time`.
fn shake(start: Vector, time: f32) {
  push(meet_constraints(constraint_formulas(start), false), 1.0 / time);
}

// A momentum without the parts that would break a constraint, by Gram and Schmidt's method.
fn tangent(momentum: Vector) -> Vector {
  var normal = constraint_formulas(row.position).normal;
  var result = momentum;
  for (var n = 0u; n < CONSTRAINTS; n++) {
    for (var later = n + 1u; later < CONSTRAINTS; later++) {
      normal[later] = without(normal[later], normal[n]);
    }
    result = without(result, normal[n]);
  }
  return result;
}

fn without(vector: Vector, part: Vector) -> Vector {
  let share = momentum_product(vector, part) / max(momentum_product(part, part), 1e-30);
  var result = vector;
  for (var k = 0u; k < COORDINATES; k++) {
    result[k] -= share * part[k];
  }
  return result;
}
