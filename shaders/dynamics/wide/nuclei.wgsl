// The nuclei of a wide row, four coordinates at a time. Those past the last are 0, and have no inverse mass.
import columns::{COMMON_ENERGY_COLUMN, DISPLACEMENT_COLUMN, ELECTRONIC_ENERGY_COLUMN};
import constants::{CENTRE_DATA, COORDINATES, CURVATURE_DATA, INVERSE_MASS_DATA};
import package::ensemble::cells::{load, real, set_real, store};
import package::ensemble::data::four_data;
import package::lib::compensated::compensated;

const COORDINATE_CELLS = (COORDINATES + 3u) / 4u;

// Four numbers of a block of the data.
fn four_of(block: u32, at: u32) -> vec4f {
  return four_data(block / 4u + at);
}

fn inverse_masses(at: u32) -> vec4f {
  return four_of(INVERSE_MASS_DATA, at);
}

// Adds to a column and the one that holds what f32 rounds off it, and returns the sum.
fn add_to(column: u32, remainders: u32, at: u32, change: vec4f) -> vec4f {
  var sum = load(column + at);
  var remainder = load(remainders + at);
  for (var k = 0u; k < 4u; k++) {
    let both = compensated(sum[k], remainder[k], change[k]);
    sum[k] = both.x;
    remainder[k] = both.y;
  }
  store(column + at, sum);
  store(remainders + at, remainder);
  return sum;
}

// Keeps what the model is a function of. Returns its part of the common energy, if that has no cross terms.
fn displace_to(at: u32, position: vec4f) -> f32 {
  var displacement = position;
  @if(!FORMULAS) displacement -= four_of(CENTRE_DATA, at);
  store(DISPLACEMENT_COLUMN + at, displacement);
  @if(FORMULAS || DENSE_CURVATURE) return 0.0;
  @else return 0.5 * dot(displacement, four_of(CURVATURE_DATA, at) * displacement);
}

fn set_common_energy(energy: f32) {
  set_real(COMMON_ENERGY_COLUMN, energy);
}

fn potential_energy() -> f32 {
  return real(COMMON_ENERGY_COLUMN) + real(ELECTRONIC_ENERGY_COLUMN);
}
