import arguments::decomposition;
import constants::{DIAGONAL_CELL, TILES};
import package::dynamics::wide::linear::order::{Keys, keys_of, list_levels, ranks_among};
import package::ensemble::cells::load;
import package::lib::compensated::unknown_zero;

fn stored_keys(tile: u32) -> Keys {
  return keys_of(tile, load(decomposition() + DIAGONAL_CELL + tile));
}

fn run_stage(part: u32) {
  for (var tile = unknown_zero; tile < TILES; tile += 1u) {
    let own = stored_keys(tile);
    var ranks = vec4u();
    for (var other = unknown_zero;;) {
      ranks += ranks_among(own, stored_keys(other));
      other += 1u;
      if (other >= TILES) {
        break;
      }
    }
    list_levels(own, ranks);
  }
}
