// The hops of a trajectory that is recorded in full. The fields are those of src/tasks/dynamics/record.ts.
import columns::{EVENT_COUNTS_COLUMN, EVENT_GAP_COLUMN};
import constants::MOST_EVENTS;
import package::dynamics::trajectory::state_number;
import package::ensemble::row::{row, row_index};
import package::ensemble::table::{cell, table};

fn log_event(to: u32, gap: f32, accepted: bool) {
  let event = row.hops + row.frustrated_hops;
  if (event < MOST_EVENTS) {
    let count = EVENT_COUNTS_COLUMN + 4u * event;
    table[cell(count, row_index)] = row.step;
    table[cell(count + 1u, row_index)] = state_number(row.active_state);
    table[cell(count + 2u, row_index)] = state_number(to);
    table[cell(count + 3u, row_index)] = u32(accepted);
    table[cell(EVENT_GAP_COLUMN + event, row_index)] = bitcast<u32>(gap);
  }
}
