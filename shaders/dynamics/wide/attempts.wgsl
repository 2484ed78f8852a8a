// The random numbers of fewest switches, which are those of a narrow row.
import columns::{FRUSTRATED_HOPS_COLUMN, HOPS_COLUMN, HOP_MARGIN_COLUMN};
import constants::GIVEN_THRESHOLDS;
import settings::given_margin;
import package::dynamics::types::EACH_ATTEMPT;
import package::ensemble::cells::{count, set_real};
import package::ensemble::row::row_stream;
import package::lib::random::uniforms;

fn attempts() -> u32 {
  return count(HOPS_COLUMN) + count(FRUSTRATED_HOPS_COLUMN);
}

// A threshold for attempt number `next`, counted from 0. Then the target and the cause of the attempt before it.
fn attempt_numbers(next: u32) -> vec4f {
  return uniforms(row_stream(), EACH_ATTEMPT, next);
}

// The margin is (chance of no attempt so far) / (1 − threshold) − 1, and turns negative when the attempt is due.
fn set_threshold(next: u32, drawn: f32) {
  var margin = drawn / (1.0 - drawn);
  for (var n = 0u; n < GIVEN_THRESHOLDS; n++) {
    margin = select(margin, given_margin(n), n == next);
  }
  set_real(HOP_MARGIN_COLUMN, margin);
}
