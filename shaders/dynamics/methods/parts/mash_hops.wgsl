// The dynamics of both forms of MASH: the active state is the one with the largest population.
import constants::{FAILED, ROUND_STEPS, STATES};
import model::{Tape, model_potential};
import package::dynamics::amplitudes::{Amplitudes, Transfer, populations};
import package::dynamics::methods::parts::hop::{attempt_hop, coupling_direction};
import package::dynamics::methods::parts::local_diabatisation::{begin_step, end_step};
import package::dynamics::trajectory::{can_step, expected_gradient};
import package::ensemble::row::row;
import package::lib::levels::inverse_gap;
import package::lib::matrix::{Matrix, combined, transposed};
import package::models::potential::Vector;

fn most_populated(c: Amplitudes) -> u32 {
  let population = populations(c);
  var state = 0u;
  var largest = population[0];
  for (var i = 1u; i < STATES; i++) {
    state = select(state, i, population[i] > largest);
    largest = max(largest, population[i]);
  }
  return state;
}

// A rival that leads and is still gaining. Without the second test, a frustrated trajectory would be reflected twice.
fn has_overtaken(rival: u32, transfer: Transfer) -> bool {
  var gain = 0.0;
  for (var i = 0u; i < STATES; i++) {
    for (var j = i + 1u; j < STATES; j++) {
      let into_j = f32(j == rival) - f32(j == row.active_state);
      let into_i = f32(i == rival) - f32(i == row.active_state);
      gain += (into_j - into_i) * transfer.exchange[i * STATES + j];
    }
  }
  return gain > 0.0;
}

// The direction of motion that changes |c_a|² − |c_b|² fastest: Σ_k Re c_k* (d_ka c_a − d_kb c_b).
fn overtaking_direction(to: u32, transfer: Transfer, tape: Tape) -> Vector {
  var direction = Vector();
  @if(TWO_STATES) {
    direction = coupling_direction(to, transfer.mixing, tape);
  } @else {
    let c = transfer.after;
    var weights = Matrix();
    for (var i = 0u; i < STATES; i++) {
      for (var j = 0u; j < STATES; j++) {
        let sign = f32(j == row.active_state) - f32(j == to);
        weights[i * STATES + j] = sign * dot(c[i], c[j]) * inverse_gap(row.energy[j], row.energy[i]);
      }
    }
    direction = expected_gradient(tape, combined(0.5, weights, 0.5, transposed(weights)));
  }
  return direction;
}

fn advance_mash() {
  var transfer = Transfer();
  var rival = 0u;
  var due = false;
  for (var n = 0u; n < ROUND_STEPS; n++) {
    transfer = end_step(begin_step());
    rival = most_populated(transfer.after);
    due = has_overtaken(rival, transfer);
    if (due | !can_step()) {
      break;
    }
  }
  if (due & (row.status != FAILED)) {
    let tape = model_potential(row.position).tape;
    _ = attempt_hop(rival, overtaking_direction(rival, transfer, tape), tape);
  }
}
