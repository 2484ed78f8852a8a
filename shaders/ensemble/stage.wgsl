// The entry point of every stage of a wide kernel. A loop that is to stay one counts by `+= 1u`, or is a `while`.
import constants::{INTERLEAVED_ROWS, STACKED_ROWS, WORKGROUP_ROWS};
import stage::run_stage;
import package::ensemble::cells::{enter_stage, set_count, takes_part};
import package::ensemble::row::{enter_row, row_index};
import package::ensemble::table::{STATUS_COLUMN, loops_ran_whole};

@compute @workgroup_size(WORKGROUP_ROWS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  var is_needed = false;
  @if(STACKED) {
    enter_row(id.x / INTERLEAVED_ROWS * INTERLEAVED_ROWS * STACKED_ROWS + id.x % INTERLEAVED_ROWS);
    for (var layer = 0u; layer < STACKED_ROWS; layer++) {
      is_needed |= takes_part(row_index + layer * INTERLEAVED_ROWS);
    }
  } @else {
    enter_row(id.x);
    is_needed = takes_part(id.x);
  }
  enter_stage();
  if (is_needed) {
    run_stage(id.y);
    // A status of 0 makes the next count of the rows fail.
    if (!loops_ran_whole()) {
      set_count(STATUS_COLUMN, 0u);
    }
  }
}
