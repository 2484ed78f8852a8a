// Takes the translation and the rotation out of atoms in three dimensions.
import constants::COORDINATES;
import settings::inverse_mass;
import package::ensemble::row::row;
import package::models::potential::Vector;

const ATOMS = COORDINATES / 3u;

fn of_atom(vector: Vector, atom: u32) -> vec3f {
  return vec3f(vector[3u * atom], vector[3u * atom + 1u], vector[3u * atom + 2u]);
}

// I⁻¹ L. A linear molecule has no inertia about its axis and no angular momentum along it, so a little is added to
// each moment, and a second pass takes up what that leaves.
fn angular_velocity(inertia: mat3x3f, angular_momentum: vec3f) -> vec3f {
  let size = max(inertia[0].x + inertia[1].y + inertia[2].z, 1e-30);
  let a = inertia[0] / size + vec3f(1e-4, 0.0, 0.0);
  let b = inertia[1] / size + vec3f(0.0, 1e-4, 0.0);
  let c = inertia[2] / size + vec3f(0.0, 0.0, 1e-4);
  let inverse = mat3x3f(cross(b, c), cross(c, a), cross(a, b)) * (1.0 / (size * dot(a, cross(b, c))));
  let first = inverse * angular_momentum;
  return first + inverse * (angular_momentum - inertia * first);
}

fn remove_rigid_motion() {
  var mass = 0.0;
  var centre = vec3f();
  var velocity = vec3f();
  for (var atom = 0u; atom < ATOMS; atom++) {
    mass += 1.0 / inverse_mass(3u * atom);
    centre += of_atom(row.position, atom) / inverse_mass(3u * atom);
    velocity += of_atom(row.momentum, atom);
  }
  centre /= mass;
  @if(REMOVES_TRANSLATION) velocity /= mass;
  @else velocity = vec3f();
  var spin = vec3f();
  @if(REMOVES_ROTATION) {
    var inertia = mat3x3f();
    var angular_momentum = vec3f();
    for (var atom = 0u; atom < ATOMS; atom++) {
      let r = of_atom(row.position, atom) - centre;
      let r2 = dot(r, r);
      let own = mat3x3f(vec3f(r2, 0.0, 0.0) - r.x * r, vec3f(0.0, r2, 0.0) - r.y * r, vec3f(0.0, 0.0, r2) - r.z * r);
      inertia += own * (1.0 / inverse_mass(3u * atom));
      angular_momentum += cross(r, of_atom(row.momentum, atom));
    }
    spin = angular_velocity(inertia, angular_momentum);
  }
  for (var atom = 0u; atom < ATOMS; atom++) {
    let rigid = (velocity + cross(spin, of_atom(row.position, atom) - centre)) / inverse_mass(3u * atom);
    for (var axis = 0u; axis < 3u; axis++) {
      row.momentum[3u * atom + axis] -= rigid[axis];
    }
  }
}
