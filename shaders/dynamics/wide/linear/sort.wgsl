import arguments::decomposition;
import constants::{DIAGONAL_CELL, TILES};
import package::dynamics::wide::linear::order::{keys, list_levels, ranks_among};
import package::ensemble::cells::load;

fn keys_of(tile: u32) -> mat2x4f {
  return keys(load(decomposition() + DIAGONAL_CELL + tile), tile);
}

fn run_stage(part: u32) {
  for (var tile = 0u; tile < TILES; tile += 1u) {
    let own = keys_of(tile);
    var ranks = vec4u();
    for (var other = 0u; other < TILES; other += 1u) {
      ranks += ranks_among(own, tile, keys_of(other), other);
    }
    list_levels(own[0], tile, ranks);
  }
}
