// Fewest-switches surface hopping.
import package::dynamics::amplitudes::Hermitian;
import package::dynamics::methods::parts::fewest_switches::{
  attempt_numbers, draw_switching_start, hop_target, hop_to, set_threshold, step_until_due,
};
import package::dynamics::methods::parts::hop::mixed_estimator;
import package::dynamics::start::finish_start;
import package::ensemble::row::row;
import package::lib::matrix::{Matrix, projector};

fn density() -> Matrix {
  return projector(row.active_state);
}

fn estimator() -> Hermitian {
  return mixed_estimator();
}

fn start_trajectory() {
  finish_start(draw_switching_start());
}

fn advance_trajectory() {
  let check = step_until_due();
  if (check.due) {
    let drawn = attempt_numbers();
    hop_to(hop_target(check, drawn.y), check.transfer, drawn.z);
    set_threshold(drawn.x);
  }
}
