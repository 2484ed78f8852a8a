// Lists the rows in which a column is not 0, so that the stages for those few leave no lanes idle. Their order changes
// from run to run, and nothing depends on it. For the status column, it empties the list instead.
import constants::WORKGROUP_ROWS;
import package::ensemble::cells::stage;
import package::ensemble::table::{STATUS_COLUMN, cell, dispatch, table};

@group(0) @binding(3) var<storage, read_write> listed: array<atomic<u32>>;

@compute @workgroup_size(WORKGROUP_ROWS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (stage.column == STATUS_COLUMN) {
    atomicStore(&listed[0], 0u);
  } else if (id.x < dispatch.rows && table[cell(stage.column, id.x)] != 0u) {
    atomicStore(&listed[1u + atomicAdd(&listed[0], 1u)], id.x);
  }
}
