// Fewest switches (Tully, J. Chem. Phys. 93, 1061, 1990): when a hop is due, and where to. See docs/methods/fssh.md.

// Active state on the diagonal, amplitudes off it (Landry, Falk and Subotnik, J. Chem. Phys. 139, 211101, 2013).
fn estimator() -> Hermitian {
  var rho = amplitude_density(amplitudes(), 1.0, 0.0);
  for (var i = 0u; i < STATES; i++) {
    rho.real[i * STATES + i] = f32(i == row.active_state);
  }
  return rho;
}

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

// 1 − exp(−x), which for a small x would cancel.
fn poisson(x: f32) -> f32 {
  return select(1.0 - exp(-x), x * (1.0 - x * (0.5 - x * (1.0 / 6.0 - x / 24.0))), x < 0.05);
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

// The last step's verdict on hopping.
struct Verdict {
  due: bool,
  flow: Levels,
  transfer: Transfer,
}

fn is_forced() -> bool {
  var forced = false;
  if (FORCES_HOPS) {
    let lowest = state_of_rank(row.energy, 0u);
    let gap = pick(row.energy, state_of_rank(row.energy, 1u)) - pick(row.energy, lowest);
    forced = (gap < forcing_gap()) & (row.active_state != lowest);
  }
  return forced;
}

fn judge(transfer: Transfer) -> Verdict {
  let flow = outflow(transfer.exchange);
  // The division need not wait for the flow.
  var probability = total(flow) * (1.0 / max(pick(transfer.population, row.active_state), 1e-30));
  if (POISSON) {
    probability = poisson(probability);
  }
  var due = false;
  if (CUMULATIVE) {
    row.hop_margin -= probability * (1.0 + row.hop_margin);
    due = row.hop_margin < 0.0;
  } else {
    due = uniforms(row_stream(), EACH_STEP, row.step).x < probability;
  }
  return Verdict(due | is_forced(), flow, transfer);
}

// Steps until a hop is due or the round is over. llvmpipe runs both sides of every branch, so a hop inside the loop
// would be paid for at every step.
fn step_until_due() -> Verdict {
  var verdict = Verdict();
  for (var n = 0u; n < ROUND_STEPS + 1u; n++) {
    let ends = verdict.due | !can_step() | (n == ROUND_STEPS);
    if (!EAGER) {
      if (ends) {
        break;
      }
    }
    // In a narrow row, each step is begun before the verdict on the last one is used, and undone if that ends the
    // round. A CPU can then overlap the two chains of arithmetic instead of waiting for each in turn.
    let last = row;
    let half = begin_step();
    if (EAGER) {
      if (ends) {
        row = last;
        break;
      }
    }
    verdict = judge(end_step(half));
    if (DAMPS) {
      damp_inactive(select(timestep(), 0.0, verdict.due));
    }
  }
  verdict.due &= row.status != FAILED;
  return verdict;
}

// For this attempt: a uniform number for the threshold of the next, one for the target and one for the cause.
fn attempt_numbers() -> vec4f {
  return uniforms(row_stream(), EACH_ATTEMPT, row.hops + row.frustrated_hops + 1u);
}

fn hop_target(verdict: Verdict, uniform_number: f32) -> u32 {
  return select(drawn_from(verdict.flow, uniform_number), state_of_rank(row.energy, 0u), is_forced());
}

// Carries out an attempt, with the decoherence that follows it.
fn hop_to(to: u32, transfer: Transfer, uniform_number: f32) {
  let tape = model_potential(row.position).tape;
  var by_field = false;
  if (FIELD) {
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
  if (DECOHERES) {
    decohere_after_attempt(accepted);
  }
}

// Starts the amplitudes and the active state.
fn place_switching_trajectory() -> Start {
  let start = place_trajectory();
  start_pure(start);
  row.active_state = drawn_surface(start);
  set_threshold(uniforms(row_stream(), EACH_ATTEMPT, 0u).x);
  return start;
}
