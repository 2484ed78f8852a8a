// Fewest switches (Tully, J. Chem. Phys. 93, 1061, 1990): when a hop is due, and where to. See docs/methods/fssh.md.
import constants::{FAILED, GIVEN_THRESHOLDS, ROUND_STEPS, STATES};
import integrator::{begin_step, end_step, start_integrator};
import model::model_potential;
import settings::{forcing_gap, given_margin, timestep};
import package::dynamics::amplitudes::Transfer;
import package::dynamics::methods::parts::decoherence::{damp_inactive, decohere_after_attempt};
import package::dynamics::methods::parts::hop::{absorb, attempt_hop, rescaling_direction};
import package::dynamics::start::{Start, draw_start, drawn_surface, start_pure};
import package::dynamics::trajectory::can_step;
import package::dynamics::types::{EACH_ATTEMPT, EACH_STEP};
import package::ensemble::row::{row, row_stream};
import package::lib::levels::{Levels, drawn_from, pick, state_of_rank, total};
import package::lib::math::one_minus_exp;
import package::lib::matrix::{Matrix, combined};
import package::lib::random::uniforms;

// The population that an exchange moved from the active state to each other one, where it is positive.
fn outflow(exchange: Matrix) -> Levels {
  var flow = Levels();
  for (var i = 0u; i < STATES; i++) {
    for (var j = i + 1u; j < STATES; j++) {
      flow[j] = select(flow[j], max(exchange[i * STATES + j], 0.0), row.active_state == i);
      flow[i] = select(flow[i], max(-exchange[i * STATES + j], 0.0), row.active_state == j);
    }
  }
  return flow;
}

// For a threshold ζ the row keeps (chance of no attempt so far) / (1 − ζ) − 1, which turns negative when the attempt
// is due, and which f32 resolves however small ζ is.
fn margin_of(threshold: f32) -> f32 {
  return threshold / (1.0 - threshold);
}

fn set_threshold(drawn: f32) {
  row.hop_margin = margin_of(drawn);
  for (var n = 0u; n < GIVEN_THRESHOLDS; n++) {
    row.hop_margin = select(row.hop_margin, given_margin(n), n == row.hops + row.frustrated_hops);
  }
}

// Whether the last step calls for a hop.
struct HopCheck {
  due: bool,
  flow: Levels,
  transfer: Transfer,
}

fn is_forced() -> bool {
  var forced = false;
  @if(FORCES_HOPS) {
    let lowest = state_of_rank(row.energy, 0u);
    let gap = pick(row.energy, state_of_rank(row.energy, 1u)) - pick(row.energy, lowest);
    forced = (gap < forcing_gap()) & (row.active_state != lowest);
  }
  return forced;
}

fn check_for_hop(transfer: Transfer) -> HopCheck {
  let flow = outflow(transfer.exchange);
  // The division need not wait for the flow.
  var probability = total(flow) * (1.0 / max(pick(transfer.population, row.active_state), 1e-30));
  @if(POISSON) {
    probability = one_minus_exp(probability);
  }
  @if(NEVER_HOPS) {
    probability = 0.0;
  }
  var due = false;
  @if(CUMULATIVE) {
    row.hop_margin -= probability * (1.0 + row.hop_margin);
    due = row.hop_margin < 0.0;
  } @else {
    due = uniforms(row_stream(), EACH_STEP, row.step).x < probability;
  }
  return HopCheck(due | is_forced(), flow, transfer);
}

// Steps until a hop is due or the round is over. llvmpipe runs both sides of every branch, so a hop inside the loop
// would be paid for at every step.
fn step_until_due() -> HopCheck {
  var check = HopCheck();
  for (var n = 0u; n < ROUND_STEPS + 1u; n++) {
    let ends = check.due | !can_step() | (n == ROUND_STEPS);
    @if(!SPECULATES) if (ends) {
      break;
    }
    // In a narrow row, each step is begun before the last one's check for a hop is used, and undone if that ends the
    // round. A CPU can then overlap the two chains of arithmetic instead of waiting for each in turn.
    let last = row;
    let half = begin_step();
    @if(SPECULATES) if (ends) {
      row = last;
      break;
    }
    check = check_for_hop(end_step(half));
    @if(DAMPS) {
      damp_inactive(select(timestep(), 0.0, check.due));
    }
  }
  check.due &= row.status != FAILED;
  return check;
}

// For this attempt: a uniform number for the threshold of the next, one for the target and one for the cause.
fn attempt_numbers() -> vec4f {
  return uniforms(row_stream(), EACH_ATTEMPT, row.hops + row.frustrated_hops + 1u);
}

fn hop_target(check: HopCheck, uniform_number: f32) -> u32 {
  return select(drawn_from(check.flow, uniform_number), state_of_rank(row.energy, 0u), is_forced());
}

// Carries out an attempt, with the decoherence that follows it.
fn hop_to(to: u32, transfer: Transfer, uniform_number: f32) {
  let tape = model_potential(row.position).tape;
  var by_field = false;
  @if(FIELD) {
    // The cause is drawn in proportion to the flows that are positive.
    let driven = pick(outflow(transfer.field_exchange), to);
    let kinetic = pick(outflow(combined(1.0, transfer.exchange, -1.0, transfer.field_exchange)), to);
    by_field = (uniform_number * (driven + kinetic) < driven) & !is_forced();
    if (by_field) {
      absorb(to, tape);
    }
  }
  var accepted = true;
  if (!by_field) {
    accepted = attempt_hop(to, rescaling_direction(to, transfer.mixing, tape), tape);
  }
  @if(DECOHERES) {
    decohere_after_attempt(accepted);
  }
}

// Starts the amplitudes and the active state.
fn draw_switching_start() -> Start {
  let start = draw_start();
  start_pure(start);
  row.active_state = drawn_surface(start);
  set_threshold(uniforms(row_stream(), EACH_ATTEMPT, 0u).x);
  start_integrator(start.tape);
  return start;
}
