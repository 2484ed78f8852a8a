// The density of a state: that of a point, or the mean over the beads of a ring polymer.
import columns::SUSPECT_COLUMN;
import constants::{BEADS, DIMENSIONS, PARAMETERS};
import density::log_density;
import settings::{lower_bound, stiffness, upper_bound};
import package::ensemble::row::row;
import package::lib::math::is_moderate;
import package::sample::circle::wrapped;
import package::sample::parcels::store_state;
import package::sample::polymer::{bead_position, mean_over_beads, mode_shapes};
import package::sample::state::{IMPOSSIBLE, Point, State};
import package::sample::walker::{Walker, walker, write_cell};

var<private> suspect: Point;

fn is_inside(x: Point) -> bool {
  var inside = true;
  for (var k = 0u; k < PARAMETERS; k++) {
    inside &= is_moderate(x[k]);
    @if(BOUNDED) {
      inside &= (x[k] > lower_bound(k)) & (x[k] < upper_bound(k));
    }
  }
  return inside;
}

// A point that f32 has no value for is rejected, and left in the table. The host can tell in f64 whether the
// density there is 0, or undefined, or beyond the range of f32.
fn checked_density(x: Point, value: f32) -> f32 {
  let inside = is_inside(x);
  if (inside & !is_moderate(value) & (bitcast<u32>(value) != bitcast<u32>(IMPOSSIBLE))) {
    row.suspect_step = row.step + 1u;
    suspect = x;
  }
  return select(IMPOSSIBLE, value, inside & is_moderate(value));
}

fn store_suspect() {
  if (row.suspect_step > row.step) {
    @if(POLYMER) {
      for (var k = 0u; k < PARAMETERS; k++) {
        write_cell(SUSPECT_COLUMN + k, suspect[k]);
      }
    } @else {
      store_state(SUSPECT_COLUMN, suspect);
    }
  }
}

fn evaluate(position: State) -> Walker {
  var value = 0.0;
  @if(POLYMER) {
    var bead = 0u;
    for (var i = 0u; i < BEADS; i++) {
      let x = bead_position(position, mode_shapes(bead));
      value += checked_density(x, log_density(x));
      bead++;
      // At the end, which spares llvmpipe an idle pass.
      if (bead == BEADS) {
        break;
      }
    }
    value = mean_over_beads(value);
  } @else {
    var x = position;
    @if(CIRCULAR) x = wrapped(x);
    value = checked_density(x, log_density(x));
  }
  return Walker(position, value);
}

// What the springs add to the log-density, in going from the walker to `position`.
fn springs(position: State) -> f32 {
  var change = 0.0;
  @if(POLYMER) {
    for (var k = PARAMETERS; k < DIMENSIONS; k++) {
      change -= 0.5 * stiffness(k) * (position[k] - walker.position[k]) * (position[k] + walker.position[k]);
    }
  }
  return change;
}
