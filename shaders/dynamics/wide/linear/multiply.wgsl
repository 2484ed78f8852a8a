// A matrix of the data, or its transpose, times a vector of each row. A part is 16 numbers of the result. Rows are
// stacked so that they share the fetches of the matrix.
import arguments::{matrix, result, source, source_cells};
import constants::{PADDED_COORDINATES, STACKED_ROWS};
import package::ensemble::cells::{load_layer, store_layer};
import package::ensemble::data::four_data;

const ROW_CELLS = PADDED_COORDINATES / 4u;

// Four of the matrix's rows, as columns.
fn block(rows: u32, columns: u32) -> mat4x4f {
  let at = matrix() / 4u + 4u * rows * ROW_CELLS + columns;
  return mat4x4f(four_data(at), four_data(at + ROW_CELLS), four_data(at + 2u * ROW_CELLS), four_data(at + 3u * ROW_CELLS));
}

fn run_stage(part: u32) {
  var sums = array<mat4x4f, STACKED_ROWS>();
  for (var at = 0u; at < source_cells(); at += 1u) {
    var inputs = array<vec4f, STACKED_ROWS>();
    for (var layer = 0u; layer < STACKED_ROWS; layer++) {
      inputs[layer] = load_layer(layer, source() + at);
    }
    for (var k = 0u; k < 4u; k++) {
      var factors = mat4x4f();
      @if(TRANSPOSED) factors = block(at, 4u * part + k);
      @else factors = transpose(block(4u * part + k, at));
      for (var layer = 0u; layer < STACKED_ROWS; layer++) {
        sums[layer][k] += factors * inputs[layer];
      }
    }
  }
  // The sums move past a fixed place: each store that is written out takes long to compile.
  for (var k = 0u; k < 4u; k += 1u) {
    for (var layer = 0u; layer < STACKED_ROWS; layer++) {
      store_layer(layer, result() + 4u * part + k, sums[layer][0]);
      sums[layer] = mat4x4f(sums[layer][1], sums[layer][2], sums[layer][3], vec4f());
    }
  }
}
