// A row's own amplitudes. They stay in the table, since there may be hundreds.

fn stored(column: u32, state: u32) -> vec2f {
  let at = cell(column + 2u * state, row_index);
  return bitcast<vec2f>(vec2u(table[at], table[at + dispatch.rows]));
}

fn store(column: u32, state: u32, c: vec2f) {
  let at = cell(column + 2u * state, row_index);
  table[at] = bitcast<u32>(c.x);
  table[at + dispatch.rows] = bitcast<u32>(c.y);
}

fn amplitude(state: u32) -> vec2f {
  return stored(AMPLITUDES_COLUMN, state);
}

fn previous(state: u32) -> vec2f {
  return stored(PREVIOUS_COLUMN, state);
}

fn population(state: u32) -> f32 {
  let c = amplitude(state);
  return dot(c, c);
}

// c ← U c. It restores the norm, which a rounded U would change in the same direction on every lap of the series.
fn propagate() {
  var norm = 0.0;
  for (var j = 0u; j < CAPACITY; j++) {
    if (j == states()) {
      break;
    }
    let c = amplitude(j);
    norm += dot(c, c);
    store(PREVIOUS_COLUMN, j, c);
  }
  for (var i = 0u; i < CAPACITY; i++) {
    if (i == states()) {
      break;
    }
    var sum = vec2f();
    for (var j = 0u; j < CAPACITY; j++) {
      if (j == states()) {
        break;
      }
      sum += complex_product(propagator(i, j), previous(j));
    }
    store(AMPLITUDES_COLUMN, i, sum / sqrt(norm));
  }
}

// Gives `state` the real amplitude `own`, and scales the others.
fn reset(is_wanted: bool, state: u32, own: f32, others: f32) {
  for (var j = 0u; j < CAPACITY; j++) {
    if ((j == states()) | !is_wanted) {
      break;
    }
    store(AMPLITUDES_COLUMN, j, select(others * amplitude(j), vec2f(own, 0.0), j == state));
  }
}
