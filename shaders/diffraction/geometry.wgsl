// Internal coordinates → positions in the molecular frame: z along the principal axis a, x along b and y along c.
import constants::{FRAME_SWEEPS, MOTIONS, NUCLEI};
import molecule::{MASS_SHARES, MOTION_ATOMS, MOTION_KIND, MOTION_MOVES, MOTION_REST, REST_POSITIONS};
import package::lib::math::sine;

alias Atoms = array<vec3f, NUCLEI>;

const BOND = 0u;
const ANGLE = 1u;

fn positions_at(values: array<f32, MOTIONS>) -> Atoms {
  var atoms = REST_POSITIONS;
  for (var n = 0u; n < MOTIONS; n++) {
    let a = atoms[MOTION_ATOMS[n].x];
    let b = atoms[MOTION_ATOMS[n].y];
    let c = atoms[MOTION_ATOMS[n].z];
    var axis = c - b;
    if (MOTION_KIND[n] == BOND) {
      axis = b - a;
    } else if (MOTION_KIND[n] == ANGLE) {
      axis = cross(a - b, c - b);
    }
    axis *= inverseSqrt(max(dot(axis, axis), 1e-30));
    let change = values[n] - MOTION_REST[n];
    let half_sine = sine(0.5 * change);
    let whole_sine = sine(change);
    for (var i = 0u; i < NUCLEI; i++) {
      if (MOTION_MOVES[n][i] && MOTION_KIND[n] == BOND) {
        atoms[i] += change * axis;
      } else if (MOTION_MOVES[n][i]) {
        let across = cross(axis, atoms[i] - b);
        atoms[i] += whole_sine * across + 2.0 * half_sine * half_sine * cross(axis, across);
      }
    }
  }
  return atoms;
}

// Turns the atoms about y until the mass is spread most widely along z. Then x and z have no product of inertia.
fn spread_along_z(atoms: Atoms) -> Atoms {
  var difference = 0.0;
  var product = 0.0;
  for (var i = 0u; i < NUCLEI; i++) {
    difference += MASS_SHARES[i] * (atoms[i].z * atoms[i].z - atoms[i].x * atoms[i].x);
    product += 2.0 * MASS_SHARES[i] * atoms[i].z * atoms[i].x;
  }
  // Half the angle of (difference, product), in the form that does not cancel.
  let far = sqrt(difference * difference + product * product) + abs(difference) + 1e-15;
  let along = select(vec2f(product, far), vec2f(far, product), difference >= 0.0);
  let turn = along * inverseSqrt(dot(along, along));
  var result = atoms;
  for (var i = 0u; i < NUCLEI; i++) {
    result[i].z = turn.x * atoms[i].z + turn.y * atoms[i].x;
    result[i].x = turn.x * atoms[i].x - turn.y * atoms[i].z;
  }
  return result;
}

// Jacobi's method, applied to the atoms themselves. Its rotations also sort the axes.
fn in_molecular_frame(given: Atoms) -> Atoms {
  var centre = vec3f();
  for (var i = 0u; i < NUCLEI; i++) {
    centre += MASS_SHARES[i] * given[i];
  }
  var atoms = given;
  for (var i = 0u; i < NUCLEI; i++) {
    atoms[i] -= centre;
    @if(PLANAR) {
      atoms[i].y = 0.0;
    }
  }
  @if(PLANAR) {
    atoms = spread_along_z(atoms);
  }
  for (var sweep = 0u; sweep < FRAME_SWEEPS; sweep++) {
    // Naming the counter has the loop unrolled, which leaves llvmpipe's allowance of iterations to the quadrature.
    _ = sweep;
    // The swaps bring the pairs of axes (z, x), (z, y) and (x, y) to the places of z and x, and then restore them.
    atoms = spread_along_z(atoms);
    for (var i = 0u; i < NUCLEI; i++) {
      atoms[i] = atoms[i].yxz;
    }
    atoms = spread_along_z(atoms);
    for (var i = 0u; i < NUCLEI; i++) {
      atoms[i] = atoms[i].xzy;
    }
    atoms = spread_along_z(atoms);
    for (var i = 0u; i < NUCLEI; i++) {
      atoms[i] = atoms[i].zxy;
    }
  }
  return atoms;
}
