// What is measured of the coldest walker of each half: the users' formulas, and a polymer's virial.
import constants::{BEADS, DIMENSIONS, FORMULAS, HALVES, PARAMETERS, REPLICAS};
import formulas::{Observed, observe};
import package::ensemble::row::{record, row_index};
import package::sample::gradient::evaluate_gradient;
import package::sample::parcels::position_of;
import package::sample::polymer::{bead_position, mode_shapes};
import package::sample::state::State;

fn formula_means(position: State) -> Observed {
  var means = Observed();
  @if(POLYMER) {
    var bead = 0u;
    for (var i = 0u; i < BEADS; i++) {
      let values = observe(bead_position(position, mode_shapes(bead)));
      for (var n = 0u; n < FORMULAS; n++) {
        means[n] += values[n] / f32(BEADS);
      }
      bead++;
      if (bead == BEADS) {
        break;
      }
    }
  } @else {
    means = observe(position);
  }
  return means;
}

// The mean over beads of (bead − centroid) · ∇(log-density).
fn virial(position: State) -> f32 {
  var sum = 0.0;
  @if(VIRIAL) {
    let slope = evaluate_gradient(position);
    for (var k = PARAMETERS; k < DIMENSIONS; k++) {
      sum += position[k] * slope.gradient[k];
    }
  }
  return sum;
}

fn measure_estimators() {
  for (var side = 0u; side < HALVES; side++) {
    let position = position_of(side * REPLICAS, row_index);
    let means = formula_means(position);
    for (var n = 0u; n < FORMULAS; n++) {
      record(n * HALVES + side, means[n]);
    }
    record(FORMULAS * HALVES + side, virial(position));
  }
}
