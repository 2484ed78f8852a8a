// The adiabatic states of any number of states. `row.basis` holds them as columns.
// Started from the last step's states, the Jacobi rotations are small, so every state keeps its sign, and keeps its
// character through a crossing narrower than a step.

fn start_basis(v: Matrix) -> bool {
  let eigen = jacobi(v, 1e-20);
  row.energy = eigen.values;
  row.basis = transposed(eigen.vectors);
  return eigen.converged;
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
