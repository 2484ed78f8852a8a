// A matrix of the data, or its transpose, times a vector of each row. A part is 16 numbers of the result. Rows are
// stacked so that they share the fetches of the matrix.
import arguments::{is_transposed, matrix, result, source, source_cells};
import constants::{PADDED_COORDINATES, STACKED_ROWS};
import package::ensemble::cells::{load_layer, store_layer};
import package::ensemble::data::four_data;
import package::lib::compensated::unknown_zero;

const ROW_CELLS = PADDED_COORDINATES / 4u;

// What takes a cell of the source to one of the result. Both ways share this code, which is slow to compile.
fn block(to: u32, origin: u32) -> mat4x4f {
  let is_turned = is_transposed() != 0u;
  let at = matrix() / 4u + select(4u * to * ROW_CELLS + origin, 4u * origin * ROW_CELLS + to, is_turned);
  let rows = mat4x4f(four_data(at), four_data(at + ROW_CELLS), four_data(at + 2u * ROW_CELLS), four_data(at + 3u * ROW_CELLS));
  var factors = transpose(rows);
  for (var k = 0u; k < 4u; k++) {
    factors[k] = select(factors[k], rows[k], is_turned);
  }
  return factors;
}

fn run_stage(part: u32) {
  var sums = array<mat4x4f, STACKED_ROWS>();
  for (var at = 0u;;) {
    var inputs = array<vec4f, STACKED_ROWS>();
    for (var layer = 0u; layer < STACKED_ROWS; layer++) {
      inputs[layer] = load_layer(layer, source() + at);
    }
    for (var k = 0u; k < 4u; k++) {
      let factors = block(4u * part + k, at);
      for (var layer = 0u; layer < STACKED_ROWS; layer++) {
        sums[layer][k] += factors * inputs[layer];
      }
    }
    at += 1u;
    if (at >= source_cells()) {
      break;
    }
  }
  // The sums move past a fixed place: each store that is written out takes long to compile.
  for (var k = unknown_zero; k < 4u; k += 1u) {
    for (var layer = 0u; layer < STACKED_ROWS; layer++) {
      store_layer(layer, result() + 4u * part + k, sums[layer][0]);
      sums[layer] = mat4x4f(sums[layer][1], sums[layer][2], sums[layer][3], vec4f());
    }
  }
}
