// One function for each entry of src/tasks/dynamics/observables.ts. Each records its numbers from `at` on.
import constants::{OWN_COORDINATES, SCATTERING_COORDINATE, SHOWN_COORDINATES, STATES};
import settings::{degrees_of_freedom, dividing_position, incidence, inverse_mass};
import package::dynamics::amplitudes::{Hermitian, populations};
import package::dynamics::bath::record_modes;
import package::dynamics::momentum::kinetic_energy;
import package::dynamics::trajectory::{conserved_energy, potential_energy, reported_kinetic};
import package::dynamics::view::{rotated, view};
import package::dynamics::weight::{observe, weight};
import package::ensemble::row::{record, row};
import package::lib::levels::{Levels, rank};
import package::lib::matrix::Matrix;

fn diagonal(matrix: Matrix) -> Levels {
  var values = Levels();
  for (var i = 0u; i < STATES; i++) {
    values[i] = matrix[i * STATES + i];
  }
  return values;
}

// The row keeps its states in the order that it has followed them in. Results list them by energy.
fn record_by_energy(at: u32, scale: f32, values: Levels) {
  for (var i = 0u; i < STATES; i++) {
    record(at + rank(view.energy, i), scale * values[i]);
  }
}

fn is_transmitted() -> bool {
  return (row.position[SCATTERING_COORDINATE] >= dividing_position()) == (incidence() > 0.0);
}

fn record_outcome(at: u32, counts: bool) {
  @if(SCATTERS_POPULATIONS) {
    record_by_energy(at, f32(counts) * weight, populations(view.amplitudes));
  } @else {
    record_by_energy(at, f32(counts), diagonal(view.rho.real));
  }
}

fn observe_reflected(at: u32) {
  record_outcome(at, !is_transmitted());
}

fn observe_transmitted(at: u32) {
  record_outcome(at, is_transmitted());
}

fn observe_adiabatic_population(at: u32) {
  record_by_energy(at, 1.0, diagonal(view.rho.real));
}

fn observe_amplitude_population(at: u32) {
  record_by_energy(at, weight, populations(view.amplitudes));
}

fn observe_diabatic_population(at: u32) {
  let population = diagonal(rotated(view.basis, view.rho).real);
  for (var i = 0u; i < STATES; i++) {
    record(at + i, population[i]);
  }
}

// Each element is its real part, then its imaginary part. The elements move past a fixed place, so that the loop can
// stay a loop.
fn record_density(at: u32, start: Hermitian) {
  var rho = start;
  var element = 0u;
  for (var done = 0u; done < STATES * STATES; done++) {
    record(at + 2u * element, rho.real[0]);
    record(at + 2u * element + 1u, rho.imaginary[0]);
    for (var k = 1u; k < STATES * STATES; k++) {
      rho.real[k - 1u] = rho.real[k];
      rho.imaginary[k - 1u] = rho.imaginary[k];
    }
    element++;
  }
}

fn observe_diabatic_density_matrix(at: u32) {
  record_density(at, rotated(view.basis, view.rho));
}

fn observe_adiabatic_density_matrix(at: u32) {
  var sorting = Matrix();
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      sorting[i * STATES + j] = select(0.0, view.gauge[j], rank(view.energy, j) == i);
    }
  }
  record_density(at, rotated(sorting, view.rho));
}

fn observe_position(at: u32) {
  for (var k = 0u; k < SHOWN_COORDINATES; k++) {
    observe(at + k, row.position[k]);
  }
  @if(BATH) {
    record_modes(at + OWN_COORDINATES, 0u, weight);
  }
}

fn record_momentum(at: u32, per_mass: bool) {
  for (var k = 0u; k < SHOWN_COORDINATES; k++) {
    observe(at + k, row.momentum[k] * select(1.0, inverse_mass(k), per_mass));
  }
  @if(BATH) {
    record_modes(at + OWN_COORDINATES, 1u, weight);
  }
}

fn observe_momentum(at: u32) {
  record_momentum(at, false);
}

fn observe_velocity(at: u32) {
  record_momentum(at, true);
}

fn observe_kinetic_energy(at: u32) {
  observe(at, reported_kinetic());
}

fn observe_potential_energy(at: u32) {
  observe(at, potential_energy());
}

fn observe_total_energy(at: u32) {
  observe(at, reported_kinetic() + potential_energy());
}

fn observe_extended_energy(at: u32) {
  observe(at, conserved_energy());
}

fn observe_temperature(at: u32) {
  observe(at, 2.0 * kinetic_energy() / degrees_of_freedom());
}

fn observe_weight(at: u32) {
  observe(at, 1.0);
}

// For the spreads of the three energies, where rows have weights.
fn observe_energy_squares(at: u32) {
  let energies = vec3f(kinetic_energy(), potential_energy(), kinetic_energy() + potential_energy());
  for (var k = 0u; k < 3u; k++) {
    observe(at + k, energies[k] * energies[k]);
  }
}
