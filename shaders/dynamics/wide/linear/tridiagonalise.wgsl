// Householder's reduction, from the last row up (Golub and Van Loan, Matrix Computations, section 8.3). Row i is
// reflected by 1 − β u u†, which changes the rows above it by −u w† − w u†, with w = β A u − κ u. That change is made
// while the next row's A u is summed, so that each tile is visited once for each row.
import arguments::{decomposition, end_row, first_row};
import constants::{
  DIAGONAL_CELL, MATRIX_CELL, OFF_DIAGONAL_CELL, PARTS, PHASES_CELL, PRODUCTS_CELL, REFLECTORS_CELL, STATES,
  SUMMARY_CELL, TILES,
};
import package::dynamics::wide::linear::matrix::{
  Four, before, conjugate, entry, in_triangle, inner, load_four, scaled, store_four,
};
import package::dynamics::wide::linear::sweep::without_dust;
import package::ensemble::cells::{load, store, unit};
import package::lib::math::complex_product;

// β and κ of the reflection whose change is still to be made.
var<private> factors: vec2f;

// What four rows or columns bring to a tile: u and w of the last reflection, and u of this one with its A u so far.
struct Side {
  last_u: Four,
  w: Four,
  u: Four,
  product: Four,
}

fn reflector(i: u32, tile: u32) -> Four {
  return load_four(decomposition() + REFLECTORS_CELL, in_triangle(i, tile));
}

// Rows take turns in two places for their A u.
fn products(i: u32) -> u32 {
  return decomposition() + PRODUCTS_CELL + i % 2u * PARTS * TILES;
}

fn pending(i: u32, tile: u32) -> Side {
  let last_u = reflector(min(i + 1u, STATES - 1u), tile);
  let w = before(factors.x * load_four(products(i + 1u), tile) - factors.y * last_u, tile, i + 1u);
  return Side(last_u, w, Four(), Four());
}

fn side(i: u32, tile: u32) -> Side {
  var result = pending(i, tile);
  result.u = reflector(i, tile);
  return result;
}

fn changed(i: u32, tile: u32, rows: Side, columns: Side, r: u32) -> Four {
  return load_four(decomposition() + MATRIX_CELL, in_triangle(i, tile))
    - scaled(entry(rows.last_u, r), conjugate(columns.w)) - scaled(entry(rows.w, r), conjugate(columns.last_u));
}

// Changes a tile. Adds its part of A u to the rows, and returns that of its mirror image.
fn visit(down: u32, across: u32, rows: ptr<function, Side>, columns: Side) -> Four {
  var mirrored = Four();
  for (var r = 0u; r < 4u; r++) {
    let a = changed(4u * down + r, across, *rows, columns, r);
    store_four(decomposition() + MATRIX_CELL, in_triangle(4u * down + r, across), a);
    let sum = inner(conjugate(a), columns.u);
    (*rows).product[0][r] += sum.x;
    (*rows).product[1][r] += sum.y;
    mirrored += scaled(entry((*rows).u, r), conjugate(a));
  }
  return mirrored;
}

// Ends a row of tiles, and returns its part of u† A u.
fn visit_diagonal(tile: u32, rows: ptr<function, Side>) -> f32 {
  let left = inner((*rows).u, (*rows).product).x;
  _ = visit(tile, tile, rows, *rows);
  return left + inner((*rows).u, (*rows).product).x;
}

// Goes through the tiles above row i, two rows of them at a time, and returns u† A u.
fn visit_tiles(i: u32) -> f32 {
  let tiles = (i + 3u) / 4u;
  var form = 0.0;
  for (var lower = 1u - tiles % 2u;;) {
    let upper = max(lower, 1u) - 1u;
    var first = side(i, upper);
    var second = side(i, lower);
    if (upper > 0u) {
      for (var tile = 0u;;) {
        let columns = side(i, tile);
        let mirrored = visit(upper, tile, &first, columns) + visit(lower, tile, &second, columns);
        store_four(products(i), tile, load_four(products(i), tile) + mirrored);
        tile += 1u;
        if (tile >= upper) {
          break;
        }
      }
    }
    if (lower > 0u) {
      form += visit_diagonal(upper, &first);
      store_four(products(i), upper, first.product + visit(lower, upper, &second, first));
    }
    form += visit_diagonal(lower, &second);
    store_four(products(i), lower, second.product);
    lower += 2u;
    if (lower >= tiles) {
      break;
    }
  }
  return form;
}

struct Reflection {
  diagonal: f32,
  // What is left of the row, as a size and a phase.
  size: f32,
  phase: vec2f,
  beta: f32,
}

// Stores u.
fn reflect_row(i: u32) -> Reflection {
  let at = decomposition() + REFLECTORS_CELL;
  let own = pending(i, i / 4u);
  let neighbour = max(i, 1u) - 1u;
  var row = Four();
  var near = Four();
  var norm = 0.0;
  for (var tile = 0u;;) {
    row = changed(i, tile, own, pending(i, tile), i);
    let x = before(Four(without_dust(row[0]), without_dust(-row[1])), tile, i);
    store_four(at, in_triangle(i, tile), x);
    norm += inner(x, x).x;
    if (tile == neighbour / 4u) {
      near = x;
    }
    tile += 1u;
    if (tile > i / 4u) {
      break;
    }
  }
  let size = sqrt(norm);
  let last = entry(near, neighbour);
  let last_size = length(last);
  let phase = select(vec2f(1.0, 0.0), last / max(last_size, 1e-30), last_size > 0.0);
  store_four(at, in_triangle(i, neighbour / 4u), near + size * Four(phase.x * unit(neighbour), phase.y * unit(neighbour)));
  return Reflection(entry(row, i).x, size, -phase, select(0.0, 1.0 / max(size * (size + last_size), 1e-31), norm > 0.0));
}

fn run_stage(part: u32) {
  let carried = select(load(decomposition() + SUMMARY_CELL), vec4f(0.0, 0.0, 1.0, 0.0), end_row() == STATES);
  factors = carried.xy;
  // The phases of the states that make the tridiagonal matrix real.
  var phase = carried.zw;
  var phases = Four();
  var diagonal = vec4f();
  // Entry i joins the states i − 1 and i.
  var off_diagonal = vec4f();
  for (var i = end_row(); i > first_row();) {
    i -= 1u;
    let reflection = reflect_row(i);
    let kept = f32(i % 4u != 3u);
    diagonal = kept * diagonal + reflection.diagonal * unit(i);
    @if(COMPLEX) {
      off_diagonal = kept * off_diagonal + reflection.size * unit(i);
      phases = kept * phases + Four(phase.x * unit(i), phase.y * unit(i));
      store_four(decomposition() + PHASES_CELL, i / 4u, phases);
      phase = normalize(complex_product(phase, reflection.phase));
    } @else {
      off_diagonal = kept * off_diagonal + reflection.phase.x * reflection.size * unit(i);
    }
    store(decomposition() + DIAGONAL_CELL + i / 4u, diagonal);
    store(decomposition() + OFF_DIAGONAL_CELL + i / 4u, off_diagonal);
    if (i == 0u) {
      break;
    }
    let form = visit_tiles(i);
    factors = vec2f(reflection.beta, 0.5 * reflection.beta * (reflection.beta * form));
  }
  store(decomposition() + SUMMARY_CELL, vec4f(factors, phase));
}
