// The entry points of every kernel. A kernel supplies start_row, advance_row and measure_row, which work on `row`.

@group(0) @binding(4) var<uniform> settings: array<vec4u, SETTING_VECTORS>;
// The paired column, two numbers to a cell. llvmpipe pays for each access, and little for its width.
@group(0) @binding(5) var<storage, read_write> pairs: array<vec2f>;
@group(0) @binding(6) var data: texture_2d<f32>;

var<private> row: Row;
var<private> row_index: u32;

// Copies of what every step reads. llvmpipe would fetch a uniform again, with a bounds check, at each use.
var<private> first_settings: array<vec4u, COPIED_VECTORS>;
var<private> target_step: u32;
var<private> unknown_zero: u32;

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

// Data 4 n to 4 n + 3, for the price of one.
fn four_data(n: u32) -> vec4f {
  return textureLoad(data, vec2u(n % DATA_TEXELS, n / DATA_TEXELS), 0);
}

fn datum(at: u32) -> f32 {
  let four = four_data(at / 4u);
  let two = select(four.xy, four.zw, (at & 2u) != 0u);
  return select(two.x, two.y, (at & 1u) != 0u);
}

// A row travels in parcels, past fixed places of this array. To llvmpipe every access to storage is a loop of its own,
// and the time to compile them grows as the square of their number.
const PADDED_WORDS = PARCELS * PARCEL_WORDS;
const LAST_PARCEL = PADDED_WORDS - PARCEL_WORDS;
alias Words = array<u32, PADDED_WORDS>;

fn load_row() {
  var words = Words();
  var first = 0u;
  while (first < PADDED_WORDS + unknown_zero) {
    for (var at = 0u; at < LAST_PARCEL; at++) {
      words[at] = words[at + PARCEL_WORDS];
    }
    for (var k = 0u; k < PARCEL_WORDS; k++) {
      words[LAST_PARCEL + k] = table[cell(min(first + k, ROW_WORDS - 1u), row_index)];
    }
    first += PARCEL_WORDS;
  }
  set_row(words);
}

fn store_row() {
  var words = row_words();
  // The padding repeats the last word, to its own cell.
  for (var at = ROW_WORDS; at < PADDED_WORDS; at++) {
    words[at] = words[ROW_WORDS - 1u];
  }
  var first = 0u;
  while (first < PADDED_WORDS + unknown_zero) {
    for (var k = 0u; k < PARCEL_WORDS; k++) {
      table[cell(min(first + k, ROW_WORDS - 1u), row_index)] = words[k];
    }
    for (var at = 0u; at < LAST_PARCEL; at++) {
      words[at] = words[at + PARCEL_WORDS];
    }
    first += PARCEL_WORDS;
  }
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

// A status of 0 makes the next census fail.
fn mark_if_cut_short() {
  if (!loops_ran_whole()) {
    table[cell(STATUS_COLUMN, row_index)] = 0u;
  }
}

@compute @workgroup_size(WORKGROUP_ROWS)
fn start(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= dispatch.rows) {
    return;
  }
  enter_row(id.x);
  row.status = RUNNING;
  start_row();
  store_row();
  mark_if_cut_short();
}

@compute @workgroup_size(WORKGROUP_ROWS)
fn advance(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= dispatch.rows || table[cell(STATUS_COLUMN, id.x)] != RUNNING) {
    return;
  }
  enter_row(id.x);
  load_row();
  var rounds = 0u;
  while ((rounds < dispatch.rounds) & is_behind()) {
    advance_row();
    rounds++;
  }
  store_row();
  mark_if_cut_short();
}

@compute @workgroup_size(WORKGROUP_ROWS)
fn measure(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= dispatch.rows) {
    return;
  }
  enter_row(id.x);
  read_row();
  measure_row();
  mark_if_cut_short();
}
