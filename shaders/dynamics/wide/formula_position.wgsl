import columns::DISPLACEMENT_COLUMN;
import constants::COORDINATES;
import package::dynamics::wide::nuclei::COORDINATE_CELLS;
import package::ensemble::cells::load;

// For a model of formulas, which takes all its coordinates at once.
fn whole_position() -> array<f32, COORDINATES> {
  var cells = array<vec4f, COORDINATE_CELLS>();
  for (var at = 0u; at < COORDINATE_CELLS; at++) {
    cells[at] = load(DISPLACEMENT_COLUMN + at);
  }
  var x = array<f32, COORDINATES>();
  for (var k = 0u; k < COORDINATES; k++) {
    x[k] = cells[k / 4u][k % 4u];
  }
  return x;
}
