// Sums over blocks of rows. One invocation goes through a block in order, so the rounding is the same on every run.
import constants::{FAILED, FINISHED, RUNNING, UNFINISHED, WORKGROUP_ROWS};
import package::ensemble::table::{STATUS_COLUMN, STEP_COLUMN, cell, dispatch, measurements, table};

@group(0) @binding(3) var<storage, read_write> sums: array<u32>;

// The status of a sample, from a bit for each status among its rows. 0 marks a row whose work was cut short.
fn sample_status(present: u32) -> u32 {
  var status = FINISHED;
  status = select(status, UNFINISHED, (present & (1u << UNFINISHED)) != 0u);
  status = select(status, RUNNING, (present & (1u << RUNNING)) != 0u);
  status = select(status, FAILED, (present & (1u << FAILED)) != 0u);
  return select(status, 0u, (present & 1u) != 0u);
}

// Seven words a block: samples of each status, rows behind the target, and steps. Steps are summed in two halves,
// since a block's total can pass 32 bits.
@compute @workgroup_size(WORKGROUP_ROWS)
fn count_rows(@builtin(global_invocation_id) id: vec3u) {
  let first = id.x * dispatch.block;
  if (first >= dispatch.rows) {
    return;
  }
  var counts = vec4u();
  var behind = 0u;
  var steps = vec2u();
  var present = 0u;
  var sample_end = first + dispatch.group;
  for (var i = first; i < min(first + dispatch.block, dispatch.rows); i++) {
    let status = table[cell(STATUS_COLUMN, i)];
    let step = table[cell(STEP_COLUMN, i)];
    behind += u32((status == RUNNING) & (step < dispatch.target_step));
    steps += vec2u(step & 0xffffu, step >> 16u);
    present |= 1u << status;
    if (i + 1u == sample_end) {
      counts += vec4u(vec4u(sample_status(present)) == vec4u(RUNNING, FINISHED, UNFINISHED, FAILED));
      present = 0u;
      sample_end += dispatch.group;
    }
  }
  let at = 7u * id.x;
  sums[at] = counts.x;
  sums[at + 1u] = counts.y;
  sums[at + 2u] = counts.z;
  sums[at + 3u] = counts.w;
  sums[at + 4u] = behind;
  sums[at + 5u] = steps.x;
  sums[at + 6u] = steps.y;
}

// Six words for each block and measured number: the samples that have a status, then the fields of `Sum`.
@compute @workgroup_size(WORKGROUP_ROWS)
fn reduce(@builtin(global_invocation_id) id: vec3u) {
  let first = id.x / dispatch.measured * dispatch.block;
  if (first >= dispatch.rows) {
    return;
  }
  var seen = 0u;
  var count = 0u;
  var shift = 0.0;
  var sum = 0.0;
  var sum_of_squares = 0.0;
  var largest = -0x1p127f;
  var present = 0u;
  var value = 0.0;
  var sample_end = first + dispatch.group;
  for (var i = first; i < min(first + dispatch.block, dispatch.rows); i++) {
    present |= 1u << table[cell(STATUS_COLUMN, i)];
    value += measurements[cell(id.x % dispatch.measured, i)];
    if (i + 1u < sample_end) {
      continue;
    }
    let status = sample_status(present);
    seen += u32(status != 0u);
    if (((dispatch.statuses >> status) & 1u) == 1u) {
      shift = select(shift, value, count == 0u);
      let deviation = value - shift;
      sum += deviation;
      sum_of_squares += deviation * deviation;
      largest = max(largest, value);
      count++;
    }
    present = 0u;
    value = 0.0;
    sample_end += dispatch.group;
  }
  let at = 6u * id.x;
  sums[at] = seen;
  sums[at + 1u] = bitcast<u32>(f32(count));
  sums[at + 2u] = bitcast<u32>(shift);
  sums[at + 3u] = bitcast<u32>(sum);
  sums[at + 4u] = bitcast<u32>(sum_of_squares);
  sums[at + 5u] = bitcast<u32>(largest);
}
