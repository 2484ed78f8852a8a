// Local diabatisation (Granucci, Persico and Toniolo, J. Chem. Phys. 114, 10608, 2001), in the split form
// c ← exp(−i E₁ dt/2) T exp(−i E₀ dt/2) c, with T the overlap of the new adiabatic states with the old.
// Couplings that are not kinetic, those of a field or of diabatic states, act in the middle too.
import constants::STATES;
import model::Tape;
import settings::timestep;
import package::dynamics::amplitudes::{
  Amplitudes, Hermitian, Transfer, aliased_mixing, amplitudes, phased, populations, set_amplitudes, transformed,
};
import package::dynamics::evolution::{displaced, evolved, exchange_by};
import package::dynamics::field::{dipole_matrix, field_within};
import package::dynamics::nuclei::{drift, half_kick};
import package::dynamics::trajectory::{NewStates, complete_step, potential_energy, update_states, update_status};
import package::ensemble::row::row;
import package::lib::compensated::compensated;
import package::lib::matrix::{Matrix, combined};

struct HalfStep {
  states: NewStates,
  before: Amplitudes,
  old_interaction: Matrix,
}

// Compensated, since an amplitude near 1 would otherwise never lose what it leaks to the others in small steps.
fn in_new_basis(old: Amplitudes, mixing: Matrix) -> Amplitudes {
  var c = transformed(mixing, old);
  for (var i = 0u; i < STATES; i++) {
    let real = compensated(old[i].x, row.real_remainder[i], c[i].x);
    let imaginary = compensated(old[i].y, row.imaginary_remainder[i], c[i].y);
    c[i] = vec2f(real.x, imaginary.x);
    row.real_remainder[i] = real.y;
    row.imaginary_remainder[i] = imaginary.y;
  }
  return c;
}

// Exact: these add up to each state's change of population.
fn exchange_in_change(before: Amplitudes, after: Amplitudes, mixing: Matrix) -> Matrix {
  var exchange = Matrix();
  for (var i = 0u; i < STATES; i++) {
    for (var j = i + 1u; j < STATES; j++) {
      exchange[i * STATES + j] = mixing[j * STATES + i] * dot(after[j], before[i])
        - mixing[i * STATES + j] * dot(after[i], before[j]);
    }
  }
  return exchange;
}

fn start_integrator(tape: Tape) {}

// A step is end_step(begin_step()). The first part changes nothing but `row`, so it can be undone.
fn begin_step() -> HalfStep {
  var half = HalfStep();
  half.before = phased(amplitudes(), row.energy, 0.5 * timestep());
  @if(DIABATIC) {
    half.old_interaction = row.interaction;
  }
  half_kick();
  drift(timestep());
  half.states = update_states();
  return half;
}

fn end_step(half: HalfStep) -> Transfer {
  var transfer = Transfer(half.before, half.before, half.states.mixing, Matrix(), Matrix(), populations(half.before));
  @if(DIABATIC) {
    let w = Hermitian(combined(0.5, half.old_interaction, 0.5, row.interaction), Matrix());
    transfer.after = evolved(half.before, w, timestep());
    transfer.exchange = exchange_by(w, displaced(half.before, 1.0, transfer.after), 0.25 * timestep());
    row.aliased_mixing += timestep() * aliased_mixing(w.real);
  } @else {
    transfer.after = in_new_basis(half.before, transfer.mixing);
    transfer.exchange = exchange_in_change(half.before, transfer.after, transfer.mixing);
    row.aliased_mixing += aliased_mixing(transfer.mixing);
  }
  var c = transfer.after;
  @if(FIELD) {
    let w = Hermitian(combined(-field_within(row.step, 0.5), dipole_matrix(), 0.0, Matrix()), Matrix());
    set_amplitudes(c);
    let undriven = potential_energy();
    c = evolved(c, w, timestep());
    set_amplitudes(c);
    row.initial_energy += potential_energy() - undriven;
    transfer.field_exchange = exchange_by(w, displaced(c, 1.0, transfer.after), 0.25 * timestep());
    transfer.exchange = combined(1.0, transfer.exchange, 1.0, transfer.field_exchange);
    row.aliased_mixing += timestep() * aliased_mixing(w.real);
  }
  set_amplitudes(phased(c, row.energy, 0.5 * timestep()));
  complete_step(half.states);
  update_status(half.states.valid);
  return transfer;
}
