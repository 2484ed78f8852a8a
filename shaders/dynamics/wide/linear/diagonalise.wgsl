// The levels of the tridiagonal matrix. Its rotations are kept in place of eigenvectors, in groups of four sweeps of
// one length: for each tile, a cell for each sweep. The summary gets the counts of groups and of their cells.
import arguments::decomposition;
import columns::UNDEFINED_COLUMN;
import constants::{
  DIAGONAL_CELL, LENGTHS_CELL, MATRIX_CELL, MOST_SWEEPS, OFF_DIAGONAL_CELL, ROTATION_CELLS, SUMMARY_CELL, TILES,
};
import package::dynamics::wide::linear::sweep::{Corner, begin_sweep, rotate, see};
import package::ensemble::cells::{load, set_count, store};
import package::lib::compensated::unknown_zero;

// The diagonal, and each state's coupling to the one before. A tile of zeros follows the last.
fn entries(tile: u32) -> mat2x4f {
  return mat2x4f(load(decomposition() + DIAGONAL_CELL + tile), load(decomposition() + OFF_DIAGONAL_CELL + tile));
}

fn sweep_once(last: Corner, size: f32, tiles: u32, rotations: u32) -> Corner {
  var corner = Corner();
  var own = entries(0u);
  var sweep = begin_sweep(last, size, own[0].x);
  for (var tile = 0u;;) {
    let next = entries(tile + 1u);
    let ahead = mat2x4f(vec4f(own[0].yzw, next[0].x), vec4f(own[1].yzw, next[1].x));
    var tangents = vec4f();
    for (var r = 0u; r < 4u; r++) {
      let rotated = rotate(&sweep, own[0][r], ahead[0][r], ahead[1][r]);
      own[0][r] = rotated.diagonal;
      own[1][r] = rotated.coupling;
      tangents[r] = rotated.tangent;
      see(&corner, 4u * tile + r, rotated.diagonal, rotated.coupling);
    }
    store(decomposition() + DIAGONAL_CELL + tile, own[0]);
    store(decomposition() + OFF_DIAGONAL_CELL + tile, own[1]);
    store(rotations + 4u * tile, tangents);
    own = next;
    tile += 1u;
    if (tile >= tiles) {
      break;
    }
  }
  return corner;
}

fn run_stage(part: u32) {
  var corner = Corner();
  var size = 0.0;
  for (var tile = unknown_zero; tile < TILES; tile += 1u) {
    let own = entries(tile);
    for (var r = 0u; r < 4u; r++) {
      size = max(size, abs(own[0][r]) + abs(own[1][r]));
      see(&corner, 4u * tile + r, own[0][r], own[1][r]);
    }
  }
  var groups = 0u;
  var used = 0u;
  while ((corner.state > 0u) & (groups < MOST_SWEEPS / 4u) & (used + corner.state + 4u <= ROTATION_CELLS)) {
    let tiles = corner.state / 4u + 1u;
    for (var sweep = unknown_zero;;) {
      corner = sweep_once(corner, size, tiles, decomposition() + MATRIX_CELL + used + sweep);
      sweep += 1u;
      if (sweep >= 4u) {
        break;
      }
    }
    store(decomposition() + LENGTHS_CELL + groups, vec4f(f32(tiles)));
    groups += 1u;
    used += 4u * tiles;
  }
  store(decomposition() + SUMMARY_CELL, vec4f(f32(groups), f32(used), 0.0, 0.0));
  if (corner.state > 0u) {
    set_count(UNDEFINED_COLUMN, 1u);
  }
}
