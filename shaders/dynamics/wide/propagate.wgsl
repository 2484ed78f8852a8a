// One substep of the row's vectors under the matrix that was last built: exp(−i H δ), by its Taylor series.
import arguments::{next_term, term};
import columns::{DECOMPOSITION_COLUMN, UNDEFINED_COLUMN, VECTORS_COLUMN};
import constants::{MATRIX_CELL, SUBSTEPS, TILES};
import settings::timestep;
import package::dynamics::wide::linear::matrix::{conjugate, entry, in_triangle, load_four};
import package::dynamics::wide::linear::vectors::{combination, load_tile, store_tile, times_entry, times_i};
import package::ensemble::cells::set_count;
import package::lib::compensated::unknown_zero;

const MOST_TERMS = 20u;

// Four rows of H y.
fn product(vectors: u32, down: u32) -> mat4x4f {
  let matrix = DECOMPOSITION_COLUMN + MATRIX_CELL;
  var sums = mat4x4f();
  for (var tile = unknown_zero; tile < TILES; tile += 1u) {
    let y = load_tile(vectors, tile);
    for (var r = 0u; r < 4u; r++) {
      let a = load_four(matrix, in_triangle(4u * max(down, tile) + r, min(down, tile)));
      if (tile <= down) {
        sums[r] += combination(a, y);
      } else {
        for (var k = 0u; k < 4u; k++) {
          sums[k] += times_entry(entry(conjugate(a), k), y[r]);
        }
      }
    }
  }
  return sums;
}

fn run_stage(part: u32) {
  for (var tile = unknown_zero; tile < TILES; tile += 1u) {
    store_tile(term(), tile, load_tile(VECTORS_COLUMN, tile));
  }
  var places = vec2u(term(), next_term());
  var size = 1.0;
  for (var order = 1u; (order <= MOST_TERMS) & (size > 1e-14); order += 1u) {
    size = 0.0;
    for (var tile = unknown_zero; tile < TILES; tile += 1u) {
      var added = product(places.x, tile);
      for (var r = 0u; r < 4u; r++) {
        added[r] = -timestep() / f32(SUBSTEPS * order) * times_i(added[r]);
        size += dot(added[r], added[r]);
      }
      store_tile(places.y, tile, added);
      store_tile(VECTORS_COLUMN, tile, load_tile(VECTORS_COLUMN, tile) + added);
    }
    places = places.yx;
  }
  if (size > 1e-10) {
    set_count(UNDEFINED_COLUMN, 1u);
  }
}
