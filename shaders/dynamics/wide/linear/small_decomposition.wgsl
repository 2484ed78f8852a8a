// What tridiagonalise, diagonalise and sort do, for a real matrix that fits into registers. Reflectors have a squared
// length of 2, each sweep has a cell for each tile, and the summary gets the count of sweeps.
import arguments::decomposition;
import columns::UNDEFINED_COLUMN;
import constants::{MATRIX_CELL, MOST_SWEEPS, REFLECTORS_CELL, STATES, SUMMARY_CELL, TILES};
import package::dynamics::wide::linear::matrix::{Four, before, in_triangle};
import package::dynamics::wide::linear::order::{Keys, keys_of, list_levels, ranks_among};
import package::dynamics::wide::linear::sweep::{Corner, begin_sweep, rotate, see, without_dust};
import package::ensemble::cells::{load, set_count, store};
import package::lib::compensated::unknown_zero;

// With room for a state after the last.
var<private> diagonal: array<vec4f, TILES + 1u>;
var<private> off_diagonal: array<vec4f, TILES + 1u>;

fn tridiagonalise() {
  var a = array<array<vec4f, TILES>, STATES>();
  for (var i = 0u; i < STATES; i++) {
    for (var tile = 0u; tile < i / 4u + 1u; tile++) {
      a[i][tile] = load(decomposition() + MATRIX_CELL + in_triangle(i, tile));
    }
  }
  for (var done = 1u; done < STATES; done++) {
    let i = STATES - done;
    var u = array<vec4f, TILES>();
    var norm = 0.0;
    for (var tile = 0u; tile < (STATES - done + 3u) / 4u; tile++) {
      u[tile] = before(Four(without_dust(a[i][tile]), vec4f()), tile, i)[0];
      norm += dot(u[tile], u[tile]);
    }
    let last = u[(i - 1u) / 4u][(i - 1u) % 4u];
    let size = select(1.0, -1.0, last < 0.0) * sqrt(norm);
    diagonal[i / 4u][i % 4u] = a[i][i / 4u][i % 4u];
    off_diagonal[i / 4u][i % 4u] = -size;
    u[(i - 1u) / 4u][(i - 1u) % 4u] += size;
    let scale = inverseSqrt(max(norm + size * last, 1e-31));
    for (var tile = 0u; tile < (STATES - done + 3u) / 4u; tile++) {
      u[tile] *= scale;
      store(decomposition() + REFLECTORS_CELL + in_triangle(i, tile), u[tile]);
    }
    var w = array<vec4f, TILES>();
    for (var j = 0u; j < STATES - done; j++) {
      var sum = dot(a[j][j / 4u], u[j / 4u]);
      for (var tile = 0u; tile < j / 4u; tile++) {
        sum += dot(a[j][tile], u[tile]);
        w[tile] += u[j / 4u][j % 4u] * a[j][tile];
      }
      w[j / 4u][j % 4u] += sum;
    }
    var form = 0.0;
    for (var tile = 0u; tile < TILES; tile++) {
      form += dot(u[tile], w[tile]);
    }
    for (var tile = 0u; tile < TILES; tile++) {
      w[tile] -= 0.5 * form * u[tile];
    }
    for (var j = 0u; j < STATES - done; j++) {
      for (var tile = 0u; tile < j / 4u + 1u; tile++) {
        a[j][tile] -= u[j / 4u][j % 4u] * w[tile] + w[j / 4u][j % 4u] * u[tile];
      }
    }
  }
  diagonal[0].x = a[0][0].x;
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
  for (var done = 0u; done < TILES + unknown_zero; done += 1u) {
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
