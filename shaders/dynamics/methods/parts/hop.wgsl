// What a hopping method does with an active state.
import constants::{COORDINATES, FAILED, FINISHED, STATES};
import formulas::stopping_formula;
import model::Tape;
import package::dynamics::amplitudes::{Hermitian, amplitude_density, amplitudes};
import package::dynamics::constraints::tangent;
import package::dynamics::methods::parts::events::log_event;
import package::dynamics::momentum::{momentum_product, push};
import package::dynamics::trajectory::{expected_gradient, update_gradient};
import package::ensemble::row::row;
import package::lib::levels::{Levels, pick};
import package::lib::matrix::{Matrix, column, combined, identity, outer_product, projector};
import package::models::potential::Vector;

// Active state on the diagonal, amplitudes off it (Landry, Falk and Subotnik, J. Chem. Phys. 139, 211101, 2013).
fn mixed_estimator() -> Hermitian {
  var rho = amplitude_density(amplitudes(), 1.0, 0.0);
  for (var i = 0u; i < STATES; i++) {
    rho.real[i * STATES + i] = f32(i == row.active_state);
  }
  return rho;
}

// A state as it was in the middle of the last step, in the basis of its end. It is not normalised.
fn midstep_state(state: u32, mixing: Matrix) -> Levels {
  return column(combined(1.0, identity(), 0.5, mixing), state);
}

// Along the nonadiabatic coupling. Near a conical intersection that turns with the states, so it is taken between
// those of mid-step, where the flow was.
fn coupling_direction(to: u32, mixing: Matrix, tape: Tape) -> Vector {
  return expected_gradient(tape, outer_product(midstep_state(row.active_state, mixing), midstep_state(to, mixing)));
}

// The direction that the job chose.
fn rescaling_direction(to: u32, mixing: Matrix, tape: Tape) -> Vector {
  var direction = row.momentum;
  @if(ALONG_COUPLING) {
    direction = coupling_direction(to, mixing, tape);
  }
  @if(ALONG_GRADIENT_DIFFERENCE) {
    direction = expected_gradient(tape, combined(1.0, projector(to), -1.0, projector(row.active_state)));
  }
  return direction;
}

fn largest_component(vector: Vector) -> f32 {
  var largest = 0.0;
  for (var k = 0u; k < COORDINATES; k++) {
    largest = max(largest, abs(vector[k]));
  }
  return largest;
}

// With a largest component of 1, so that its squares stay in range, and within the constraints.
fn usable_direction(wanted: Vector) -> Vector {
  var direction = wanted;
  // The step may have ended where the model is flat.
  if (largest_component(direction) < 1e-37) {
    direction = row.momentum;
  }
  let largest = max(largest_component(direction), 1e-37);
  for (var k = 0u; k < COORDINATES; k++) {
    direction[k] /= largest;
  }
  @if(CONSTRAINED) {
    // What rounding leaves of a direction that the constraints forbid could point anywhere.
    let size = momentum_product(direction, direction);
    direction = tangent(direction);
    if (momentum_product(direction, direction) < 1e-9 * size) {
      direction = Vector();
    }
  }
  return direction;
}

fn gap_to(state: u32) -> f32 {
  return pick(row.energy, state) - pick(row.energy, row.active_state);
}

fn switch_state(to: u32, tape: Tape) {
  row.active_state = to;
  row.hops++;
  update_gradient(tape);
}

// A stopping rule may name the state or the momentum, which a hop has changed since the step was checked.
fn update_status_after_hop() {
  @if(STOPS_BY_FORMULA) {
    let rule = stopping_formula();
    row.status = select(FAILED, select(row.status, FINISHED, rule.value != 0.0), rule.defined & (row.status != FAILED));
  }
}

// Hops if the motion along `wanted` can pay for it (Hammes-Schiffer and Tully, J. Chem. Phys. 101, 4657, 1994).
fn attempt_hop(to: u32, wanted: Vector, tape: Tape) -> bool {
  let direction = usable_direction(wanted);
  let gap = gap_to(to);
  // An impulse s changes the kinetic energy by a·s² + b·s.
  let a = 0.5 * momentum_product(direction, direction);
  let b = momentum_product(direction, row.momentum);
  let discriminant = b * b - 4.0 * a * gap;
  let accepted = (a > 0.0) & (discriminant >= 0.0);
  @if(RECORDS) {
    log_event(to, gap, accepted);
  }
  var impulse = 0.0;
  if (accepted) {
    // The smaller root of a·s² + b·s + gap = 0, in the form that does not cancel for a small gap.
    let q = b + select(1.0, -1.0, b < 0.0) * sqrt(discriminant);
    impulse = select(0.0, -2.0 * gap / q, q != 0.0);
    switch_state(to, tape);
  } else {
    @if(REVERSES_FRUSTRATED) impulse = select(0.0, -b / a, a > 0.0);
    row.frustrated_hops++;
  }
  push(direction, impulse);
  update_status_after_hop();
  return accepted;
}

// A hop that the field pays for.
fn absorb(to: u32, tape: Tape) {
  @if(RECORDS) {
    log_event(to, gap_to(to), true);
  }
  row.initial_energy += gap_to(to);
  switch_state(to, tape);
  update_status_after_hop();
}
