// The parts of a step that the methods share.
import basis::{follow_basis, to_diabatic};
import constants::{BOUNDED_COORDINATES, FAILED, FINISHED, RUNNING, STATES};
import formulas::stopping_formula;
import method::{density, extra_energy, kinetic_estimator};
import model::{Tape, model_gradient, model_potential};
import settings::{last_step, lower_bound, status_at_last_step, upper_bound};
import package::dynamics::constraints::tangent;
import package::dynamics::momentum::kinetic_energy;
import package::dynamics::nuclei::half_kick;
import package::dynamics::types::BasisChange;
import package::ensemble::row::{is_behind, row};
import package::lib::levels::rank;
import package::lib::math::is_moderate;
import package::lib::matrix::Matrix;
import package::models::potential::Vector;

// What is known once the nuclei have reached their new position.
struct NewStates {
  mixing: Matrix,
  tape: Tape,
  valid: bool,
}

fn potential_energy() -> f32 {
  let rho = density();
  var energy = 0.0;
  for (var i = 0u; i < STATES; i++) {
    energy += rho[i * STATES + i] * row.energy[i];
  }
  @if(BATH) {
    energy += row.hidden_potential;
  }
  return row.common_energy + energy;
}

// A method may hold some of it itself, as a thermostat or the springs of a ring do.
fn conserved_energy() -> f32 {
  var energy = kinetic_energy() + potential_energy();
  @if(HAS_EXTRA_ENERGY) {
    energy += extra_energy();
  }
  return energy;
}

fn reported_kinetic() -> f32 {
  @if(HAS_KINETIC_ESTIMATOR) return kinetic_estimator();
  @else return kinetic_energy();
}

// Tr(ρ ∇V), for a ρ in the basis of the row's states.
fn expected_gradient(tape: Tape, rho: Matrix) -> Vector {
  var weights = rho;
  @if(!DIABATIC) {
    weights = to_diabatic(rho);
  }
  return model_gradient(row.position, tape, weights);
}

fn update_gradient(tape: Tape) {
  row.gradient = expected_gradient(tape, density());
}

// Makes the diabatic states the row's own.
fn adopt_diabats(v: Matrix) {
  row.interaction = v;
  for (var i = 0u; i < STATES; i++) {
    row.energy[i] = v[i * STATES + i];
    row.interaction[i * STATES + i] = 0.0;
  }
}

fn update_states() -> NewStates {
  let v = model_potential(row.position);
  row.common_energy = v.common_energy;
  var change = BasisChange(Matrix(), true);
  @if(DIABATIC) {
    adopt_diabats(v.matrix);
  } @else {
    change = follow_basis(v.matrix);
  }
  return NewStates(change.mixing, v.tape, v.defined & change.converged);
}

fn complete_step(states: NewStates) {
  update_gradient(states.tape);
  half_kick();
  @if(CONSTRAINED) {
    row.momentum = tangent(row.momentum);
  }
  row.step++;
}

// Keeps the records that warnings come from, and ends the row if it is due.
fn update_status(states_valid: bool) {
  let deviation = conserved_energy() - row.initial_energy;
  row.energy_drift = max(row.energy_drift, abs(deviation));
  row.peak_kinetic = max(row.peak_kinetic, kinetic_energy());

  var inside = true;
  for (var k = 0u; k < BOUNDED_COORDINATES; k++) {
    inside &= (lower_bound(k) < row.position[k]) & (row.position[k] < upper_bound(k));
  }
  row.entered |= u32(inside);
  var stops = (row.entered == 1u) & !inside;
  var valid = states_valid & is_moderate(deviation);
  @if(STOPS_BY_FORMULA) {
    let rule = stopping_formula();
    stops |= rule.value != 0.0;
    valid &= rule.defined;
  }
  @if(MAY_BE_UNDEFINED) {
    valid &= row.undefined == 0u;
  }
  let status = select(select(RUNNING, status_at_last_step(), row.step >= last_step()), FINISHED, stops);
  row.status = select(FAILED, status, valid);
}

// Whether the round may take another step.
fn can_step() -> bool {
  var can = is_behind();
  @if(BATH) {
    can &= row.foreseen > 0u;
  }
  return can;
}

// How results number one of the row's states.
fn state_number(state: u32) -> u32 {
  @if(DIABATIC) return state;
  @else return rank(row.energy, state);
}

fn active_number() -> f32 {
  return f32(state_number(row.active_state));
}
