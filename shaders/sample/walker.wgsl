// The walker whose turn it is, with all that a sampler needs to move it.
import columns::{ACCEPTED_COLUMN, TRIED_COLUMN};
import constants::{HALVES, REPLICAS, TALLIES};
import settings::tempering_power;
import package::ensemble::row::{row, row_index};
import package::ensemble::table::{cell, table};
import package::sample::state::{IMPOSSIBLE, State};

const SLOTS = HALVES * REPLICAS;

struct Walker {
  position: State,
  // Not tempered, and without a polymer's springs. IMPOSSIBLE until the walker's first step has found it.
  log_density: f32,
}

var<private> walker: Walker;
var<private> slot: u32;
var<private> rung: u32;
// Uniform numbers for one move. The first decides it, the third decides a swap, and the others are the sampler's.
var<private> chances: vec4f;
// The counts of the walker's own moves in this step: tried, and accepted.
var<private> moves: vec2u;

fn read_cell(column: u32) -> f32 {
  return bitcast<f32>(table[cell(column, row_index)]);
}

fn write_cell(column: u32, value: f32) {
  table[cell(column, row_index)] = bitcast<u32>(value);
}

// The power to which a rung raises the density.
fn power_of_rung(which: u32) -> f32 {
  var value = 1.0;
  for (var r = 1u; r < REPLICAS; r++) {
    value = select(value, tempering_power(r), r == which);
  }
  return value;
}

// A walker's first step goes nowhere, and only finds its density.
fn has_density() -> bool {
  return row.step >= SLOTS;
}

fn add_to_tally(which: u32, counts: vec2u) {
  let at = slot * TALLIES + which;
  table[cell(TRIED_COLUMN + at, row_index)] += counts.x;
  table[cell(ACCEPTED_COLUMN + at, row_index)] += counts.y;
}

fn tally(which: u32, tried: bool, accepted: bool) {
  add_to_tally(which, vec2u(u32(tried), u32(tried & accepted)));
}

fn count_move(tried: bool, accepted: bool) {
  moves += vec2u(u32(tried), u32(tried & accepted));
}

fn passes(log_ratio: f32, chance: f32) -> bool {
  // Near 1 the built-in logarithm is too rough to promise that a ratio of 1 passes.
  return (log_ratio >= 0.0) | (log(chance) < log_ratio);
}

// The Metropolis-Hastings test. `bias` is the logarithm of every other factor in the ratio.
fn metropolis_test(proposal: Walker, bias: f32, chance: f32) -> bool {
  let gain = power_of_rung(rung) * (proposal.log_density - walker.log_density);
  let accepted = (proposal.log_density > IMPOSSIBLE) & passes(gain + bias, chance);
  if (accepted) {
    walker = proposal;
  }
  return accepted;
}
