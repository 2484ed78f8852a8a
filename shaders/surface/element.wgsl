// A row is one element of V at one position. It takes no steps, and measures the element and its gradient.
import constants::{COORDINATES, FINISHED, STATES};
import model::{model_gradient, model_potential};
import package::ensemble::row::{record, row};
import package::lib::matrix::Matrix;

fn start_row() {}

fn advance_row() {
  row.status = FINISHED;
}

fn measure_row() {
  let potential = model_potential(row.position);
  var weights: Matrix;
  var element = 0.0;
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      let is_wanted = (i == row.bra) & (j == row.ket);
      weights[i * STATES + j] = 0.5 * (f32(is_wanted) + f32((j == row.bra) & (i == row.ket)));
      element = select(element, potential.matrix[i * STATES + j], is_wanted);
    }
  }
  record(0u, f32(potential.defined));
  record(1u, potential.common_energy);
  record(2u, element);
  let gradient = model_gradient(row.position, potential.tape, weights);
  for (var k = 0u; k < COORDINATES; k++) {
    record(3u + k, gradient[k]);
  }
}
