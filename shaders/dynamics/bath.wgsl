// Harmonic modes that the states feel only through collective coordinates Q = Σ c x. To a method, each Q is one more
// coordinate, of inverse mass Σ c². Between its kicks the modes turn exactly.
//
// The modes stay in the table, which is slow to reach, and are visited once in FORECAST steps. Since they are linear,
// one visit gives Q and its momentum for all those steps; a kick then adds a response that the host has worked out.
// A mode is the pair (p, ω x), which turns by ω dt in a step.
import constants::{BATH_DATA, FORECAST, GROUPS, GROUP_MODES, OWN_COORDINATES};
import settings::{collective_mass, inverse_mass, momentum_response, position_response, timestep};
import package::dynamics::types::START_BATH;
import package::ensemble::data::four_data;
import package::ensemble::row::{pairs, record, row, row_index};
import package::ensemble::table::cell;
import package::lib::math::{complex_product, turn_by, turned};
import package::lib::random::{Stream, normals};

const LAST_FORECAST = FORECAST - 1u;

// Steps are taken in pairs, m + ½ before and after the middle of a forecast. They share a cosine and, but for its
// sign, a sine, which halves the work.
const STEP_PAIRS = FORECAST / 2u;
const LAST_PAIR = STEP_PAIRS - 1u;
alias StepPairs = array<vec2f, STEP_PAIRS>;

struct Mode {
  phase_point: vec2f,
  frequency: f32,
  coupling: f32,
  // (cos, sin) of the turn in m + ½ steps, and in (FORECAST + 1)/2 steps.
  turns: StepPairs,
  to_middle: vec2f,
}

// The sum and the difference of each pair.
fn paired_impulses(group: u32) -> StepPairs {
  var impulses = StepPairs();
  for (var m = 0u; m < STEP_PAIRS; m++) {
    let older = row.past_impulse[group * FORECAST + STEP_PAIRS + m];
    let newer = row.past_impulse[group * FORECAST + LAST_PAIR - m];
    impulses[m] = vec2f(older + newer, older - newer);
  }
  return impulses;
}

// ω, c, and the spreads of p and ω x at the start.
fn mode_data(index: u32) -> vec4f {
  return four_data(BATH_DATA / 4u + index);
}

// A mode, brought up to the row's step but for any kick since its last drift.
fn current_mode(index: u32, impulses: StepPairs) -> Mode {
  let given = mode_data(index);
  var mode = Mode(vec2f(), given.x, given.y, StepPairs(), vec2f());
  let angle = mode.frequency * timestep();
  mode.turns[0] = turned(vec2f(1.0, 0.0), turn_by(0.5 * angle));
  let step = complex_product(mode.turns[0], mode.turns[0]);
  var kicked = impulses[0] * mode.turns[0];
  for (var m = 1u; m < STEP_PAIRS; m++) {
    mode.turns[m] = complex_product(mode.turns[m - 1u], step);
    kicked += impulses[m] * mode.turns[m];
  }
  mode.to_middle = complex_product(mode.turns[LAST_PAIR], step);
  kicked = complex_product(kicked, mode.to_middle);
  mode.phase_point = turned(pairs[cell(index, row_index)], turn_by(f32(row.lag) * angle)) + mode.coupling * kicked;
  return mode;
}

// What the methods have given a collective coordinate since its last drift.
fn pending_impulse(group: u32) -> f32 {
  let k = OWN_COORDINATES + group;
  return (row.momentum[k] - row.drift_momentum[group]) + row.momentum_remainder[k];
}

// (x, p) of one mode.
fn mode_coordinates(group: u32, index: u32) -> vec2f {
  let mode = current_mode(index, paired_impulses(group));
  return vec2f(mode.phase_point.y / mode.frequency, mode.phase_point.x + mode.coupling * pending_impulse(group));
}

// `squares` is Σ (p², ω² x²). The row keeps the bath's energy less the kinetic energy of the collective coordinates.
fn set_hidden_energies(squares: vec2f) {
  var kinetic = 0.5 * squares.x;
  for (var group = 0u; group < GROUPS; group++) {
    kinetic -= 0.5 * inverse_mass(OWN_COORDINATES + group) * row.drift_momentum[group] * row.drift_momentum[group];
  }
  row.hidden_kinetic = kinetic;
  row.hidden_potential = 0.5 * squares.y;
}

// Between visits only the sum of the two hidden energies is exact. A measurement calls this for each.
fn update_hidden_energies() {
  var squares = vec2f();
  var index = 0u;
  for (var group = 0u; group < GROUPS; group++) {
    let impulses = paired_impulses(group);
    for (var done = 0u; done < GROUP_MODES; done++) {
      let z = current_mode(index, impulses).phase_point;
      squares += z * z;
      index++;
      if (index == (group + 1u) * GROUP_MODES) {
        break;
      }
    }
  }
  set_hidden_energies(squares);
}

fn set_forecast(group: u32, n: u32, motion: vec2f) {
  row.coming_momentum[group * FORECAST + n] = motion.x * collective_mass(group);
  row.coming_position[group * FORECAST + n] = motion.y;
  row.past_impulse[group * FORECAST + n] = 0.0;
}

fn visit_bath() {
  var squares = vec2f();
  var index = 0u;
  for (var group = 0u; group < GROUPS; group++) {
    let impulses = paired_impulses(group);
    // Of (Q̇, Q), in time from the middle.
    var even = StepPairs();
    var odd = StepPairs();
    for (var done = 0u; done < GROUP_MODES; done++) {
      let mode = current_mode(index, impulses);
      let z = mode.phase_point;
      pairs[cell(index, row_index)] = z;
      squares += z * z;
      let middle = mode.coupling * complex_product(z, mode.to_middle);
      let scaled = middle * (1.0 / mode.frequency);
      for (var m = 0u; m < STEP_PAIRS; m++) {
        even[m] += vec2f(middle.x, scaled.y) * mode.turns[m].x;
        odd[m] += vec2f(-middle.y, scaled.x) * mode.turns[m].y;
      }
      index++;
      if (index == (group + 1u) * GROUP_MODES) {
        break;
      }
    }
    for (var m = 0u; m < STEP_PAIRS; m++) {
      set_forecast(group, LAST_PAIR - m, even[m] - odd[m]);
      set_forecast(group, STEP_PAIRS + m, even[m] + odd[m]);
    }
  }
  set_hidden_energies(squares);
  row.lag = 0u;
  row.foreseen = FORECAST;
}

// One step's free motion, after the kicks so far.
fn flow_bath() {
  for (var group = 0u; group < GROUPS; group++) {
    let k = OWN_COORDINATES + group;
    let first = group * FORECAST;
    let impulse = pending_impulse(group);
    let momentum = row.coming_momentum[first] + impulse * momentum_response(first);
    row.position[k] = row.coming_position[first] + impulse * position_response(first);
    row.hidden_potential += 0.5 * inverse_mass(k) * (row.momentum[k] - momentum) * (row.momentum[k] + momentum);
    row.momentum[k] = momentum;
    row.momentum_remainder[k] = 0.0;
    row.drift_momentum[group] = momentum;
    for (var n = 1u; n < FORECAST; n++) {
      row.coming_momentum[first + n - 1u] = row.coming_momentum[first + n] + impulse * momentum_response(first + n);
      row.coming_position[first + n - 1u] = row.coming_position[first + n] + impulse * position_response(first + n);
      row.past_impulse[first + FORECAST - n] = row.past_impulse[first + LAST_FORECAST - n];
    }
    row.past_impulse[first] = impulse;
  }
  row.lag++;
  row.foreseen--;
}

fn place_bath(stream: Stream) {
  var squares = vec2f();
  var index = 0u;
  for (var group = 0u; group < GROUPS; group++) {
    var collective = vec2f();
    for (var done = 0u; done < GROUP_MODES; done++) {
      let given = mode_data(index);
      let z = normals(stream, START_BATH, index).xy * given.zw;
      pairs[cell(index, row_index)] = z;
      squares += z * z;
      collective += given.y * vec2f(z.x, z.y / given.x);
      index++;
      if (index == (group + 1u) * GROUP_MODES) {
        break;
      }
    }
    row.position[OWN_COORDINATES + group] = collective.y;
    row.momentum[OWN_COORDINATES + group] = collective.x * collective_mass(group);
    row.drift_momentum[group] = row.momentum[OWN_COORDINATES + group];
  }
  set_hidden_energies(squares);
}

// Records x (part 0) or p (part 1) of every mode.
fn record_modes(at: u32, part: u32, weight: f32) {
  var index = 0u;
  for (var group = 0u; group < GROUPS; group++) {
    for (var done = 0u; done < GROUP_MODES; done++) {
      record(at + index, weight * mode_coordinates(group, index)[part]);
      index++;
      if (index == (group + 1u) * GROUP_MODES) {
        break;
      }
    }
  }
}
