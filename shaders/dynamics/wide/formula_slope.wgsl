// The gradient of a model of formulas, for the weights of its elements and `trace` times its common energy.
import arguments::trace;
import columns::{SLOPE_COLUMN, WEIGHTS_COLUMN};
import constants::{COORDINATES, ELEMENTS};
import model::model_gradient;
import package::dynamics::wide::formula_position::whole_position;
import package::dynamics::wide::nuclei::COORDINATE_CELLS;
import package::ensemble::cells::{load, store};

fn run_stage(part: u32) {
  var given = array<vec4f, ELEMENTS / 4u + 1u>();
  for (var at = 0u; at < ELEMENTS / 4u + 1u; at++) {
    given[at] = load(WEIGHTS_COLUMN + at);
  }
  var weights = array<f32, ELEMENTS + 1u>();
  for (var e = 0u; e < ELEMENTS; e++) {
    weights[e] = given[e / 4u][e % 4u];
  }
  weights[ELEMENTS] = trace();
  let gradient = model_gradient(whole_position(), weights);
  var cells = array<vec4f, COORDINATE_CELLS>();
  for (var k = 0u; k < COORDINATES; k++) {
    cells[k / 4u][k % 4u] = gradient[k];
  }
  for (var at = 0u; at < COORDINATE_CELLS; at++) {
    store(SLOPE_COLUMN + at, cells[at]);
  }
}
