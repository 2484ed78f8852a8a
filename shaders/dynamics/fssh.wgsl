// Fewest-switches surface hopping.

fn start_row() {
  launch_trajectory(place_switching_trajectory());
}

fn advance_trajectory() {
  let verdict = step_until_due();
  if (verdict.due) {
    let drawn = attempt_numbers();
    hop_to(hop_target(verdict, drawn.y), verdict.transfer, drawn.z);
    set_threshold(drawn.x);
  }
}
