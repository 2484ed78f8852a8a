// A periodic cell. Coordinates come in groups of CELL_AXES, one group for each atom.
import constants::{CELL_AXES, SHOWN_COORDINATES};
import settings::{cell_vector, reciprocal_vector};
import package::ensemble::row::row;

const CELL_ATOMS = SHOWN_COORDINATES / CELL_AXES;

fn wrap_into_cell() {
  for (var atom = 0u; atom < CELL_ATOMS; atom++) {
    let first = atom * CELL_AXES;
    for (var axis = 0u; axis < CELL_AXES; axis++) {
      // The reciprocal vector of an axis that is not periodic is 0.
      var fraction = 0.0;
      for (var k = 0u; k < CELL_AXES; k++) {
        fraction += reciprocal_vector(axis * CELL_AXES + k) * row.position[first + k];
      }
      for (var k = 0u; k < CELL_AXES; k++) {
        row.position[first + k] -= floor(fraction) * cell_vector(axis * CELL_AXES + k);
        @if(UNWRAPS) {
          row.cell_shift[first + k] += floor(fraction) * cell_vector(axis * CELL_AXES + k);
        }
      }
    }
  }
}
