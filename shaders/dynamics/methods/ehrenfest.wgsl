// Mean-field dynamics. The force is −Tr(ρ ∇V), coherences included: without them, energy is not conserved.
import package::dynamics::amplitudes::{Hermitian, amplitude_density, amplitudes};
import package::dynamics::methods::parts::mean_field::advance_mean_field;
import package::dynamics::start::{draw_start, finish_start, start_pure};
import package::lib::matrix::Matrix;

fn estimator() -> Hermitian {
  return amplitude_density(amplitudes(), 1.0, 0.0);
}

fn density() -> Matrix {
  return estimator().real;
}

fn start_trajectory() {
  let start = draw_start();
  start_pure(start);
  finish_start(start);
}

fn advance_trajectory() {
  advance_mean_field();
}
