// What tridiagonalise, diagonalise and sort do, for a real matrix that fits into registers. Reflectors have a squared
// length of 2. Each of them and each sweep has a cell for each tile, and the summary gets the count of sweeps. Loops
// over the states stay loops, with the data moving past fixed places: written out, they take seconds to compile.
import arguments::decomposition;
import columns::UNDEFINED_COLUMN;
import constants::{MATRIX_CELL, MOST_SWEEPS, REFLECTORS_CELL, STATES, SUMMARY_CELL, TILES};
import package::dynamics::wide::linear::matrix::in_triangle;
import package::dynamics::wide::linear::order::{Keys, keys_of, list_levels, ranks_among};
import package::dynamics::wide::linear::sweep::{Corner, begin_sweep, rotate, see, without_dust};
import package::ensemble::cells::{load, set_count, store};
import package::lib::compensated::unknown_zero;

// With room for a state after the last.
var<private> diagonal: array<vec4f, TILES + 1u>;
var<private> off_diagonal: array<vec4f, TILES + 1u>;

const LAST = STATES - 1u;

// Of the lower triangle.
var<private> a: array<array<f32, STATES>, STATES>;

fn load_matrix() {
  for (var i = 0u; i < STATES; i++) {
    var row = array<vec4f, TILES>();
    for (var tile = 0u; tile < i / 4u + 1u; tile++) {
      row[tile] = load(decomposition() + MATRIX_CELL + in_triangle(i, tile));
    }
    for (var j = 0u; j < i + 1u; j++) {
      a[i][j] = row[j / 4u][j % 4u];
    }
  }
}

// Reflects the last row. Then every state moves one place on, and zeros come in, so that the next row is the last.
fn reduce_last_row(done: u32) {
  const NEIGHBOUR = max(LAST, 1u) - 1u;
  var u = array<vec4f, TILES>();
  for (var j = 0u; j < LAST; j++) {
    u[j / 4u][j % 4u] = a[LAST][j];
  }
  var norm = 0.0;
  for (var tile = 0u; tile < TILES; tile++) {
    u[tile] = without_dust(u[tile]);
    norm += dot(u[tile], u[tile]);
  }
  let last = u[NEIGHBOUR / 4u][NEIGHBOUR % 4u];
  let size = select(1.0, -1.0, last < 0.0) * sqrt(norm);
  u[NEIGHBOUR / 4u][NEIGHBOUR % 4u] += size;
  let scale = inverseSqrt(max(norm + size * last, 1e-31));
  for (var tile = 0u; tile < (STATES + 2u) / 4u; tile++) {
    u[tile] *= scale;
    if (4u * tile + 4u > done) {
      store(decomposition() + REFLECTORS_CELL + done * TILES + tile, u[tile]);
    }
  }
  for (var k = 0u; k < LAST; k++) {
    let to = LAST - k;
    diagonal[to / 4u][to % 4u] = diagonal[(to - 1u) / 4u][(to - 1u) % 4u];
    off_diagonal[to / 4u][to % 4u] = off_diagonal[(to - 1u) / 4u][(to - 1u) % 4u];
  }
  diagonal[0].x = a[LAST][LAST];
  off_diagonal[0].x = -size;
  var w = array<f32, STATES>();
  var form = 0.0;
  for (var j = 0u; j < LAST; j++) {
    for (var k = 0u; k < LAST; k++) {
      w[j] += a[max(j, k)][min(j, k)] * u[k / 4u][k % 4u];
    }
    form += u[j / 4u][j % 4u] * w[j];
  }
  for (var j = 0u; j < LAST; j++) {
    w[j] -= 0.5 * form * u[j / 4u][j % 4u];
  }
  for (var back = 1u; back < STATES; back++) {
    let j = LAST - back;
    for (var k = 0u; k < STATES - back; k++) {
      a[j + 1u][k + 1u] = a[j][k] - u[j / 4u][j % 4u] * w[k] - w[j] * u[k / 4u][k % 4u];
    }
    a[j + 1u][0] = 0.0;
  }
  a[0][0] = 0.0;
}

fn tridiagonalise() {
  load_matrix();
  for (var done = unknown_zero; done < STATES; done += 1u) {
    reduce_last_row(done);
  }
}

fn diagonalise() {
  var corner = Corner();
  var size = 0.0;
  for (var i = 0u; i < STATES; i++) {
    size = max(size, abs(diagonal[i / 4u][i % 4u]) + abs(off_diagonal[i / 4u][i % 4u]));
    see(&corner, i, diagonal[i / 4u][i % 4u], off_diagonal[i / 4u][i % 4u]);
  }
  var sweeps = 0u;
  while ((corner.state > 0u) & (sweeps < MOST_SWEEPS)) {
    var sweep = begin_sweep(corner, size, diagonal[0].x);
    var tangents = array<vec4f, TILES>();
    corner = Corner();
    for (var i = 0u; i < STATES; i++) {
      let next = i + 1u;
      let rotated = rotate(&sweep, diagonal[i / 4u][i % 4u], diagonal[next / 4u][next % 4u], off_diagonal[next / 4u][next % 4u]);
      diagonal[i / 4u][i % 4u] = rotated.diagonal;
      off_diagonal[i / 4u][i % 4u] = rotated.coupling;
      tangents[i / 4u][i % 4u] = rotated.tangent;
      see(&corner, i, rotated.diagonal, rotated.coupling);
    }
    for (var tile = 0u; tile < (STATES + 2u) / 4u; tile++) {
      store(decomposition() + MATRIX_CELL + sweeps * TILES + tile, tangents[tile]);
    }
    sweeps += 1u;
  }
  store(decomposition() + SUMMARY_CELL, vec4f(f32(sweeps)));
  if (corner.state > 0u) {
    set_count(UNDEFINED_COLUMN, 1u);
  }
}

// The tiles move past a fixed place. Written out, the comparisons would not fit into a card's scalar registers.
fn sort() {
  var keys = array<Keys, TILES>();
  for (var tile = 0u; tile < TILES; tile++) {
    keys[tile] = keys_of(tile, diagonal[tile]);
  }
  for (var done = unknown_zero; done < TILES; done += 1u) {
    let own = keys[0];
    var ranks = ranks_among(own, own);
    for (var other = 1u; other < TILES; other++) {
      ranks += ranks_among(own, keys[other]);
      keys[other - 1u] = keys[other];
    }
    keys[TILES - 1u] = own;
    list_levels(own, ranks);
  }
}

fn run_stage(part: u32) {
  tridiagonalise();
  diagonalise();
  sort();
}
