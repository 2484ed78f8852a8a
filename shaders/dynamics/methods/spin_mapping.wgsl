// Spin mapping on the W sphere, from a focused start (Runeson and Richardson, J. Chem. Phys. 152, 084110, 2020).
import package::dynamics::amplitudes::{Hermitian, set_amplitudes, transformed};
import package::dynamics::methods::parts::mapping::{focused_amplitudes, mapped_density};
import package::dynamics::methods::parts::mean_field::advance_mean_field;
import package::dynamics::start::{draw_start, finish_start};
import package::lib::matrix::Matrix;

fn estimator() -> Hermitian {
  return mapped_density();
}

fn density() -> Matrix {
  return estimator().real;
}

fn start_trajectory() {
  let start = draw_start();
  set_amplitudes(transformed(start.basis, focused_amplitudes(start.state)));
  finish_start(start);
}

fn advance_trajectory() {
  advance_mean_field();
}
