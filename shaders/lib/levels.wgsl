// One number for each state.
// Arrays are indexed only by loop counters, which unrolling turns into constants: an index known only at run time
// would move the array from registers to memory. For the same reason, `pick` selects instead of indexing.
import constants::STATES;

alias Levels = array<f32, STATES>;

fn pick(levels: Levels, state: u32) -> f32 {
  var value = levels[0];
  for (var i = 1u; i < STATES; i++) {
    value = select(value, levels[i], i == state);
  }
  return value;
}

// The number of levels below `state`. Equal levels keep their order.
fn rank(levels: Levels, state: u32) -> u32 {
  let own = pick(levels, state);
  var below = 0u;
  for (var i = 0u; i < STATES; i++) {
    below += u32((levels[i] < own) | ((levels[i] == own) & (i < state)));
  }
  return below;
}

fn state_of_rank(levels: Levels, wanted: u32) -> u32 {
  var state = 0u;
  for (var i = 1u; i < STATES; i++) {
    state = select(state, i, rank(levels, i) == wanted);
  }
  return state;
}

fn total(levels: Levels) -> f32 {
  var sum = levels[0];
  for (var i = 1u; i < STATES; i++) {
    sum += levels[i];
  }
  return sum;
}

// Picks a state in proportion to its share.
fn drawn_from(shares: Levels, uniform_number: f32) -> u32 {
  var left = uniform_number * total(shares);
  var state = 0u;
  for (var i = 0u; i < STATES; i++) {
    state = select(state, i, (shares[i] > 0.0) & (left >= 0.0));
    left -= shares[i];
  }
  return state;
}

// Whether rounding could put two levels in the wrong order. The rule is that of src/numerics/degeneracy.ts.
fn is_degenerate(level: f32, other: f32) -> bool {
  return abs(other - level) <= max(2e-6 * abs(level), 1e-17);
}

// 1 / (level − other), or 0 if they are degenerate.
fn inverse_gap(level: f32, other: f32) -> f32 {
  let degenerate = is_degenerate(level, other);
  return select(1.0, 0.0, degenerate) / select(level - other, 1.0, degenerate);
}

fn has_degenerate_partner(energy: Levels, state: u32) -> bool {
  var found = false;
  for (var j = 0u; j < STATES; j++) {
    found |= (j != state) & is_degenerate(pick(energy, state), energy[j]);
  }
  return found;
}
