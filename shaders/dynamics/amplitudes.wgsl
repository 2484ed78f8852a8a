// The electronic amplitudes, in the basis of the row's states.
import constants::STATES;
import settings::timestep;
import package::ensemble::row::row;
import package::lib::levels::{Levels, total};
import package::lib::math::{PI, turn_by, turned};
import package::lib::matrix::Matrix;

// One complex number for each state.
alias Amplitudes = array<vec2f, STATES>;

struct Hermitian {
  real: Matrix,
  imaginary: Matrix,
}

fn amplitudes() -> Amplitudes {
  var c = Amplitudes();
  for (var i = 0u; i < STATES; i++) {
    c[i] = vec2f(row.real[i], row.imaginary[i]);
  }
  return c;
}

fn set_amplitudes(c: Amplitudes) {
  for (var i = 0u; i < STATES; i++) {
    row.real[i] = c[i].x;
    row.imaginary[i] = c[i].y;
  }
}

fn populations(c: Amplitudes) -> Levels {
  var result = Levels();
  for (var i = 0u; i < STATES; i++) {
    result[i] = dot(c[i], c[i]);
  }
  return result;
}

fn normalised(start: Amplitudes) -> Amplitudes {
  var c = start;
  let scale = 1.0 / sqrt(max(total(populations(c)), 1e-36));
  for (var i = 0u; i < STATES; i++) {
    c[i] *= scale;
  }
  return c;
}

// Im(a* b)
fn cross_product(a: vec2f, b: vec2f) -> f32 {
  return a.x * b.y - a.y * b.x;
}

fn transformed(matrix: Matrix, c: Amplitudes) -> Amplitudes {
  var result = Amplitudes();
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      result[i] += matrix[i * STATES + j] * c[j];
    }
  }
  return result;
}

// scale · c c† + shift
fn amplitude_density(c: Amplitudes, scale: f32, shift: f32) -> Hermitian {
  var rho = Hermitian();
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      rho.real[i * STATES + j] = scale * dot(c[i], c[j]);
      rho.imaginary[i * STATES + j] = scale * cross_product(c[j], c[i]);
    }
    rho.real[i * STATES + i] += shift;
  }
  return rho;
}

// exp(−i E time) c. The overall phase means nothing, so state 0 is held still.
fn phased(start: Amplitudes, energy: Levels, time: f32) -> Amplitudes {
  var c = start;
  for (var i = 1u; i < STATES; i++) {
    c[i] = turned(c[i], turn_by(time * (energy[0] - energy[i])));
  }
  return c;
}

// The coupling over a step, between states whose relative phase turns by more than π in it. The step cannot tell
// such a phase from a slower one, and may move population that should stay.
fn aliased_mixing(mixing: Matrix) -> f32 {
  var sum = 0.0;
  for (var i = 0u; i < STATES; i++) {
    for (var j = i + 1u; j < STATES; j++) {
      let aliased = abs(row.energy[i] - row.energy[j]) * timestep() > PI;
      sum += select(0.0, abs(mixing[i * STATES + j]), aliased);
    }
  }
  return sum;
}

// What a step did to the amplitudes. Element (i, j) of an exchange, for i < j, is the population that went from i to j.
struct Transfer {
  // On either side of the change of basis.
  before: Amplitudes,
  after: Amplitudes,
  mixing: Matrix,
  exchange: Matrix,
  // The part of `exchange` that an external field caused.
  field_exchange: Matrix,
  // The populations that hop probabilities are shares of.
  population: Levels,
}
