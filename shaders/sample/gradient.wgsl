// The log-density of a state with its gradient, both without springs.
import constants::{BEADS, DIMENSIONS, PARAMETERS};
import density::log_density_gradient;
import package::sample::circle::wrapped;
import package::sample::evaluate::checked_density;
import package::sample::polymer::{bead_position, mean_over_beads, mode_shapes};
import package::sample::state::State;

struct StateGradient {
  log_density: f32,
  gradient: State,
}

fn evaluate_gradient(position: State) -> StateGradient {
  var total = StateGradient();
  @if(POLYMER) {
    var bead = 0u;
    for (var i = 0u; i < BEADS; i++) {
      let shapes = mode_shapes(bead);
      let x = bead_position(position, shapes);
      let slope = log_density_gradient(x);
      total.log_density += checked_density(x, slope.log_density);
      for (var k = 0u; k < DIMENSIONS; k++) {
        total.gradient[k] += shapes[k / PARAMETERS] * (slope.gradient[k % PARAMETERS] * (1.0 / f32(BEADS)));
      }
      bead++;
      if (bead == BEADS) {
        break;
      }
    }
    total.log_density = mean_over_beads(total.log_density);
  } @else {
    var x = position;
    @if(CIRCULAR) x = wrapped(x);
    let slope = log_density_gradient(x);
    total = StateGradient(checked_density(x, slope.log_density), slope.gradient);
  }
  return total;
}
