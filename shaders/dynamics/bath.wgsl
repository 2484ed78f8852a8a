// Harmonic modes that the states feel only through collective coordinates Q = Σ c x. To a method, each Q is one more
// coordinate, of inverse mass Σ c². Between its kicks the modes turn exactly.
//
// The modes stay in the table, which is slow to reach, and are visited once in FORECAST steps. Since they are linear,
// one visit gives Q and its momentum for all those steps; a kick then adds a response that the host has worked out.
// A mode is the pair (p, ω x), which turns by ω dt in a step.

const LAST_FORECAST = FORECAST - 1u;

// Element n is (cos, sin) of n + 1 steps' turn.
alias Turns = array<vec2f, FORECAST>;

fn complex_product(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

struct Mode {
  phase_point: vec2f,
  frequency: f32,
  coupling: f32,
  turns: Turns,
}

// ω, c, and the spreads of p and ω x at the start.
fn mode_data(index: u32) -> vec4f {
  return four_data(BATH_DATA / 4u + index);
}

// Mode `index`, of group `group`, brought up to the row's step but for any kick since its last drift.
fn current_mode(group: u32, index: u32) -> Mode {
  let given = mode_data(index);
  var mode = Mode(vec2f(), given.x, given.y, Turns());
  let angle = mode.frequency * timestep();
  mode.turns[0] = turned(vec2f(1.0, 0.0), turn_by(angle));
  for (var n = 1u; n < FORECAST; n++) {
    mode.turns[n] = complex_product(mode.turns[n / 2u], mode.turns[(n - 1u) / 2u]);
  }
  var kicked = vec2f();
  for (var n = 0u; n < FORECAST; n++) {
    kicked += row.past_impulse[group * FORECAST + n] * mode.turns[n];
  }
  let stored = vec2u(table[cell(MODE_MOMENTUM_COLUMN + index, row_index)], table[cell(MODE_DISPLACEMENT_COLUMN + index, row_index)]);
  mode.phase_point = turned(bitcast<vec2f>(stored), turn_by(f32(row.lag) * angle)) + mode.coupling * kicked;
  return mode;
}

fn store_mode(index: u32, phase_point: vec2f) {
  table[cell(MODE_MOMENTUM_COLUMN + index, row_index)] = bitcast<u32>(phase_point.x);
  table[cell(MODE_DISPLACEMENT_COLUMN + index, row_index)] = bitcast<u32>(phase_point.y);
}

// What the methods have given a collective coordinate since its last drift.
fn pending_impulse(group: u32) -> f32 {
  let k = OWN_COORDINATES + group;
  return (row.momentum[k] - row.drift_momentum[group]) + row.momentum_remainder[k];
}

// (x, p) of one mode.
fn mode_coordinates(group: u32, index: u32) -> vec2f {
  let mode = current_mode(group, index);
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
    for (var done = 0u; done < GROUP_MODES; done++) {
      let z = current_mode(group, index).phase_point;
      squares += z * z;
      index++;
      if (index == (group + 1u) * GROUP_MODES) {
        break;
      }
    }
  }
  set_hidden_energies(squares);
}

fn visit_bath() {
  var squares = vec2f();
  var index = 0u;
  for (var group = 0u; group < GROUPS; group++) {
    var forecast = Turns();
    for (var done = 0u; done < GROUP_MODES; done++) {
      let mode = current_mode(group, index);
      let z = mode.phase_point;
      store_mode(index, z);
      squares += z * z;
      let of_velocity = mode.coupling * z;
      let of_position = of_velocity / mode.frequency;
      for (var n = 0u; n < FORECAST; n++) {
        let turn = mode.turns[n];
        forecast[n] += vec2f(of_velocity.x * turn.x - of_velocity.y * turn.y, dot(of_position, turn.yx));
      }
      index++;
      if (index == (group + 1u) * GROUP_MODES) {
        break;
      }
    }
    for (var n = 0u; n < FORECAST; n++) {
      row.coming_momentum[group * FORECAST + n] = forecast[n].x * collective_mass(group);
      row.coming_position[group * FORECAST + n] = forecast[n].y;
      row.past_impulse[group * FORECAST + n] = 0.0;
    }
  }
  set_hidden_energies(squares);
  row.lag = 0u;
  row.foreseen = FORECAST;
}

// One step's free motion, after the kicks so far.
fn flow_bath() {
  for (var group = 0u; group < GROUPS; group++) {
    const k = OWN_COORDINATES + group;
    const first = group * FORECAST;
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
      store_mode(index, z);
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
fn record_modes(at: u32, part: u32) {
  var index = 0u;
  for (var group = 0u; group < GROUPS; group++) {
    for (var done = 0u; done < GROUP_MODES; done++) {
      record(at + index, seen.weight * mode_coordinates(group, index)[part]);
      index++;
      if (index == (group + 1u) * GROUP_MODES) {
        break;
      }
    }
  }
}
