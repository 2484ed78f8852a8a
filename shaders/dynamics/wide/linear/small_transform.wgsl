// What transform does, for a decomposition by small_decomposition.
import arguments::{decomposition, result, source};
import constants::{MATRIX_CELL, REFLECTORS_CELL, STATES, SUMMARY_CELL, TILES};
import package::dynamics::wide::linear::sweep::turns_of;
import package::dynamics::wide::linear::vectors::{load_tile, store_tile};
import package::ensemble::cells::load;
import package::lib::compensated::unknown_zero;

var<private> y: array<vec4f, 4u * TILES>;

// Number k of `count`, in the order of this direction.
fn in_turn(k: u32, count: u32) -> u32 {
  @if(BACKWARD) return count - 1u - k;
  @else return k;
}

// Every state moves one place on, as it did when the matrix was reduced, or back. The one at the end goes round.
fn move_states() {
  let leaving = y[in_turn(STATES - 1u, STATES)];
  for (var k = 1u; k < STATES; k++) {
    y[in_turn(STATES - k, STATES)] = y[in_turn(STATES - k - 1u, STATES)];
  }
  y[in_turn(0u, STATES)] = leaving;
}

fn reflect_by(done: u32) {
  var u = array<vec4f, TILES>();
  for (var tile = 0u; tile < (STATES + 2u) / 4u; tile++) {
    if (4u * tile + 4u > done) {
      u[tile] = load(decomposition() + REFLECTORS_CELL + done * TILES + tile);
    }
  }
  var share = vec4f();
  for (var j = 0u; j < STATES - 1u; j++) {
    share += u[j / 4u][j % 4u] * y[j];
  }
  for (var j = 0u; j < STATES - 1u; j++) {
    y[j] -= u[j / 4u][j % 4u] * share;
  }
}

fn reflect_all() {
  for (var k = unknown_zero; k < STATES; k += 1u) {
    @if(BACKWARD) move_states();
    reflect_by(in_turn(k, STATES));
    @if(!BACKWARD) move_states();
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

// A tile enters at the end, or leaves from the front.
fn pass_tile(tile: mat4x4f) {
  for (var i = 0u; i < 4u * TILES - 4u; i++) {
    y[i] = y[i + 4u];
  }
  for (var r = 0u; r < 4u; r++) {
    y[4u * TILES - 4u + r] = tile[r];
  }
}

fn run_stage(part: u32) {
  for (var tile = unknown_zero;;) {
    pass_tile(load_tile(source(), tile));
    tile += 1u;
    if (tile >= TILES) {
      break;
    }
  }
  @if(BACKWARD) rotate_all();
  reflect_all();
  @if(!BACKWARD) rotate_all();
  for (var tile = unknown_zero;;) {
    store_tile(result(), tile, mat4x4f(y[0], y[1], y[2], y[3]));
    pass_tile(mat4x4f());
    tile += 1u;
    if (tile >= TILES) {
      break;
    }
  }
}
