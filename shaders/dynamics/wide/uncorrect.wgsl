// For a measurement: the half of the last step's correction that the next step would have made.
import columns::{AMPLITUDES_COLUMN, LAST_CHANGE_COLUMN, VECTORS_COLUMN};
import constants::STATES;
import settings::timestep;
import package::dynamics::wide::places::nudge;
import package::ensemble::cells::{load, store};
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  for (var i = unknown_zero; i < STATES; i += 1u) {
    store(AMPLITUDES_COLUMN + i, load(VECTORS_COLUMN + i));
  }
  nudge(AMPLITUDES_COLUMN, LAST_CHANGE_COLUMN, vec2f(-timestep() / 24.0, 0.0));
}
