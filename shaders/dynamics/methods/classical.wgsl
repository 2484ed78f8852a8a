// Classical dynamics on one adiabatic surface, at constant energy or with a thermostat.
import constants::{COORDINATES, ROUND_STEPS};
import settings::{damped_share, noise_spread, timestep};
import package::dynamics::amplitudes::Hermitian;
import package::dynamics::constraints::tangent;
import package::dynamics::methods::parts::nose_hoover::{chain_energy, half_step_chain};
import package::dynamics::methods::parts::rigid_motion::remove_rigid_motion;
import package::dynamics::methods::parts::single_surface::{draw_surface_start, update_states_by_rank};
import package::dynamics::momentum::{kinetic_energy, push};
import package::dynamics::normal_vector::normal_vector;
import package::dynamics::nuclei::{drift, half_kick};
import package::dynamics::start::finish_start;
import package::dynamics::trajectory::{can_step, complete_step, conserved_energy, update_status};
import package::dynamics::types::THERMOSTAT;
import package::ensemble::row::{row, row_stream};
import package::lib::matrix::{Matrix, projector};

fn density() -> Matrix {
  return projector(row.active_state);
}

fn estimator() -> Hermitian {
  return Hermitian(density(), Matrix());
}

fn extra_energy() -> f32 {
  return chain_energy();
}

// The O of BAOAB (Leimkuhler and Matthews, Appl. Math. Res. Express 2013, 34).
fn add_friction_and_noise() {
  @if(CONSTRAINED) {
    row.momentum = tangent(row.momentum);
  }
  let before = kinetic_energy();
  var noise = normal_vector(row_stream(), THERMOSTAT, row.step);
  for (var k = 0u; k < COORDINATES; k++) {
    noise[k] = noise_spread(k) * noise[k] - damped_share() * row.momentum[k];
  }
  push(noise, 1.0);
  project_momentum();
  row.initial_energy += kinetic_energy() - before;
}

fn project_momentum() {
  @if(REMOVES_MOTION) {
    remove_rigid_motion();
  }
  @if(CONSTRAINED) {
    row.momentum = tangent(row.momentum);
  }
}

fn start_trajectory() {
  let start = draw_surface_start();
  project_momentum();
  finish_start(start);
}

fn advance_trajectory() {
  for (var n = 0u; n < ROUND_STEPS; n++) {
    @if(NOSE_HOOVER) {
      half_step_chain();
    }
    half_kick();
    @if(LANGEVIN) {
      drift(0.5 * timestep());
      add_friction_and_noise();
      drift(0.5 * timestep());
    } @else {
      drift(timestep());
    }
    let states = update_states_by_rank();
    complete_step(states);
    @if(NOSE_HOOVER) {
      half_step_chain();
    }
    @if(REMOVES_MOTION) {
      let before = kinetic_energy();
      project_momentum();
      row.initial_energy += kinetic_energy() - before;
    }
    update_status(states.valid);
    @if(LANGEVIN) {
      // The errors of single steps add up without harm under friction, so only each one's size is watched.
      row.initial_energy = conserved_energy();
    }
    if (!can_step()) {
      break;
    }
  }
}
