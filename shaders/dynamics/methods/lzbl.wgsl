// Landau-Zener hopping from the gaps alone (Belyaev and Lebedev, Phys. Rev. A 84, 014701, 2011).
//
// For each state, by rank, the row keeps its gap to the active state at the last two frames. A step becomes a new
// frame only if its gap differs from the last by far more than rounding could cause. So rounding makes no false
// minimum, and the curvature at a true one is resolved however short the steps are.
import constants::{GIVEN_THRESHOLDS, ROUND_STEPS, RUNNING, STATES};
import model::model_potential;
import settings::{given_threshold, kinetic_share, timestep};
import package::dynamics::amplitudes::Hermitian;
import package::dynamics::methods::parts::gap_minimum::{
  Frames, Minimum, UNKNOWN, bend, crossing_probability, frames_of, judge_minimum, least_square, squared,
};
import package::dynamics::methods::parts::hop::{attempt_hop, gap_to, rescaling_direction};
import package::dynamics::methods::parts::single_surface::{draw_surface_start, update_states_by_rank};
import package::dynamics::momentum::kinetic_energy;
import package::dynamics::nuclei::{drift, half_kick};
import package::dynamics::start::finish_start;
import package::dynamics::trajectory::{can_step, complete_step, update_status};
import package::ensemble::row::{row, row_stream};
import package::lib::levels::{Levels, pick, rank, state_of_rank};
import package::lib::matrix::{Matrix, projector};
import package::lib::random::uniforms;

// The purpose of its random numbers.
const EACH_CHANCE = 1u;

const RESOLVED_SHARE = 0x1p-14f;
// Below the least uniform number.
const LEAST_CHANCE = 1e-10;

fn gaps_by_rank() -> Levels {
  var gaps = Levels();
  for (var i = 0u; i < STATES; i++) {
    let place = rank(row.energy, i);
    for (var r = 0u; r < STATES; r++) {
      gaps[r] = select(gaps[r], abs(gap_to(i)), place == r);
    }
  }
  return gaps;
}

fn reset_gaps() {
  row.last_gap = gaps_by_rank();
  row.earlier_gap = row.last_gap;
  for (var r = 0u; r < STATES; r++) {
    row.last_frame[r] = row.step;
    row.earlier_span[r] = 0.0;
  }
}

// The gaps of the step after `row.step`, and 1 for each whose last frame was a minimum.
struct Ahead {
  gaps: Levels,
  minima: Levels,
}

fn update_gaps() -> Ahead {
  let own = abs(pick(row.energy, row.active_state));
  var ahead = Ahead(gaps_by_rank(), Levels());
  for (var r = 0u; r < STATES; r++) {
    let gap = ahead.gaps[r];
    let frames = frames_of(row.last_gap[r], row.earlier_gap[r], gap, row.earlier_span[r], row.last_frame[r]);
    let is_frame = abs(frames.changes.y) > RESOLVED_SHARE * max(own + gap, 1e-12);
    ahead.minima[r] = f32(is_frame & all(frames.changes > vec2f()));
    if (is_frame) {
      let is_known = row.earlier_span[r] > 0.0;
      row.earliest_slope[r] = select(UNKNOWN, abs(frames.changes.x) / frames.spans.x, is_known);
      row.earliest_bend[r] = select(UNKNOWN, row.earlier_bend[r], is_known);
      row.earlier_bend[r] = select(UNKNOWN, row.last_bend[r], is_known);
      row.last_bend[r] = select(UNKNOWN, bend(squared(frames)), is_known);
      row.earlier_gap[r] = row.last_gap[r];
      row.earlier_span[r] = frames.spans.y;
      row.last_gap[r] = gap;
      row.last_frame[r] = row.step + 1u;
    }
  }
  return ahead;
}

// Whether the gap to a rank bends because a state in between crosses one of the two.
fn is_borrowed(bends: Levels, own: u32, to: u32) -> bool {
  let whole = pick(bends, to);
  var borrowed = false;
  for (var r = 0u; r < STATES; r++) {
    borrowed |= (min(own, to) < r) & (r < max(own, to)) & (abs(bends[r] - 0.5 * whole) > whole);
  }
  return borrowed;
}

// The likeliest hop that the kinetic energy allows gets one chance.
fn try_hop(ahead: Ahead) {
  let own = rank(row.energy, row.active_state);
  let gaps = gaps_by_rank();
  let budget = kinetic_energy() * kinetic_share();
  var frames = array<Frames, STATES>();
  var bends = Levels();
  for (var r = 0u; r < STATES; r++) {
    frames[r] = frames_of(row.last_gap[r], row.earlier_gap[r], ahead.gaps[r], row.earlier_span[r], row.last_frame[r]);
    bends[r] = bend(frames[r]);
  }
  var best = own;
  var chance = 0.0;
  // Of the crossings that the row is in the midst of.
  var near = Levels();
  for (var r = 0u; r < STATES; r++) {
    var is_allowed = r < own;
    @if(HOPS_UPWARD) is_allowed |= gaps[r] <= budget;
    is_allowed &= (bends[r] > 0.0) & !is_borrowed(bends, own, r);
    var minimum = Minimum();
    if (is_allowed & (ahead.minima[r] > 0.0)) {
      let before = vec3f(row.last_bend[r], row.earlier_bend[r], row.earliest_bend[r]);
      minimum = judge_minimum(frames[r], row.earliest_slope[r], before);
      near[r] = minimum.probability;
    } else if (is_allowed & (row.earlier_span[r] > 0.0) & (4.0 * least_square(frames[r]) > gaps[r] * gaps[r])) {
      near[r] = crossing_probability(frames[r]);
    }
    row.abrupt_minimum = max(row.abrupt_minimum, minimum.doubt);
    best = select(best, r, minimum.probability > chance);
    chance = max(chance, minimum.probability);
    if (ahead.minima[r] > 0.0) {
      // This minimum has had its turn.
      row.earlier_gap[r] = row.last_gap[r];
      row.earlier_span[r] = 0.0;
    }
  }
  for (var r = 0u; r < STATES; r++) {
    row.rival_hop = max(row.rival_hop, select(min(near[r], chance), 0.0, r == best));
  }
  // Counted by chance and not by step, since rounding may move a minimum to the next step.
  row.chances += u32(chance > LEAST_CHANCE);
  var threshold = uniforms(row_stream(), EACH_CHANCE, row.chances).x;
  for (var n = 0u; n < GIVEN_THRESHOLDS; n++) {
    threshold = select(threshold, given_threshold(n), n + 1u == row.chances);
  }
  if ((chance > LEAST_CHANCE) & (threshold < chance)) {
    let to = state_of_rank(row.energy, best);
    let tape = model_potential(row.position).tape;
    let accepted = attempt_hop(to, rescaling_direction(to, Matrix(), tape), tape);
    @if(REVERSES_FRUSTRATED) reset_gaps();
    @else if (accepted) {
      reset_gaps();
    }
  }
}

fn density() -> Matrix {
  return projector(row.active_state);
}

fn estimator() -> Hermitian {
  return Hermitian(density(), Matrix());
}

fn start_trajectory() {
  let start = draw_surface_start();
  reset_gaps();
  finish_start(start);
}

// A minimum shows only at the step after it, which is then undone. So a row goes half a step beyond where it stops.
fn advance_trajectory() {
  var ahead = Ahead();
  var found = false;
  for (var n = 0u; n < ROUND_STEPS + 1u; n++) {
    var sees_ahead = row.status == RUNNING;
    @if(BATH) {
      sees_ahead &= row.foreseen > 1u;
    }
    let ends = !can_step() | (n == ROUND_STEPS);
    let last = row;
    half_kick();
    drift(timestep());
    let states = update_states_by_rank();
    ahead = update_gaps();
    found = false;
    for (var r = 0u; r < STATES; r++) {
      found |= ahead.minima[r] > 0.0;
    }
    found &= (last.status == RUNNING) & states.valid;
    if (ends | found | !sees_ahead) {
      row = last;
      break;
    }
    complete_step(states);
    update_status(states.valid);
  }
  if (found) {
    try_hop(ahead);
  }
  @if(BATH) {
    // The last step of a forecast is kept for looking ahead.
    row.foreseen = select(row.foreseen, 0u, row.foreseen == 1u);
  }
}
