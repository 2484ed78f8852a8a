// What the symmetry functions and their derivatives share. An angular term is a shell, which is a Gaussian in the
// mean of two distances, times a lobe, which is a function of the angle.
import constants::{LOBE_TEXELS, RADIAL_TEXELS, SHELLS};
import package::ani::chunk::{Table, chunk, texel};
import package::lib::math::{PI, sine};

// In Å, with the number of the state as w.
@group(0) @binding(2) var positions: Table;
// The first atom of each species, and then the number of atoms.
@group(0) @binding(3) var<storage, read> starts: array<u32>;

// TorchANI's, which keeps the angle's derivative finite.
const COSINE_SCALE = 0.95;

const ANGULAR_TEXELS = SHELLS * LOBE_TEXELS;

struct Centre {
  first_row: u32,
  atom: u32,
  position: vec3f,
}

struct Neighbour {
  atom: u32,
  offset: vec3f,
}

struct Bond {
  length: f32,
  direction: vec3f,
  // The cutoff function, and its derivative.
  fade: f32,
  fade_slope: f32,
}

// Neighbouring invocations have the same atom of different cases, so their loops are about as long.
fn centre_of(id: u32, cases: u32) -> Centre {
  let first_row = (id % cases) * chunk.atoms;
  let atom = id / cases;
  return Centre(first_row, atom, texel(positions, 0u, first_row + atom).xyz);
}

// The first atom from `start` that is within the cutoff and is not `other`, or else one at or past `end`.
fn next_neighbour(centre: Centre, start: u32, end: u32, other: u32, cutoff: f32) -> Neighbour {
  var found = Neighbour(start, vec3f());
  loop {
    found.offset = texel(positions, 0u, centre.first_row + found.atom).xyz - centre.position;
    let is_near = (dot(found.offset, found.offset) < cutoff * cutoff) & (found.atom != centre.atom) & (found.atom != other);
    if (is_near | (found.atom >= end)) { break; }
    found.atom++;
  }
  return found;
}

fn bond_along(offset: vec3f, cutoff: f32) -> Bond {
  let r = max(length(offset), 1e-10);
  // From half the phase: ½ cos φ + ½ would cancel near the cutoff.
  let half_phase = (0.5 * PI / cutoff) * min(r, cutoff);
  let c = select(0.0, sine(0.5 * PI - half_phase), r < cutoff);
  return Bond(r, offset / r, c * c, (-PI / cutoff) * c * sine(half_phase));
}

// The cosine and sine of θ.
fn angle_between(j: Bond, k: Bond) -> vec2f {
  let c = COSINE_SCALE * dot(j.direction, k.direction);
  return vec2f(c, sqrt(1.0 - c * c));
}

// (1 + cos(θ − θz)) / 2, kept positive for `pow`.
fn lobe_base(angle: vec2f, lobe_cosine: vec4f, lobe_sine: vec4f) -> vec4f {
  return max(0.5 + 0.5 * (angle.x * lobe_cosine + angle.y * lobe_sine), vec4f(1e-30));
}

// The first column of the angular terms of species s ≤ t.
fn angular_column(s: u32, t: u32) -> u32 {
  return chunk.species * RADIAL_TEXELS + (s * chunk.species - s * (s + 1u) / 2u + t) * ANGULAR_TEXELS;
}
