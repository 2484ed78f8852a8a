// Brings each atom that can move back into the periodic cell. A polymer goes whole, by its centroid.
import constants::{AXES, PARAMETERS};
import settings::{cell_vector, reciprocal_vector, step_size};
import package::sample::walker::walker;

fn wrap() {
  for (var atom = 0u; atom < PARAMETERS / AXES; atom++) {
    for (var i = 0u; i < AXES; i++) {
      // The reciprocal vector of an axis that is not periodic is 0.
      var fraction = 0.0;
      for (var j = 0u; j < AXES; j++) {
        fraction += reciprocal_vector(i * AXES + j) * walker.position[atom * AXES + j];
      }
      let cells = select(0.0, floor(fraction), step_size(atom * AXES) > 0.0);
      for (var j = 0u; j < AXES; j++) {
        walker.position[atom * AXES + j] -= cells * cell_vector(i * AXES + j);
      }
    }
  }
}
