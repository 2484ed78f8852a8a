// Levels are listed by block, then by energy. Each has a cell: its energy, and its place in a vector.
import arguments::{blocks, decomposition};
import constants::{LEVELS_CELL, STATES};
import package::ensemble::cells::store;
import package::ensemble::data::four_data;

// The energies of four states, and their blocks.
fn keys(energies: vec4f, tile: u32) -> mat2x4f {
  return mat2x4f(energies, four_data(blocks() / 4u + tile));
}

// For each of four states, how many of four others come before it.
fn ranks_among(own: mat2x4f, tile: u32, others: mat2x4f, other_tile: u32) -> vec4u {
  var ranks = vec4u();
  for (var r = 0u; r < 4u; r++) {
    let is_earlier = vec4u(4u * other_tile + r) < 4u * tile + vec4u(0u, 1u, 2u, 3u);
    let is_lower = select(vec4f(others[0][r]) < own[0], is_earlier, vec4f(others[0][r]) == own[0]);
    ranks += vec4u(select(vec4f(others[1][r]) < own[1], is_lower, vec4f(others[1][r]) == own[1]));
  }
  return ranks;
}

fn list_levels(energies: vec4f, tile: u32, ranks: vec4u) {
  for (var r = 0u; r < 4u; r++) {
    if (ranks[r] < STATES) {
      store(decomposition() + LEVELS_CELL + ranks[r], vec4f(energies[r], f32(4u * tile + r), 0.0, 0.0));
    }
  }
}
