// Ring-polymer molecular dynamics (Craig and Manolopoulos, J. Chem. Phys. 121, 3368, 2004), in the normal modes of
// src/tasks/dynamics/ring-polymer.ts. The springs act through the Cayley map, which is stable at any step (Korol, Bou-Rabee
// and Miller, J. Chem. Phys. 151, 124103, 2019).
import constants::{COORDINATES, ROUND_STEPS, SHOWN_COORDINATES};
import settings::{inverse_mass, mode_damping, noise_spread, ring_shrink, ring_time, stiffness, thermal_energy};
import package::dynamics::amplitudes::Hermitian;
import package::dynamics::cell::wrap_into_cell;
import package::dynamics::methods::parts::single_surface::draw_surface_start;
import package::dynamics::momentum::{kinetic_energy, push};
import package::dynamics::normal_vector::normal_vector;
import package::dynamics::nuclei::half_kick;
import package::dynamics::start::finish_start;
import package::dynamics::trajectory::{can_step, complete_step, conserved_energy, update_states, update_status};
import package::ensemble::row::{row, row_stream};
import package::lib::compensated::compensated;
import package::lib::matrix::{Matrix, projector};
import package::models::potential::Vector;

// The purpose of the thermostat's random numbers.
const THERMOSTAT = 7u;

fn density() -> Matrix {
  return projector(0u);
}

fn estimator() -> Hermitian {
  return Hermitian(density(), Matrix());
}

// That of the springs.
fn extra_energy() -> f32 {
  var twice = 0.0;
  for (var k = SHOWN_COORDINATES; k < COORDINATES; k++) {
    twice += stiffness(k) * row.position[k] * row.position[k];
  }
  return 0.5 * twice;
}

// The centroid-virial estimator of the quantum kinetic energy.
fn kinetic_estimator() -> f32 {
  var twice = f32(SHOWN_COORDINATES) * thermal_energy();
  for (var k = SHOWN_COORDINATES; k < COORDINATES; k++) {
    twice += row.position[k] * row.gradient[k];
  }
  return 0.5 * twice;
}

fn move_free_ring() {
  var impulse = Vector();
  for (var k = 0u; k < COORDINATES; k++) {
    impulse[k] = ring_shrink(k) * row.momentum[k] - ring_time(k) * stiffness(k) * row.position[k];
    let x = compensated(row.position[k], row.position_remainder[k], ring_shrink(k) * row.position[k] + ring_time(k) * inverse_mass(k) * row.momentum[k]);
    row.position[k] = x.x;
    row.position_remainder[k] = x.y;
  }
  push(impulse, 1.0);
}

// Each inner mode is critically damped (Korol et al., J. Chem. Phys. 152, 104102, 2020).
fn thermostat_modes() {
  let before = kinetic_energy();
  var noise = normal_vector(row_stream(), THERMOSTAT, row.step);
  for (var k = 0u; k < COORDINATES; k++) {
    noise[k] = noise_spread(k) * noise[k] - mode_damping(k) * row.momentum[k];
  }
  push(noise, 1.0);
  row.initial_energy += kinetic_energy() - before;
}

fn start_trajectory() {
  finish_start(draw_surface_start());
}

fn advance_trajectory() {
  for (var n = 0u; n < ROUND_STEPS; n++) {
    half_kick();
    move_free_ring();
    @if(THERMOSTATTED) {
      thermostat_modes();
      move_free_ring();
    }
    @if(PERIODIC) {
      wrap_into_cell();
    }
    let states = update_states();
    complete_step(states);
    update_status(states.valid);
    @if(THERMOSTATTED) {
      row.initial_energy = conserved_energy();
    }
    if (!can_step()) {
      break;
    }
  }
}
