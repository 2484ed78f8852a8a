// Parameters with a period of their own, such as angles. A period of 0 is none. There are no beads.
import constants::PARAMETERS;
import settings::{lower_bound, period};
import package::sample::state::State;

fn turns(length: f32, k: u32) -> f32 {
  return select(0.0, length, period(k) > 0.0) / select(1.0, period(k), period(k) > 0.0);
}

// With each between its bounds.
fn wrapped(position: State) -> State {
  var x = position;
  for (var k = 0u; k < PARAMETERS; k++) {
    x[k] -= period(k) * floor(turns(x[k] - lower_bound(k), k));
  }
  return x;
}

// The image of `position` that is within half a period of `centre`.
fn image_near(position: State, centre: State) -> State {
  var x = position;
  for (var k = 0u; k < PARAMETERS; k++) {
    x[k] -= period(k) * round(turns(x[k] - centre[k], k));
  }
  return x;
}

fn is_within_half_turn(position: State, centre: State) -> bool {
  var within = true;
  for (var k = 0u; k < PARAMETERS; k++) {
    within &= abs(turns(position[k] - centre[k], k)) <= 0.5;
  }
  return within;
}
