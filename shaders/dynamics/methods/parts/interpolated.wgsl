// The electronic step of the textbooks: i dc/dt = W c with W = E − i T + X, where T = d·v and X is any coupling that
// is not kinetic. W is interpolated between the two ends of a nuclear step.
import basis::basis_matrix;
import constants::{COORDINATES, STATES, SUBSTEPS};
import model::{Tape, model_gradient};
import settings::{inverse_mass, timestep};
import package::dynamics::amplitudes::{
  Amplitudes, Hermitian, Transfer, aliased_mixing, amplitudes, phased, populations, set_amplitudes,
};
import package::dynamics::evolution::{derivative, displaced, evolved, exchange_by};
import package::dynamics::field::{dipole_matrix, field_within};
import package::dynamics::nuclei::{drift, half_kick};
import package::dynamics::trajectory::{NewStates, complete_step, update_states, update_status};
import package::ensemble::row::row;
import package::lib::compensated::unknown_zero;
import package::lib::levels::{Levels, inverse_gap};
import package::lib::matrix::{Matrix, column, combined, outer_product, transposed};
import package::models::potential::Vector;

const PAIR_COUNT = STATES * (STATES - 1u) / 2u;
alias Couplings = array<f32, PAIR_COUNT * COORDINATES>;

// What W is made of, at one end of a step.
struct End {
  // E and, between diabatic states, their couplings.
  hamiltonian: Matrix,
  dipole: Matrix,
}

struct HalfStep {
  states: NewStates,
  start: End,
  start_energy: Levels,
  start_momentum: Vector,
}

// T(s) = (1 − s)² first + s (1 − s) mixed + s² last
struct Rates {
  first: Matrix,
  mixed: Matrix,
  last: Matrix,
}

fn this_end() -> End {
  var end = End();
  @if(DIABATIC) {
    end.hamiltonian = row.interaction;
  }
  for (var i = 0u; i < STATES; i++) {
    end.hamiltonian[i * STATES + i] = row.energy[i];
  }
  @if(FIELD) {
    end.dipole = dipole_matrix();
  }
  return end;
}

// d_ij = ⟨i|∇V|j⟩ / (E_j − E_i) for i < j. Degenerate states have none.
fn coupling_vectors(tape: Tape) -> Couplings {
  let u = basis_matrix();
  var d = Couplings();
  for (var j = 1u; j < STATES; j++) {
    for (var i = 0u; i < j; i++) {
      let element = model_gradient(row.position, tape, outer_product(column(u, i), column(u, j)));
      for (var k = 0u; k < COORDINATES; k++) {
        d[(j * (j - 1u) / 2u + i) * COORDINATES + k] = element[k] * inverse_gap(row.energy[j], row.energy[i]);
      }
    }
  }
  return d;
}

// d·v
fn coupling_rate(d: Couplings, momentum: Vector) -> Matrix {
  var rate = Matrix();
  for (var j = 1u; j < STATES; j++) {
    for (var i = 0u; i < j; i++) {
      for (var k = 0u; k < COORDINATES; k++) {
        rate[i * STATES + j] += d[(j * (j - 1u) / 2u + i) * COORDINATES + k] * inverse_mass(k) * momentum[k];
      }
      rate[j * STATES + i] = -rate[i * STATES + j];
    }
  }
  return rate;
}

fn rates(half: HalfStep) -> Rates {
  var t = Rates();
  @if(VECTOR_COUPLINGS) {
    let d = coupling_vectors(half.states.tape);
    t.first = coupling_rate(row.coupling, half.start_momentum);
    t.mixed = combined(1.0, coupling_rate(row.coupling, row.momentum), 1.0, coupling_rate(d, half.start_momentum));
    t.last = coupling_rate(d, row.momentum);
    row.coupling = d;
  }
  @if(OVERLAP_COUPLINGS) {
    // Hammes-Schiffer and Tully's value at mid-step, on a line through that of the step before.
    let scale = 0.5 / timestep();
    let middle = combined(scale, transposed(half.states.mixing), -scale, half.states.mixing);
    let slope = select(0.5, 0.0, row.step == 1u);
    t.first = combined(1.0 - slope, middle, slope, row.last_rate);
    t.last = combined(1.0 + slope, middle, -slope, row.last_rate);
    t.mixed = combined(1.0, t.first, 1.0, t.last);
    row.last_rate = middle;
  }
  return t;
}

struct Path {
  start: End,
  end: End,
  rates: Rates,
}

fn field_at(path: Path, s: f32) -> Matrix {
  var x = Matrix();
  @if(FIELD) {
    let strength = field_within(row.step - 1u, s);
    x = combined(strength * (s - 1.0), path.start.dipole, -strength * s, path.end.dipole);
  }
  return x;
}

// W at a share s of the step, less `energy` on its diagonal.
fn generator(path: Path, s: f32, energy: Levels) -> Hermitian {
  let r = 1.0 - s;
  var real = combined(1.0, combined(r, path.start.hamiltonian, s, path.end.hamiltonian), 1.0, field_at(path, s));
  for (var i = 0u; i < STATES; i++) {
    real[i * STATES + i] -= energy[i];
  }
  let t = path.rates;
  return Hermitian(real, combined(-r, combined(r, t.first, s, t.mixed), -s * s, t.last));
}

// Classical Runge-Kutta in the picture that turns with `energy`, from share s of the step to s + share.
fn runge_kutta(c: Amplitudes, path: Path, energy: Levels, s: f32, share: f32) -> Amplitudes {
  let h = share * timestep();
  let middle = generator(path, s + 0.5 * share, energy);
  let turned_c = phased(c, energy, 0.5 * h);
  let k1 = phased(derivative(generator(path, s, energy), c), energy, 0.5 * h);
  let k2 = derivative(middle, displaced(turned_c, 0.5 * h, k1));
  let k3 = derivative(middle, displaced(turned_c, 0.5 * h, k2));
  let k4 = derivative(generator(path, s + share, energy), phased(displaced(turned_c, h, k3), energy, 0.5 * h));
  let sum = displaced(displaced(displaced(turned_c, h / 6.0, k1), h / 3.0, k2), h / 3.0, k3);
  return displaced(phased(sum, energy, 0.5 * h), h / 6.0, k4);
}

fn start_integrator(tape: Tape) {
  @if(VECTOR_COUPLINGS) row.coupling = coupling_vectors(tape);
}

fn begin_step() -> HalfStep {
  var half = HalfStep(NewStates(), this_end(), row.energy, row.momentum);
  half_kick();
  drift(timestep());
  half.states = update_states();
  return half;
}

// The force does not depend on the amplitudes, so the nuclei finish their step first.
fn end_step(half: HalfStep) -> Transfer {
  complete_step(half.states);
  let path = Path(half.start, this_end(), rates(half));
  let before = amplitudes();
  var c = before;
  var done = 0u;
  for (var substep = 0u; substep < SUBSTEPS; substep++) {
    const share = 1.0 / f32(SUBSTEPS);
    @if(RUNGE_KUTTA) {
      c = runge_kutta(c, path, half.start_energy, f32(done) * share, share);
    } @else {
      c = evolved(c, generator(path, (f32(done) + 0.5) * share, Levels()), share * timestep());
    }
    done++;
    if (done == SUBSTEPS + unknown_zero) {
      break;
    }
  }
  set_amplitudes(c);
  // Tully's rates: those of the new amplitudes, with W at mid-step.
  let w = generator(path, 0.5, Levels());
  let field_exchange = exchange_by(Hermitian(field_at(path, 0.5), Matrix()), c, timestep());
  row.aliased_mixing += timestep() * (aliased_mixing(w.real) + aliased_mixing(w.imaginary));
  update_status(half.states.valid);
  return Transfer(before, c, half.states.mixing, exchange_by(w, c, timestep()), field_exchange, populations(c));
}
