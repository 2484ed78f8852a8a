import basis::{basis_matrix, gauge, start_basis};
import method::estimator;
import model::model_potential;
import package::dynamics::amplitudes::{Amplitudes, Hermitian, amplitudes, transformed};
import package::dynamics::bath::update_hidden_energies;
import package::dynamics::quantise::quantise;
import package::dynamics::weight::weight;
import package::ensemble::row::row;
import package::lib::levels::Levels;
import package::lib::matrix::{Matrix, combined, product, transposed};

// A row as the observables see it. Its matrices are in the adiabatic basis, in the order that the row keeps.
struct View {
  rho: Hermitian,
  amplitudes: Amplitudes,
  energy: Levels,
  basis: Matrix,
  gauge: Levels,
}

var<private> view: View;

fn row_weight() -> f32 {
  @if(WEIGHTED) return row.weight;
  @else return 1.0;
}

// A ρ Aᵀ
fn rotated(a: Matrix, rho: Hermitian) -> Hermitian {
  return Hermitian(product(a, product(rho.real, transposed(a))), product(a, product(rho.imaginary, transposed(a))));
}

fn update_view() {
  @if(NEEDS_BATH_ENERGIES) {
    update_hidden_energies();
  }
  @if(QUANTISES) {
    quantise();
  }
  @if(!RECORDS) weight = row_weight();
  view.rho = estimator();
  @if(SPAWNS) {
    view.rho = Hermitian(combined(weight, view.rho.real, 0.0, Matrix()), combined(weight, view.rho.imaginary, 0.0, Matrix()));
  }
  view.amplitudes = amplitudes();
  let own = row;
  @if(DIABATIC) {
    _ = start_basis(model_potential(row.position).matrix);
    view.rho = rotated(transposed(basis_matrix()), view.rho);
    view.amplitudes = transformed(transposed(basis_matrix()), view.amplitudes);
  }
  view.energy = row.energy;
  view.basis = basis_matrix();
  view.gauge = gauge();
  row = own;
}
