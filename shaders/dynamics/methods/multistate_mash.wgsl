// Multi-state MASH (Runeson and Manolopoulos, J. Chem. Phys. 159, 094115, 2023).
import constants::STATES;
import package::dynamics::amplitudes::{Amplitudes, Hermitian, amplitudes, normalised, set_amplitudes, transformed};
import package::dynamics::methods::parts::mapping::{focused_amplitudes, mapped_density, normal_amplitudes};
import package::dynamics::methods::parts::mash_hops::{advance_mash, most_populated};
import package::dynamics::start::{draw_start, finish_start};
import package::ensemble::row::row;
import package::lib::matrix::{Matrix, projector};

fn density() -> Matrix {
  return projector(row.active_state);
}

fn estimator() -> Hermitian {
  return mapped_density();
}

// Uniform over the part of the unit sphere on which `state` has the largest population.
fn leading_amplitudes(state: u32) -> Amplitudes {
  let drawn = normalised(normal_amplitudes());
  let leader = most_populated(drawn);
  var c = drawn;
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      c[i] = select(c[i], drawn[j], ((i == state) & (j == leader)) | ((i == leader) & (j == state)));
    }
  }
  return c;
}

fn start_trajectory() {
  let start = draw_start();
  @if(FOCUSED) {
    set_amplitudes(transformed(start.basis, focused_amplitudes(start.state)));
  } @else {
    set_amplitudes(transformed(start.basis, leading_amplitudes(start.state)));
  }
  row.active_state = most_populated(amplitudes());
  finish_start(start);
}

fn advance_trajectory() {
  advance_mash();
}
