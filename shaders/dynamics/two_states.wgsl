// The adiabatic states of a 2 × 2 matrix, in closed form.
// With V = mean + z σz + x σx, state 0 is (cos θ, sin θ) and state 1 is (−sin θ, cos θ). The row keeps the axis
// (cos 2θ, sin 2θ), which is ±(z, x) normalised and so takes no trigonometry.
import package::dynamics::types::BasisChange;
import package::ensemble::row::row;
import package::lib::levels::Levels;
import package::lib::matrix::Matrix;

fn splitting(v: Matrix) -> vec2f {
  return vec2f(0.5 * (v[0] - v[3]), v[1]);
}

fn set_basis(axis: vec2f, mean: f32, half_gap: f32) {
  row.basis = array(axis.x, axis.y);
  row.energy = Levels(mean + half_gap, mean - half_gap);
}

fn start_basis(v: Matrix) -> bool {
  let field = splitting(v);
  // Scaled first, as the square of a far tail of the coupling would underflow.
  let scale = max(abs(field.x), abs(field.y));
  let axis = select(vec2f(1.0, 0.0), -normalize(field / max(scale, 0x1p-126f)), scale > 0x1p-126f);
  set_basis(axis, 0.5 * (v[0] + v[3]), dot(axis, field));
  return true;
}

fn follow_basis(v: Matrix) -> BasisChange {
  let old = vec2f(row.basis[0], row.basis[1]);
  let field = splitting(v);
  let size = sqrt(dot(field, field));
  // The sign nearer to the old axis: each state keeps its character through a crossing narrower than a step.
  let side = select(-1.0, 1.0, dot(old, field) > 0.0);
  let axis = select(old, (side * field) / size, size > 2e-18);
  set_basis(axis, 0.5 * (v[0] + v[3]), side * size);

  // θ changed by δ. Taken from the difference of the axes, sin δ is exactly 0 when nothing changed.
  let change = axis - old;
  let sin_twice = old.x * change.y - old.y * change.x;
  let four_cos_squared = 2.0 + 2.0 * dot(old, axis);
  let two_cos = sqrt(four_cos_squared);
  let sin_delta = sin_twice / two_cos;
  let cos_less_one = -sin_twice * sin_twice / (four_cos_squared * (1.0 + 0.5 * two_cos));
  return BasisChange(Matrix(cos_less_one, sin_delta, -sin_delta, cos_less_one), true);
}

// U ρ Uᵀ for a symmetric ρ.
fn to_diabatic(rho: Matrix) -> Matrix {
  let mean = 0.5 * (rho[0] + rho[3]);
  let bloch = splitting(rho);
  let z = bloch.x * row.basis[0] - bloch.y * row.basis[1];
  let x = bloch.x * row.basis[1] + bloch.y * row.basis[0];
  return Matrix(mean + z, x, x, mean - z);
}

// The states as columns. Their common sign is arbitrary, and no density matrix depends on it.
fn basis_matrix() -> Matrix {
  // Both are along (cos θ, sin θ). The longer one does not cancel.
  let u = normalize(select(vec2f(row.basis[1], 1.0 - row.basis[0]), vec2f(1.0 + row.basis[0], row.basis[1]), row.basis[0] > 0.0));
  return Matrix(u.x, -u.y, u.y, u.x);
}

// Signs for the states that make U, in order of energy, a rotation. Coherences of all rows can then be averaged.
fn gauge() -> Levels {
  return Levels(1.0, select(-1.0, 1.0, row.energy[0] <= row.energy[1]));
}
