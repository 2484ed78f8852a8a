// An external field, which adds −μ ε(t) to the Hamiltonian. The dipole matrix μ is constant in the diabatic basis.
import basis::basis_matrix;
import constants::STATES;
import formulas::field_of;
import settings::{dipole, timestep};
import package::ensemble::row::row;
import package::lib::matrix::{Matrix, product, transposed};

// In the basis of the row's states.
fn dipole_matrix() -> Matrix {
  var mu = Matrix();
  for (var at = 0u; at < STATES * STATES; at++) {
    mu[at] = dipole(at);
  }
  @if(!DIABATIC) {
    let u = basis_matrix();
    mu = product(transposed(u), product(mu, u));
  }
  return mu;
}

// At a share of the way through the step that the row is taking or, once that is counted, has just taken.
fn field_within(first_step: u32, share: f32) -> f32 {
  let strength = field_of(array((f32(first_step) + share) * timestep()));
  row.undefined |= u32(!strength.defined);
  return strength.value;
}
