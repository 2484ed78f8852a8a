// What transform does, for a decomposition by small_decomposition.
import arguments::{decomposition, result, source};
import constants::{MATRIX_CELL, REFLECTORS_CELL, STATES, SUMMARY_CELL, TILES};
import package::dynamics::wide::linear::matrix::in_triangle;
import package::dynamics::wide::linear::sweep::turns_of;
import package::ensemble::cells::{load, store};

var<private> y: array<vec4f, STATES>;

// Number k of `count`, in the order of this direction.
fn in_turn(k: u32, count: u32) -> u32 {
  @if(BACKWARD) return count - 1u - k;
  @else return k;
}

// `i` is known once the caller's loop is unrolled, and the tests of it then cost nothing.
fn reflect_by(i: u32) {
  var u = array<vec4f, TILES>();
  for (var tile = 0u; tile < TILES; tile++) {
    if (4u * tile < i) {
      u[tile] = load(decomposition() + REFLECTORS_CELL + in_triangle(i, tile));
    }
  }
  var share = vec4f();
  for (var j = 0u; j < STATES; j++) {
    share += select(vec4f(), u[j / 4u][j % 4u] * y[j], j < i);
  }
  for (var j = 0u; j < STATES; j++) {
    y[j] -= select(vec4f(), u[j / 4u][j % 4u] * share, j < i);
  }
}

fn reflect_all() {
  for (var k = 0u; k < STATES - 1u; k++) {
    reflect_by(STATES - 1u - in_turn(k, STATES - 1u));
  }
}

fn rotate_all() {
  let sweeps = u32(load(decomposition() + SUMMARY_CELL).x);
  for (var done = 0u; done < sweeps; done += 1u) {
    var turns = array<mat2x4f, TILES>();
    for (var tile = 0u; tile < (STATES + 2u) / 4u; tile++) {
      turns[tile] = turns_of(load(decomposition() + MATRIX_CELL + in_turn(done, sweeps) * TILES + tile));
    }
    for (var k = 0u; k < STATES - 1u; k++) {
      let j = in_turn(k, STATES - 1u);
      let cosine = turns[j / 4u][0][j % 4u];
      var sine = turns[j / 4u][1][j % 4u];
      @if(BACKWARD) sine = -sine;
      let first = y[j];
      y[j] = cosine * first + sine * y[j + 1u];
      y[j + 1u] = cosine * y[j + 1u] - sine * first;
    }
  }
}

fn run_stage(part: u32) {
  for (var i = 0u; i < STATES; i++) {
    y[i] = load(source() + i);
  }
  @if(BACKWARD) rotate_all();
  reflect_all();
  @if(!BACKWARD) rotate_all();
  for (var i = 0u; i < STATES; i++) {
    store(result() + i, y[i]);
  }
}
