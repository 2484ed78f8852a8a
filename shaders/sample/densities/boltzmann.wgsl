// The Boltzmann density of one adiabatic state of a model.
import constants::{PARAMETERS, STATES};
import model::{model_gradient, model_potential};
import settings::{inverse_temperature, surface};
import package::lib::jacobi::jacobi;
import package::lib::levels::{Levels, rank};
import package::lib::matrix::Matrix;
import package::models::potential::Potential;
import package::sample::state::{Point, PointGradient, UNDEFINED};

struct Level {
  energy: f32,
  // The state's projector, in the diabatic basis.
  weights: Matrix,
  defined: bool,
}

fn level_of(v: Potential) -> Level {
  var level = Level(v.matrix[0], Matrix(), v.defined);
  level.weights[0] = 1.0;
  @if(COUPLED) {
    let eigen = jacobi(v.matrix, 0x1p-24f);
    level.defined &= eigen.converged;
    var vector = Levels();
    for (var i = 0u; i < STATES; i++) {
      let wanted = rank(eigen.values, i) == surface();
      level.energy = select(level.energy, eigen.values[i], wanted);
      for (var j = 0u; j < STATES; j++) {
        vector[j] = select(vector[j], eigen.vectors[i * STATES + j], wanted);
      }
    }
    for (var at = 0u; at < STATES * STATES; at++) {
      level.weights[at] = vector[at / STATES] * vector[at % STATES];
    }
  }
  level.energy += v.common_energy;
  return level;
}

fn boltzmann(level: Level) -> f32 {
  return select(UNDEFINED, -inverse_temperature() * level.energy, level.defined);
}

fn log_density(x: Point) -> f32 {
  return boltzmann(level_of(model_potential(x)));
}

fn log_density_gradient(x: Point) -> PointGradient {
  let v = model_potential(x);
  let level = level_of(v);
  var gradient = model_gradient(x, v.tape, level.weights);
  for (var k = 0u; k < PARAMETERS; k++) {
    gradient[k] *= -inverse_temperature();
  }
  return PointGradient(boltzmann(level), gradient);
}
