// Completes the gradient, and gives the nuclei its impulse over a share of a step.
import arguments::kick;
import columns::{
  DISPLACEMENT_COLUMN, GRADIENT_COLUMN, KINETIC_ENERGY_COLUMN, MOMENTUM_COLUMN, MOMENTUM_REMAINDER_COLUMN,
  RESTORING_COLUMN, SLOPE_COLUMN,
};
import constants::CURVATURE_DATA;
import settings::timestep;
import package::dynamics::wide::nuclei::{COORDINATE_CELLS, add_to, four_of, inverse_masses};
import package::ensemble::cells::{load, set_real, store};
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  var kinetic = 0.0;
  for (var at = unknown_zero; at < COORDINATE_CELLS; at += 1u) {
    var gradient = load(SLOPE_COLUMN + at);
    @if(DENSE_CURVATURE) gradient += load(RESTORING_COLUMN + at);
    @elif(!FORMULAS) gradient += four_of(CURVATURE_DATA, at) * load(DISPLACEMENT_COLUMN + at);
    store(GRADIENT_COLUMN + at, gradient);
    let momentum = add_to(MOMENTUM_COLUMN, MOMENTUM_REMAINDER_COLUMN, at, -kick() * timestep() * gradient);
    kinetic += 0.5 * dot(momentum, inverse_masses(at) * momentum);
  }
  set_real(KINETIC_ENERGY_COLUMN, kinetic);
}
