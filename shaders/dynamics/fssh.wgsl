// Fewest-switches surface hopping (Tully, J. Chem. Phys. 93, 1061, 1990). The equations are in docs/methods.md.

// Purposes of random numbers.
const EACH_ATTEMPT = 1u;
const EACH_STEP = 2u;

// The population that a step moved from the active state to each other one, where it is positive.
fn outflow(transfer: Transfer) -> Levels {
  var flow = Levels();
  for (var i = 0u; i < STATES; i++) {
    for (var j = i + 1u; j < STATES; j++) {
      let i_to_j = transfer.mixing[j * STATES + i] * dot(transfer.after[j], transfer.before[i])
        - transfer.mixing[i * STATES + j] * dot(transfer.after[i], transfer.before[j]);
      flow[j] = select(flow[j], max(i_to_j, 0.0), row.active_state == i);
      flow[i] = select(flow[i], max(-i_to_j, 0.0), row.active_state == j);
    }
  }
  return flow;
}

fn total(flow: Levels) -> f32 {
  var sum = flow[0];
  for (var i = 1u; i < STATES; i++) {
    sum += flow[i];
  }
  return sum;
}

// Picks a state in proportion to its flow.
fn hop_target(flow: Levels, uniform_number: f32) -> u32 {
  var left = uniform_number * total(flow);
  var to = row.active_state;
  for (var i = 0u; i < STATES; i++) {
    to = select(to, i, (flow[i] > 0.0) & (left >= 0.0));
    left -= flow[i];
  }
  return to;
}

// Sets the threshold ζ for the next attempt. The row keeps (chance of no attempt so far) / (1 − ζ) − 1, which
// turns negative when the attempt is due, and which f32 resolves however small ζ is.
fn set_threshold(drawn: f32) {
  row.hop_margin = drawn / (1.0 - drawn);
  for (var n = 0u; n < GIVEN_THRESHOLDS; n++) {
    row.hop_margin = select(row.hop_margin, given_margin(n), n == row.hops + row.frustrated_hops);
  }
}

fn is_attempt_due(probability: f32) -> bool {
  if (CUMULATIVE) {
    row.hop_margin -= probability * (1.0 + row.hop_margin);
    return row.hop_margin < 0.0;
  }
  return uniforms(row_stream(), EACH_STEP, row.step).x < probability;
}

fn start_row() {
  let sound = place_trajectory();
  for (var i = 0u; i < STATES; i++) {
    row.active_state = select(row.active_state, i, row.real[i] == 1.0);
  }
  set_threshold(uniforms(row_stream(), EACH_ATTEMPT, 0u).x);
  launch_trajectory(sound);
}

// A round ends at an attempt to hop. llvmpipe runs both sides of every branch, so a hop inside the loop would be
// paid for at every step.
fn advance_row() {
  var flow = Levels();
  var mixing = Matrix();
  var due = false;
  for (var n = 0u; n < ROUND_STEPS + 1u; n++) {
    // Each step is begun before the verdict on the last one is used, and undone if that ends the round. A CPU can
    // then overlap the two chains of arithmetic instead of waiting for each in turn.
    let ends = due | !is_behind() | (n == ROUND_STEPS);
    let last = row;
    let arrival = begin_step();
    if (ends) {
      row = last;
      break;
    }
    let transfer = end_step(arrival);
    flow = outflow(transfer);
    mixing = transfer.mixing;
    // The division need not wait for the flow.
    let per_population = 1.0 / max(pick(populations(transfer.before), row.active_state), 1e-30);
    due = is_attempt_due(total(flow) * per_population);
  }
  if (due & (row.status != FAILED)) {
    let drawn = uniforms(row_stream(), EACH_ATTEMPT, row.hops + row.frustrated_hops + 1u);
    attempt_hop(hop_target(flow, drawn.y), mixing);
    set_threshold(drawn.x);
  }
}
