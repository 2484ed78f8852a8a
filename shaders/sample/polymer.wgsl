// A ring polymer is held as its normal modes, scaled so that mode 0 is the centroid.
import constants::{BEADS, PAIRED_MODES, PARAMETERS};
import package::lib::math::{PI, turn_by, turned};
import package::sample::state::{IMPOSSIBLE, Point, State};

alias Shapes = array<f32, BEADS>;

// How far a unit of each mode moves one bead: cosines up to mode n/2, and sines above it.
fn mode_shapes(bead: u32) -> Shapes {
  let turn = turn_by(2.0 * PI * f32(bead) / f32(BEADS));
  var shapes = Shapes();
  var phase = vec2f(sqrt(2.0), 0.0);
  for (var k = 1u; k < PAIRED_MODES + 1u; k++) {
    phase = turned(phase, turn);
    shapes[k] = phase.x;
    shapes[BEADS - k] = -phase.y;
  }
  shapes[0] = 1.0;
  @if(EVEN_BEADS) {
    shapes[BEADS / 2u] = select(-1.0, 1.0, bead % 2u == 0u);
  }
  return shapes;
}

fn bead_position(modes: State, shapes: Shapes) -> Point {
  var x = Point();
  for (var c = 0u; c < PARAMETERS; c++) {
    for (var k = 1u; k < BEADS; k++) {
      x[c] += shapes[k] * modes[k * PARAMETERS + c];
    }
    // The centroid last, as it may be far larger than the rest.
    x[c] += modes[c];
  }
  return x;
}

// One impossible bead makes the polymer impossible.
fn mean_over_beads(sum: f32) -> f32 {
  return select(IMPOSSIBLE, sum / f32(BEADS), sum > 0.5 * IMPOSSIBLE);
}
