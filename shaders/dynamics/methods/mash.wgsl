// The mapping approach to surface hopping, for two states (Mannouch and Richardson, J. Chem. Phys. 158, 104111, 2023).
// The weights are those of docs/methods/mash.md.
import constants::STATES;
import package::dynamics::amplitudes::{Amplitudes, Hermitian, amplitude_density, amplitudes, set_amplitudes};
import package::dynamics::methods::parts::mash_hops::advance_mash;
import package::dynamics::start::{draw_start, finish_start};
import package::dynamics::view::row_weight;
import package::ensemble::row::row;
import package::lib::levels::pick;
import package::lib::math::{PI, turn_by, turned};
import package::lib::matrix::{Matrix, column, projector};

fn density() -> Matrix {
  return projector(row.active_state);
}

fn estimator() -> Hermitian {
  var rho = Hermitian();
  @if(WEIGHTED) {
    rho = amplitude_density(amplitudes(), row.coherence_weight, 0.0);
  }
  for (var i = 0u; i < STATES; i++) {
    rho.real[i * STATES + i] = f32(i == row.active_state) * row_weight();
  }
  return rho;
}

fn start_trajectory() {
  let start = draw_start();
  let u = column(start.basis, start.state);
  // |S_z|. Its density is 2 |S_z| where that weight can be left to the draw.
  var height = sqrt(start.spare.y);
  row.active_state = u32(abs(u[1]) > abs(u[0]));
  @if(WEIGHTED) {
    height = start.spare.y;
  }
  @if(DIABATIC_START) {
    row.active_state = u32(start.spare.x < 0.5);
  }
  let spin_z = select(-height, height, row.active_state == 1u);
  let upper = turned(vec2f(sqrt(0.5 * (1.0 + spin_z)), 0.0), turn_by(2.0 * PI * start.spare.z));
  set_amplitudes(Amplitudes(vec2f(sqrt(0.5 * (1.0 - spin_z)), 0.0), upper));
  @if(WEIGHTED) {
    // A diabatic start covers both hemispheres.
    @if(DIABATIC_START) let hemispheres = 2.0;
    @else let hemispheres = 1.0;
    let on_active = pick(u, row.active_state) * pick(u, row.active_state);
    let across = u[0] * u[1] * 2.0 * row.real[0] * row.real[1];
    row.weight = hemispheres * (2.0 * height * on_active + 2.0 * across);
    row.coherence_weight = hemispheres * (2.0 * on_active + 3.0 * across);
  }
  finish_start(start);
}

fn advance_trajectory() {
  advance_mash();
}
