// The row that an invocation works on, and the settings that all rows share.
import columns::Row;
import constants::{COPIED_VECTORS, RUNNING, SETTING_VECTORS};
import package::ensemble::table::{cell, dispatch, measurements};
import package::lib::compensated::unknown_zero;
import package::lib::random::Stream;

@group(0) @binding(4) var<uniform> settings: array<vec4u, SETTING_VECTORS>;
// The paired column, two numbers to a cell. llvmpipe pays for each access, and little for its width.
@group(0) @binding(5) var<storage, read_write> pairs: array<vec2f>;

var<private> row: Row;
var<private> row_index: u32;

// Copies of what every step reads. llvmpipe would fetch a uniform again, with a bounds check, at each use.
var<private> first_settings: array<vec4u, COPIED_VECTORS>;
var<private> target_step: u32;

fn enter_row(index: u32) {
  row_index = index;
  target_step = dispatch.target_step;
  unknown_zero = dispatch.zero;
  for (var i = 0u; i < COPIED_VECTORS; i++) {
    first_settings[i] = settings[i];
  }
}

fn setting(word: u32) -> u32 {
  if (word / 4u < COPIED_VECTORS) {
    return first_settings[word / 4u][word % 4u];
  }
  return settings[word / 4u][word % 4u];
}

fn row_stream() -> Stream {
  return Stream(dispatch.seed, dispatch.point, dispatch.first_row + row_index);
}

fn is_behind() -> bool {
  return (row.status == RUNNING) & (row.step < target_step);
}

fn record(at: u32, value: f32) {
  measurements[cell(at, row_index)] = value;
}

fn add_to_record(at: u32, value: f32) {
  measurements[cell(at, row_index)] += value;
}
