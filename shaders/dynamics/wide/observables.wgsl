// The twins of dynamics/observables.wgsl and diagnostics.wgsl for a wide row. Each records its numbers from `at` on.
import columns::{
  ACTIVE_STATE_COLUMN, ALIASED_MIXING_COLUMN, COMMON_ENERGY_COLUMN, DEGENERATE_SHARE_COLUMN, DEGENERATE_START_COLUMN,
  ENERGY_DRIFT_COLUMN, ENTERED_COLUMN, INITIAL_ENERGY_COLUMN, KINETIC_ENERGY_COLUMN, MOMENTUM_COLUMN,
  PEAK_KINETIC_COLUMN, POSITION_COLUMN, TOTAL_ENERGY_COLUMN,
};
import constants::{COORDINATES, FINISHED, INVERSE_MASS_DATA, SCATTERING_COORDINATE, STATES, SURFACE_STATES, UNFINISHED};
import settings::{degrees_of_freedom, dividing_position, incidence, mapping_scale};
import package::dynamics::wide::nuclei::potential_energy;
import package::dynamics::wide::states::{energy_of, products_on, surface_at};
import package::ensemble::cells::{count, load_one, real};
import package::ensemble::data::datum;
import package::ensemble::row::record;
import package::ensemble::table::{STATUS_COLUMN, STEP_COLUMN};
import package::lib::compensated::unknown_zero;

// The partners of a Kramers pair share its population.
fn record_populations(at: u32, scale: f32, shift: f32) {
  for (var i = unknown_zero; i < STATES; i += 1u) {
    record(at + i, scale * products_on(surface_at(i - i % SURFACE_STATES)).x / f32(SURFACE_STATES) + shift);
  }
}

fn record_occupations(at: u32, scale: f32) {
  @if(IS_MAPPED) {
    record_populations(at, scale * mapping_scale(), scale * (1.0 - mapping_scale()) / f32(STATES));
  } @else {
    for (var k = 0u; k < SURFACE_STATES; k++) {
      record(at + count(ACTIVE_STATE_COLUMN) + k, scale / f32(SURFACE_STATES));
    }
  }
}

fn is_transmitted() -> bool {
  return (load_one(POSITION_COLUMN, SCATTERING_COORDINATE) >= dividing_position()) == (incidence() > 0.0);
}

fn record_outcome(at: u32, counts: bool) {
  @if(SCATTERS_POPULATIONS) record_populations(at, f32(counts), 0.0);
  @else record_occupations(at, f32(counts));
}

fn observe_reflected(at: u32) {
  record_outcome(at, !is_transmitted());
}

fn observe_transmitted(at: u32) {
  record_outcome(at, is_transmitted());
}

fn observe_adiabatic_population(at: u32) {
  record_occupations(at, 1.0);
}

fn observe_amplitude_population(at: u32) {
  record_populations(at, 1.0, 0.0);
}

fn record_vector(at: u32, column: u32, per_mass: bool) {
  for (var k = unknown_zero; k < COORDINATES; k += 1u) {
    record(at + k, load_one(column, k) * select(1.0, datum(INVERSE_MASS_DATA + k), per_mass));
  }
}

fn observe_position(at: u32) {
  record_vector(at, POSITION_COLUMN, false);
}

fn observe_momentum(at: u32) {
  record_vector(at, MOMENTUM_COLUMN, false);
}

fn observe_velocity(at: u32) {
  record_vector(at, MOMENTUM_COLUMN, true);
}

fn observe_kinetic_energy(at: u32) {
  record(at, real(KINETIC_ENERGY_COLUMN));
}

fn observe_potential_energy(at: u32) {
  record(at, potential_energy());
}

fn observe_total_energy(at: u32) {
  record(at, real(TOTAL_ENERGY_COLUMN));
}

fn observe_temperature(at: u32) {
  record(at, 2.0 * real(KINETIC_ENERGY_COLUMN) / degrees_of_freedom());
}

fn observe_weight(at: u32) {
  record(at, 1.0);
}

fn observe_energy_drift(at: u32) {
  // The second term keeps the rounding of the potential from counting as drift in a row that hardly moves.
  record(at, real(ENERGY_DRIFT_COLUMN) / max(real(PEAK_KINETIC_COLUMN) + 1e-3 * abs(real(INITIAL_ENERGY_COLUMN)), 1e-18));
}

fn observe_aliased_mixing(at: u32) {
  record(at, real(ALIASED_MIXING_COLUMN));
}

fn observe_degenerate_share(at: u32) {
  record(at, real(DEGENERATE_SHARE_COLUMN));
}

fn observe_degenerate_start(at: u32) {
  record(at, f32(count(DEGENERATE_START_COLUMN)));
}

fn observe_approaching_share(at: u32) {
  record(at, f32(!is_transmitted() & (load_one(MOMENTUM_COLUMN, SCATTERING_COORDINATE) * incidence() > 0.0)));
}

fn observe_stopped_at_start(at: u32) {
  record(at, f32((count(STEP_COLUMN) == 0u) & (count(STATUS_COLUMN) == FINISHED)));
}

fn observe_never_entered(at: u32) {
  record(at, f32((count(ENTERED_COLUMN) == 0u) & (count(STATUS_COLUMN) == UNFINISHED)));
}

// In two halves, which f32 holds exactly.
fn observe_step(at: u32) {
  record(at, f32(count(STEP_COLUMN) >> 16u));
  record(at + 1u, f32(count(STEP_COLUMN) & 0xffffu));
}

fn observe_energies(at: u32) {
  for (var i = unknown_zero; i < STATES; i += 1u) {
    record(at + i, real(COMMON_ENERGY_COLUMN) + energy_of(i));
  }
}

fn observe_active_state(at: u32) {
  record(at, f32(count(ACTIVE_STATE_COLUMN)));
}
