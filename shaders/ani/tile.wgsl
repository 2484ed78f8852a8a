// One layer for the atoms of one species, as a matrix product. An invocation keeps a tile of the result in
// registers, so that each texel that it fetches feeds many multiply-adds.
// The module `direction` is forward.wgsl or backward.wgsl.
import constants::{TILE_ROWS, TILE_TEXELS, WORKGROUP_ROWS};
import direction::{case_count, store};
import package::ani::chunk::{chunk, finish, texel};
import package::ani::layer::{inputs, layer, weights};

const TILE_SIZE = TILE_ROWS * TILE_TEXELS;

var<private> tile: array<vec4f, TILE_SIZE>;

// The row of the n-th atom of this species, counting through the cases.
fn row_of(n: u32) -> u32 {
  return (n / layer.atoms) * chunk.atoms + layer.first_atom + n % layer.atoms;
}

fn multiply(first: u32, column: u32) {
  var rows = array<u32, TILE_ROWS>();
  for (var r = 0u; r < TILE_ROWS; r++) { rows[r] = row_of(first + r); }
  for (var c = 0u; c < TILE_TEXELS; c++) {
    let bias = texel(weights, column + c, 4u * layer.input_texels);
    for (var r = 0u; r < TILE_ROWS; r++) { tile[r * TILE_TEXELS + c] = bias; }
  }
  var k = 0u;
  // Tested at the end, since llvmpipe would run a `while` loop's body once more.
  loop {
    var x = array<vec4f, TILE_ROWS>();
    for (var r = 0u; r < TILE_ROWS; r++) { x[r] = texel(inputs, k, rows[r]); }
    for (var c = 0u; c < TILE_TEXELS; c++) {
      var block = mat4x4f();
      for (var i = 0u; i < 4u; i++) { block[i] = texel(weights, column + c, 4u * k + i); }
      for (var r = 0u; r < TILE_ROWS; r++) { tile[r * TILE_TEXELS + c] += block * x[r]; }
    }
    k++;
    if (k >= layer.input_texels) { break; }
  }
}

fn compute_tile(id: u32, cases: u32) {
  var n = (id / layer.tiles_across) * TILE_ROWS;
  let end = min(n + TILE_ROWS, cases * layer.atoms);
  if (n >= end) { return; }
  let column = (id % layer.tiles_across) * TILE_TEXELS;
  multiply(n, column);
  // The rows move up through the tile. Unrolled, this would take seconds to compile.
  loop {
    let row = row_of(n);
    for (var c = 0u; c < TILE_TEXELS; c++) { store(vec2u(column + c, row), tile[c]); }
    for (var m = TILE_TEXELS; m < TILE_SIZE; m++) { tile[m - TILE_TEXELS] = tile[m]; }
    n++;
    if (n >= end) { break; }
  }
  finish();
}

@compute @workgroup_size(WORKGROUP_ROWS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  compute_tile(id.x, case_count());
}
