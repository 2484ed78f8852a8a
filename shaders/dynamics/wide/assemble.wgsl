// Builds a matrix from its constants and the elements. With `lit` it is dressed by the field: H − μ ε.
import arguments::{after, decomposition, lit, matrix, share};
import columns::{ELEMENTS_COLUMN, LAST_ELEMENTS_COLUMN};
import constants::{DIPOLE_CELLS, MATRIX_CELL, PARTS, STATES, TILES};
import package::dynamics::wide::field::field_after;
import package::ensemble::cells::{load_one, store};
import package::ensemble::data::four_data;
import package::lib::compensated::unknown_zero;

fn element(n: u32) -> f32 {
  @if(FIELD) return mix(load_one(LAST_ELEMENTS_COLUMN, n), load_one(ELEMENTS_COLUMN, n), share());
  @else return load_one(ELEMENTS_COLUMN, n);
}

// See `matrixCells` in src/tasks/dynamics/wide/model-data.ts.
fn matrix_cell(data: u32, at: u32) -> vec4f {
  var values = four_data(data / 4u + 2u * at);
  let elements = four_data(data / 4u + 2u * at + 1u);
  for (var k = 0u; k < 4u; k++) {
    if (elements[k] != 0.0) {
      values[k] += sign(elements[k]) * element(u32(abs(elements[k])) - 1u);
    }
  }
  return values;
}

// The rows that fill up the last tiles are left out, unless a field's substeps will read them.
fn cell_after(at: u32) -> u32 {
  const FILLED = PARTS * (4u * TILES - STATES);
  var next = at + 1u;
  @if(!FIELD) next += select(0u, FILLED, (at >= 2u * PARTS * TILES * (TILES - 1u)) & ((next + FILLED) % (4u * PARTS) == 0u));
  return next;
}

fn run_stage(part: u32) {
  let strength = lit() * field_after(after());
  for (var at = unknown_zero; at < 2u * PARTS * TILES * (TILES + 1u); at = cell_after(at)) {
    var values = matrix_cell(matrix(), at);
    @if(FIELD) values -= strength * matrix_cell(DIPOLE_CELLS, at);
    store(decomposition() + MATRIX_CELL + at, values);
  }
}
