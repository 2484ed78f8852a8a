// The adiabatic states of any number of states. `row.basis` holds them as columns.
// Started from the last step's states, the Jacobi rotations are small, so every state keeps its sign, and keeps its
// character through a crossing narrower than a step.
import constants::STATES;
import settings::initial_basis;
import package::dynamics::types::BasisChange;
import package::ensemble::row::row;
import package::lib::jacobi::jacobi;
import package::lib::levels::{Levels, rank};
import package::lib::matrix::{Matrix, column, orthonormalised, product, transposed};

fn start_basis(v: Matrix) -> bool {
  let eigen = jacobi(v, 1e-20);
  row.energy = eigen.values;
  row.basis = transposed(eigen.vectors);
  @if(ALIGNED) {
    align_signs();
  }
  return eigen.converged;
}

// Gives each state the sign that it has at the mean start, so that coherences of all rows can be averaged.
fn align_signs() {
  var mean_basis = Matrix();
  for (var at = 0u; at < STATES * STATES; at++) {
    mean_basis[at] = initial_basis(at);
  }
  for (var j = 0u; j < STATES; j++) {
    let mean_state = column(mean_basis, rank(row.energy, j));
    var overlap = 0.0;
    for (var i = 0u; i < STATES; i++) {
      overlap += mean_state[i] * row.basis[i * STATES + j];
    }
    for (var i = 0u; i < STATES; i++) {
      row.basis[i * STATES + j] *= select(1.0, -1.0, overlap < 0.0);
    }
  }
}

fn follow_basis(v: Matrix) -> BasisChange {
  // Otherwise rounding errors would pile up in the basis over the steps.
  let old = orthonormalised(row.basis);
  let eigen = jacobi(product(transposed(old), product(v, old)), 0x1p-24f);
  row.energy = eigen.values;
  row.basis = product(old, transposed(eigen.vectors));
  var mixing = eigen.vectors;
  for (var i = 0u; i < STATES; i++) {
    // T_ii − 1, from the rest of its row while the subtraction would cancel.
    var leaked = 0.0;
    for (var j = 0u; j < STATES; j++) {
      leaked += select(mixing[i * STATES + j] * mixing[i * STATES + j], 0.0, i == j);
    }
    let kept = mixing[i * STATES + i];
    mixing[i * STATES + i] = select(kept - 1.0, -leaked / (1.0 + abs(kept)), kept > 0.5);
  }
  return BasisChange(mixing, eigen.converged);
}

// U ρ Uᵀ
fn to_diabatic(rho: Matrix) -> Matrix {
  return product(row.basis, product(rho, transposed(row.basis)));
}

fn basis_matrix() -> Matrix {
  return row.basis;
}

// The signs were set at the start.
fn gauge() -> Levels {
  var signs = Levels();
  for (var i = 0u; i < STATES; i++) {
    signs[i] = 1.0;
  }
  return signs;
}
