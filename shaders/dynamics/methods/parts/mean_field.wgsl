// The steps of a method without hops.
import constants::ROUND_STEPS;
import package::dynamics::methods::parts::local_diabatisation::{begin_step, end_step};
import package::dynamics::trajectory::can_step;

fn advance_mean_field() {
  for (var n = 0u; n < ROUND_STEPS; n++) {
    _ = end_step(begin_step());
    if (!can_step()) {
      break;
    }
  }
}
