// For methods without amplitudes, whose trajectory stays on the adiabatic state of one rank.

fn estimator() -> Hermitian {
  return Hermitian(density(), Matrix());
}

fn place_on_surface() -> Start {
  let start = place_trajectory();
  row.active_state = drawn_surface(start);
  return start;
}

// The row's states keep their character through a crossing, so the active one is found again by its rank.
fn arrive_on_surface() -> Arrival {
  let active_rank = rank(row.energy, row.active_state);
  let arrival = arrive();
  row.active_state = state_of_rank(row.energy, active_rank);
  return arrival;
}
