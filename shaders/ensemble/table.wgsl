// What every kernel and every sum shares: the table and the dispatch.

struct Dispatch {
  seed: vec2u,
  point: u32,
  first_row: u32,
  rows: u32,
  target_step: u32,
  rounds: u32,
  // Bit s is set if rows of status s are to be summed.
  statuses: u32,
  measured: u32,
  // Always 0, but no compiler can know that.
  zero: u32,
  // The rows of a sample, and of a block of samples.
  group: u32,
  block: u32,
}

@group(0) @binding(0) var<uniform> dispatch: Dispatch;
// Column after column, so that neighbouring invocations touch neighbouring words.
@group(0) @binding(1) var<storage, read_write> table: array<u32>;
@group(0) @binding(2) var<storage, read_write> measurements: array<f32>;

const STATUS_COLUMN = 0u;
const STEP_COLUMN = 1u;

fn cell(column: u32, index: u32) -> u32 {
  return column * dispatch.rows + index;
}

// llvmpipe allows an invocation 65,535 loop iterations in all. After that it ends every loop on its first pass,
// without a word. Called last, this tells whether that has happened.
fn loops_ran_whole() -> bool {
  var passes = 0u;
  while (passes < dispatch.zero + 2u) {
    passes = (passes ^ dispatch.zero) + 1u;
  }
  return passes == 2u;
}
