// An atom or a diatomic molecule on its way to a surface, or back from it. A lone atom is both FIRST_ATOM and SECOND_ATOM.
import constants::{CURVE_DATA, CURVE_POINTS, FIRST_ATOM, PHASES, SECOND_ATOM};
import settings::{
  angular_momentum, beam_centre, beam_forward, beam_velocity, inverse_mass, lateral_vector, reduced_mass,
  surface_normal,
};
import package::dynamics::types::START_BEAM;
import package::ensemble::data::datum;
import package::ensemble::row::row;
import package::lib::math::{PI, arctangent, turn_by, turned};
import package::lib::random::{Stream, uniforms};
import package::models::potential::Vector;

fn atom_part(vector: Vector, atom: u32) -> vec3f {
  var part = vec3f();
  @if(BEAM_IN_SPACE) {
    part = vec3f(vector[3u * atom], vector[3u * atom + 1u], vector[3u * atom + 2u]);
  }
  return part;
}

fn atom_mass(atom: u32) -> f32 {
  return 1.0 / inverse_mass(3u * atom);
}

fn set_atom(atom: u32, position: vec3f, velocity: vec3f) {
  @if(BEAM_IN_SPACE) {
    for (var axis = 0u; axis < 3u; axis++) {
      row.position[3u * atom + axis] = position[axis];
      row.momentum[3u * atom + axis] = atom_mass(atom) * velocity[axis];
    }
  }
}

// A length and a radial momentum, at a uniformly random time of the vibration.
fn drawn_vibration(uniform_number: f32) -> vec2f {
  let at = CURVE_DATA + CURVE_POINTS + 2u * u32(uniform_number * f32(PHASES));
  return vec2f(datum(at), datum(at + 1u));
}

fn place_beam(stream: Stream) {
  let drawn = uniforms(stream, START_BEAM, 0u);
  var centre = vec3f();
  var velocity = vec3f();
  for (var k = 0u; k < 3u; k++) {
    centre[k] = beam_centre(k) + drawn.x * lateral_vector(k) + drawn.y * lateral_vector(3u + k);
    velocity[k] = beam_velocity(k);
  }
  @if(DIATOMIC) {
    let vibration = drawn_vibration(drawn.z);
    @if(BEAM_IN_SPACE) {
      // The bond points anywhere, and turns about any axis across it.
      let turn = uniforms(stream, START_BEAM, 1u);
      let z = 2.0 * turn.x - 1.0;
      let around = turned(vec2f(1.0, 0.0), turn_by(2.0 * PI * turn.y));
      let across = turned(vec2f(1.0, 0.0), turn_by(2.0 * PI * turn.z));
      let rho = sqrt(1.0 - z * z);
      let bond = vec3f(rho * around, z);
      let tangent = across.x * vec3f(z * around, -rho) + across.y * vec3f(-around.y, around.x, 0.0);
      let momentum = vibration.y * bond + angular_momentum() / vibration.x * tangent;
      let shares = vec2f(inverse_mass(3u * FIRST_ATOM), -inverse_mass(3u * SECOND_ATOM));
      set_atom(FIRST_ATOM, centre + shares.x * reduced_mass() * vibration.x * bond, velocity + shares.x * momentum);
      set_atom(SECOND_ATOM, centre + shares.y * reduced_mass() * vibration.x * bond, velocity + shares.y * momentum);
    } @else {
      row.position[0] = vibration.x;
      row.momentum[0] = vibration.y;
    }
  } @else {
    set_atom(FIRST_ATOM, centre, velocity);
  }
}

fn centre_velocity() -> vec3f {
  return (atom_part(row.momentum, FIRST_ATOM) + atom_part(row.momentum, SECOND_ATOM)) / (atom_mass(FIRST_ATOM) + atom_mass(SECOND_ATOM));
}

fn translational_energy() -> f32 {
  var mass = atom_mass(FIRST_ATOM);
  @if(DIATOMIC) mass += atom_mass(SECOND_ATOM);
  return 0.5 * mass * dot(centre_velocity(), centre_velocity());
}

// The centre's velocity along the incoming direction within the surface, across it, and along the normal.
fn outgoing_velocity() -> vec3f {
  let normal = vec3f(surface_normal(0u), surface_normal(1u), surface_normal(2u));
  let forward = vec3f(beam_forward(0u), beam_forward(1u), beam_forward(2u));
  return centre_velocity() * mat3x3f(forward, cross(normal, forward), normal);
}

// atan2(y, x), and 0 at the origin.
fn angle_of(x: f32, y: f32) -> f32 {
  let acute = arctangent(abs(y) / max(abs(x), max(1e-20 * abs(y), 1e-37)));
  return select(1.0, -1.0, y < 0.0) * select(acute, PI - acute, x < 0.0);
}

fn outgoing_angle() -> f32 {
  return angle_of(outgoing_velocity().z, length(outgoing_velocity().xy));
}

fn outgoing_azimuth() -> f32 {
  return angle_of(outgoing_velocity().x, outgoing_velocity().y);
}
