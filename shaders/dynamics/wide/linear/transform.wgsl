// Takes two vectors into the eigenbasis of a decomposition, by its reflections, phases and rotations, or back.
import arguments::{decomposition, result, source};
import constants::{LENGTHS_CELL, MATRIX_CELL, PHASES_CELL, REFLECTORS_CELL, SUMMARY_CELL, TILES};
import package::dynamics::wide::linear::matrix::{Four, conjugate, entry, in_triangle, inner, load_four};
import package::dynamics::wide::linear::sweep::turns_of;
import package::dynamics::wide::linear::vectors::{combination, load_tile, store_tile, times_entry};
import package::ensemble::cells::load;
import package::lib::compensated::unknown_zero;

// Number k of `count`, in the order of this direction.
fn in_turn(k: u32, count: u32) -> u32 {
  @if(BACKWARD) return count - 1u - k;
  @else return k;
}

// The reflectors of a row of tiles, in the order in which they act.
fn reflectors(down: u32, tile: u32) -> array<Four, 4> {
  var u = array<Four, 4>();
  for (var q = 0u; q < 4u; q++) {
    u[q] = load_four(decomposition() + REFLECTORS_CELL, in_triangle(4u * down + 3u - in_turn(q, 4u), tile));
  }
  return u;
}

// Four reflections act at once, by way of their overlaps (Schreiber and Van Loan, SIAM J. Sci. Stat. Comput. 10, 53, 1989).
fn reflect_by(down: u32) {
  var shares = mat4x4f();
  var overlaps = array<vec2f, 16>();
  for (var tile = 0u;;) {
    let u = reflectors(down, tile);
    let y = load_tile(result(), tile);
    for (var q = 0u; q < 4u; q++) {
      shares[q] += combination(conjugate(u[q]), y);
      for (var p = 0u; p < q + 1u; p++) {
        overlaps[4u * q + p] += inner(u[q], u[p]);
      }
    }
    tile += 1u;
    if (tile > down) {
      break;
    }
  }
  for (var q = 0u; q < 4u; q++) {
    for (var p = 0u; p < q; p++) {
      shares[q] -= times_entry(overlaps[4u * q + p], shares[p]);
    }
    shares[q] *= 2.0 / max(overlaps[5u * q].x, 1e-31);
  }
  for (var tile = 0u;;) {
    let u = reflectors(down, tile);
    var y = load_tile(result(), tile);
    for (var r = 0u; r < 4u; r++) {
      for (var q = 0u; q < 4u; q++) {
        y[r] -= times_entry(entry(u[q], r), shares[q]);
      }
    }
    store_tile(result(), tile, y);
    tile += 1u;
    if (tile > down) {
      break;
    }
  }
}

fn reflect_all() {
  for (var k = unknown_zero;;) {
    reflect_by(TILES - 1u - in_turn(k, TILES));
    k += 1u;
    if (k >= TILES) {
      break;
    }
  }
}

fn turn_phases() {
  for (var tile = unknown_zero; tile < TILES; tile += 1u) {
    var phases = load_four(decomposition() + PHASES_CELL, tile);
    @if(!BACKWARD) phases = conjugate(phases);
    var y = load_tile(result(), tile);
    for (var r = 0u; r < 4u; r++) {
      y[r] = times_entry(entry(phases, r), y[r]);
    }
    store_tile(result(), tile, y);
  }
}

// The states stream through four sweeps at once. Each sweep holds one state back, so they come out a tile later.
fn rotate_by(rotations: u32, tiles: u32) {
  var held = mat4x4f();
  var earlier = mat4x4f();
  for (var k = 0u;;) {
    var y = mat4x4f();
    var tangents = mat4x4f();
    if (k < tiles) {
      y = load_tile(result(), in_turn(k, tiles));
      tangents = load_tile(rotations, in_turn(k, tiles));
    }
    for (var s = 0u; s < 4u; s++) {
      // The rotations that this sweep is at, while the four states pass.
      var window = vec4f();
      for (var r = 0u; r < 4u; r++) {
        var slot = 4u + r - s;
        @if(!BACKWARD) slot -= 1u;
        window[r] = select(earlier[in_turn(s, 4u)], tangents[in_turn(s, 4u)], slot >= 4u)[in_turn(slot % 4u, 4u)];
      }
      let turns = turns_of(window);
      for (var r = 0u; r < 4u; r++) {
        let entering = y[in_turn(r, 4u)];
        y[in_turn(r, 4u)] = turns[0][r] * held[s] + turns[1][r] * entering;
        held[s] = turns[0][r] * entering - turns[1][r] * held[s];
      }
    }
    earlier = tangents;
    if (k > 0u) {
      store_tile(result(), in_turn(k - 1u, tiles), y);
    }
    k += 1u;
    if (k > tiles) {
      break;
    }
  }
}

fn rotate_all() {
  let summary = vec4u(load(decomposition() + SUMMARY_CELL));
  var done = 0u;
  for (var k = 0u; k < summary.x; k += 1u) {
    let tiles = u32(load(decomposition() + LENGTHS_CELL + in_turn(k, summary.x)).x);
    var at = done;
    done += 4u * tiles;
    @if(BACKWARD) at = summary.y - done;
    rotate_by(decomposition() + MATRIX_CELL + at, tiles);
  }
}

fn run_stage(part: u32) {
  for (var tile = select(0u, TILES, source() == result()); tile < TILES; tile += 1u) {
    store_tile(result(), tile, load_tile(source(), tile));
  }
  @if(BACKWARD) rotate_all();
  @else reflect_all();
  @if(COMPLEX) turn_phases();
  @if(BACKWARD) reflect_all();
  @else rotate_all();
}
