// A wide row. Its single numbers are in the table, and its packed columns and its scratch in cells of four numbers.
import constants::{COLUMN_CELLS, INTERLEAVED_ROWS, RUN_CELLS, STACKED_ROWS};
import package::ensemble::row::row_index;
import package::ensemble::table::{cell, dispatch, table};

struct Stage {
  // The rows that take part were listed by this column. If it is the status, they are those up to `highest_status`.
  column: u32,
  highest_status: u32,
  scratch_cells: u32,
  arguments: array<vec4u, 3>,
}

// The columns of all rows, then the scratch of all rows. Within each, a group of rows takes turns with runs of cells.
@group(0) @binding(5) var<storage, read_write> cells: array<vec4f>;
@group(0) @binding(7) var<uniform> stage: Stage;

const NO_ROW = 0xffffffffu;

// What is added to an address among the row's columns, and to one in its scratch.
var<private> origin: vec2u;
// In a stacked stage: the second of those for each of its rows, or NO_ROW.
var<private> layers: array<u32, STACKED_ROWS>;
// Copies, since llvmpipe would fetch a uniform again at each use.
var<private> stage_arguments: array<vec4u, 3>;

fn origin_of(index: u32) -> vec2u {
  const UNIT = INTERLEAVED_ROWS * STACKED_ROWS;
  let padded_rows = (dispatch.rows + UNIT - 1u) / UNIT * UNIT;
  let lane = index % INTERLEAVED_ROWS;
  return (index - lane) * vec2u(COLUMN_CELLS, stage.scratch_cells) + RUN_CELLS * lane + vec2u(0u, COLUMN_CELLS * (padded_rows - INTERLEAVED_ROWS));
}

fn enter_stage() {
  origin = origin_of(row_index);
  for (var k = 0u; k < 3u; k++) {
    stage_arguments[k] = stage.arguments[k];
  }
}

fn argument(n: u32) -> u32 {
  return stage_arguments[n / 4u][n % 4u];
}

fn spread(at: u32) -> u32 {
  return INTERLEAVED_ROWS * (at - at % RUN_CELLS) + at % RUN_CELLS;
}

fn address_of(at: u32) -> u32 {
  return select(origin.y, origin.x, at < COLUMN_CELLS) + spread(at);
}

fn load(at: u32) -> vec4f {
  return cells[address_of(at)];
}

fn store(at: u32, value: vec4f) {
  cells[address_of(at)] = value;
}

fn load_layer(layer: u32, at: u32) -> vec4f {
  var value = vec4f();
  if (layers[layer] != NO_ROW) {
    value = cells[layers[layer] + spread(at)];
  }
  return value;
}

fn store_layer(layer: u32, at: u32, value: vec4f) {
  if (layers[layer] != NO_ROW) {
    cells[layers[layer] + spread(at)] = value;
  }
}

// 1 in component k % 4, and 0 in the others.
fn unit(k: u32) -> vec4f {
  return vec4f(vec4u(k % 4u) == vec4u(0u, 1u, 2u, 3u));
}

fn component(four: vec4f, k: u32) -> f32 {
  let two = select(four.xy, four.zw, (k & 2u) != 0u);
  return select(two.x, two.y, (k & 1u) != 0u);
}

// Number k of those that begin at a cell.
fn load_one(at: u32, k: u32) -> f32 {
  return component(load(at + k / 4u), k);
}

fn count(column: u32) -> u32 {
  return table[cell(column, row_index)];
}

fn set_count(column: u32, value: u32) {
  table[cell(column, row_index)] = value;
}

fn real(column: u32) -> f32 {
  return bitcast<f32>(count(column));
}

fn set_real(column: u32, value: f32) {
  set_count(column, bitcast<u32>(value));
}
