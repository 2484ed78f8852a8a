// The entry point of every stage of a wide kernel. A loop that is to stay one counts by `+= 1u`, and from
// `unknown_zero`: Mesa would unroll a short one, and take seconds longer to compile.
import constants::{INTERLEAVED_ROWS, STACKED_ROWS, WORKGROUP_ROWS};
import stage::run_stage;
import package::ensemble::cells::{NO_ROW, enter_stage, layers, origin_of, set_count, stage};
import package::ensemble::row::enter_row;
import package::ensemble::table::{STATUS_COLUMN, cell, dispatch, loops_ran_whole, table};
import package::lib::compensated::unknown_zero;

// As list_rows.wgsl leaves it: a count, then rows.
@group(0) @binding(3) var<storage, read_write> listed: array<u32>;

fn row_for(slot: u32) -> u32 {
  var index = NO_ROW;
  if ((slot < dispatch.rows) & (dispatch.rounds > 0u)) {
    if (stage.column == STATUS_COLUMN) {
      let status = table[cell(STATUS_COLUMN, slot)];
      index = select(NO_ROW, slot, (status >= 1u) & (status <= stage.highest_status));
    } else {
      index = select(NO_ROW, listed[1u + slot], slot < listed[0]);
    }
  }
  return index;
}

@compute @workgroup_size(WORKGROUP_ROWS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  unknown_zero = dispatch.zero;
  var index = NO_ROW;
  @if(STACKED) {
    let first = id.x / INTERLEAVED_ROWS * INTERLEAVED_ROWS * STACKED_ROWS + id.x % INTERLEAVED_ROWS;
    // The layers move past a fixed place, so that the loop can stay a loop.
    for (var layer = unknown_zero; layer < STACKED_ROWS; layer += 1u) {
      let own = row_for(first + layer * INTERLEAVED_ROWS);
      index = min(index, own);
      for (var k = 1u; k < STACKED_ROWS; k++) {
        layers[k - 1u] = layers[k];
      }
      layers[STACKED_ROWS - 1u] = select(origin_of(own).y, NO_ROW, own == NO_ROW);
    }
  } @else {
    index = row_for(id.x);
  }
  enter_row(index);
  enter_stage();
  if (index != NO_ROW) {
    run_stage(id.y);
    // A status of 0 makes the next count of the rows fail.
    if (!loops_ran_whole()) {
      set_count(STATUS_COLUMN, 0u);
    }
  }
}
