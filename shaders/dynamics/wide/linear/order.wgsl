// Levels are listed by block, then by energy. Each gets a cell: its energy, and its place in a vector.
import arguments::{blocks, decomposition};
import constants::{LEVELS_CELL, STATES};
import package::ensemble::cells::store;
import package::ensemble::data::four_data;

// Four states.
struct Keys {
  block: vec4f,
  energy: vec4f,
  place: vec4u,
}

fn keys_of(tile: u32, energies: vec4f) -> Keys {
  return Keys(four_data(blocks() / 4u + tile), energies, 4u * tile + vec4u(0u, 1u, 2u, 3u));
}

// For each of four states, how many of four others come before it.
fn ranks_among(own: Keys, others: Keys) -> vec4u {
  var ranks = vec4u();
  for (var r = 0u; r < 4u; r++) {
    let is_lower = select(vec4f(others.energy[r]) < own.energy, vec4u(others.place[r]) < own.place, vec4f(others.energy[r]) == own.energy);
    ranks += vec4u(select(vec4f(others.block[r]) < own.block, is_lower, vec4f(others.block[r]) == own.block));
  }
  return ranks;
}

fn list_levels(own: Keys, ranks: vec4u) {
  for (var r = 0u; r < 4u; r++) {
    if (ranks[r] < STATES) {
      store(decomposition() + LEVELS_CELL + ranks[r], vec4f(own.energy[r], f32(own.place[r]), 0.0, 0.0));
    }
  }
}
