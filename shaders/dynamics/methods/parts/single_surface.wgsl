// For methods without amplitudes, whose trajectory stays on the adiabatic state of one rank.
import package::dynamics::start::{Start, draw_start, drawn_surface};
import package::dynamics::trajectory::{NewStates, update_states};
import package::ensemble::row::row;
import package::lib::levels::{rank, state_of_rank};

fn draw_surface_start() -> Start {
  let start = draw_start();
  row.active_state = drawn_surface(start);
  return start;
}

// The row's states keep their character through a crossing, so the active one is found again by its rank.
fn update_states_by_rank() -> NewStates {
  let active_rank = rank(row.energy, row.active_state);
  let states = update_states();
  row.active_state = state_of_rank(row.energy, active_rank);
  return states;
}
