// The first half kick of velocity Verlet, and its drift.
import columns::{
  GRADIENT_COLUMN, INITIAL_ENERGY_COLUMN, MOMENTUM_COLUMN, MOMENTUM_REMAINDER_COLUMN, POSITION_COLUMN,
  POSITION_REMAINDER_COLUMN,
};
import constants::NOISE_SPREAD_DATA;
import settings::{damped_share, timestep};
import package::dynamics::types::THERMOSTAT;
import package::dynamics::wide::nuclei::{COORDINATE_CELLS, add_to, displace_to, four_of, inverse_masses, set_common_energy};
import package::ensemble::cells::{count, load, real, set_real};
import package::ensemble::row::row_stream;
import package::ensemble::table::STEP_COLUMN;
import package::lib::compensated::unknown_zero;
import package::lib::random::normals;

fn run_stage(part: u32) {
  var energy = 0.0;
  var heat = 0.0;
  for (var at = unknown_zero; at < COORDINATE_CELLS; at += 1u) {
    let inverse_mass = inverse_masses(at);
    var momentum = add_to(MOMENTUM_COLUMN, MOMENTUM_REMAINDER_COLUMN, at, -0.5 * timestep() * load(GRADIENT_COLUMN + at));
    // The O of BAOAB, between two halves of the drift.
    @if(LANGEVIN) {
      let noise = four_of(NOISE_SPREAD_DATA, at) * normals(row_stream(), THERMOSTAT + 256u * at, count(STEP_COLUMN));
      let change = noise - damped_share() * momentum;
      _ = add_to(MOMENTUM_COLUMN, MOMENTUM_REMAINDER_COLUMN, at, change);
      momentum += 0.5 * change;
      heat += dot(inverse_mass * change, momentum);
    }
    energy += displace_to(at, add_to(POSITION_COLUMN, POSITION_REMAINDER_COLUMN, at, timestep() * inverse_mass * momentum));
  }
  set_common_energy(energy);
  @if(LANGEVIN) set_real(INITIAL_ENERGY_COLUMN, real(INITIAL_ENERGY_COLUMN) + heat);
}
