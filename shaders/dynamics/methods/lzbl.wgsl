// Landau-Zener hopping from the gaps alone (Belyaev and Lebedev, Phys. Rev. A 84, 014701, 2011).
//
// For each state, by rank, the row keeps its gap to the active state at the last two frames. A step becomes a new
// frame only if its gap differs from the last by far more than rounding could cause. So rounding makes no false
// minimum, and the curvature at a true one is resolved however short the steps are.
import constants::{GIVEN_THRESHOLDS, ROUND_STEPS, RUNNING, STATES};
import model::model_potential;
import settings::{given_threshold, kinetic_share, timestep};
import package::dynamics::amplitudes::Hermitian;
import package::dynamics::methods::parts::hop::{attempt_hop, gap_to, rescaling_direction};
import package::dynamics::methods::parts::single_surface::{draw_surface_start, update_states_by_rank};
import package::dynamics::momentum::kinetic_energy;
import package::dynamics::nuclei::{drift, half_kick};
import package::dynamics::start::finish_start;
import package::dynamics::trajectory::{can_step, complete_step, update_status};
import package::ensemble::row::{row, row_stream};
import package::lib::levels::{Levels, pick, rank, state_of_rank};
import package::lib::math::PI;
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
  }
}

// exp(−(π/2) √(Z³ / Z̈)) at a minimum Z of the gap, which is `changes` higher at `spans` steps before and after.
fn landau_zener(gap: f32, changes: vec2f, spans: vec2f) -> f32 {
  var exponent = gap * sqrt(gap / (changes.x + changes.y));
  if (any(spans != vec2f(1.0))) {
    // Frames that are further apart may miss the minimum. At a linear crossing, Z² is a parabola in time.
    let slopes = changes * (2.0 * gap + changes) / spans;
    let curvature = (slopes.x + slopes.y) / (spans.x + spans.y);
    let tilt = slopes.y - curvature * spans.y;
    exponent = max(gap * gap - 0.25 * tilt * (tilt / curvature), 0.0) / sqrt(curvature);
  }
  return exp(-0.5 * PI * exponent * timestep());
}

// Takes in the gaps of the step after `row.step`. Returns the probability of a hop to each rank, or −1 where the
// last frame was no minimum.
fn update_gaps(gaps: Levels) -> Levels {
  let own = abs(pick(row.energy, row.active_state));
  var probabilities = Levels();
  for (var r = 0u; r < STATES; r++) {
    let is_frame = abs(gaps[r] - row.last_gap[r]) > RESOLVED_SHARE * max(own + gaps[r], 1e-12);
    let spans = vec2f(row.earlier_span[r], f32(row.step + 1u - row.last_frame[r]));
    let changes = vec2f(row.earlier_gap[r], gaps[r]) - row.last_gap[r];
    probabilities[r] = -1.0;
    if (is_frame & all(changes > vec2f())) {
      probabilities[r] = landau_zener(row.last_gap[r], changes, spans);
    }
    if (is_frame) {
      row.earlier_gap[r] = row.last_gap[r];
      row.earlier_span[r] = f32(row.step + 1u - row.last_frame[r]);
      row.last_gap[r] = gaps[r];
      row.last_frame[r] = row.step + 1u;
    }
  }
  return probabilities;
}

// The likeliest hop that the kinetic energy allows gets one chance.
fn try_hop(probabilities: Levels) {
  let own = rank(row.energy, row.active_state);
  let gaps = gaps_by_rank();
  let budget = kinetic_energy() * kinetic_share();
  var best = own;
  var chance = 0.0;
  for (var r = 0u; r < STATES; r++) {
    var is_allowed = r < own;
    @if(HOPS_UPWARD) is_allowed |= gaps[r] <= budget;
    best = select(best, r, is_allowed & (probabilities[r] > chance));
    chance = select(chance, probabilities[r], best == r);
    // This minimum has had its turn.
    row.earlier_gap[r] = select(row.earlier_gap[r], row.last_gap[r], probabilities[r] >= 0.0);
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
  var probabilities = Levels();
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
    probabilities = update_gaps(gaps_by_rank());
    found = false;
    for (var r = 0u; r < STATES; r++) {
      found |= probabilities[r] >= 0.0;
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
    try_hop(probabilities);
  }
  @if(BATH) {
    // The last step of a forecast is kept for looking ahead.
    row.foreseen = select(row.foreseen, 0u, row.foreseen == 1u);
  }
}
