// Fewest switches on amplitudes that the host has computed. A row is its active state, and keeps that of every frame.
import columns::HISTORY_COLUMN;
import settings::{frame_steps, states};
import package::ensemble::data::datum;
import package::ensemble::row::{is_behind, record, row, row_index};
import package::ensemble::table::{cell, table};
import package::nbra::acceptance::accepts;
import package::nbra::data::{ENTRY_HEAD, entry, find_entry};
import package::nbra::hop::{hop_source, proposal};
import package::nbra::trajectory::{count_steps, end_step, follow_active_state, start_trajectory, step_randoms};

const MOST_QUIET_STEPS = 12u;

// A byte for each frame. Gives the active state to the frames before this step that have none yet.
fn record_history() {
  let frames = (row.step - 1u) / frame_steps() + 1u;
  for (var n = 0u; n < MOST_QUIET_STEPS; n++) {
    if (row.frames == frames) {
      break;
    }
    let kept = (1u << (8u * (row.frames % 4u))) - 1u;
    row.recent = (row.recent & kept) | ((row.state * 0x01010101u) & ~kept);
    table[cell(HISTORY_COLUMN + row.frames / 4u, row_index)] = row.recent;
    row.frames = min(frames, (row.frames | 3u) + 1u);
  }
}

fn start_row() {
  start_trajectory();
}

// In most steps nothing happens, and one number tells so. A round passes over those, and takes its last step in full.
fn advance_row() {
  let first = row.step + 1u;
  var u = vec4f();
  for (var n = 0u; n < MOST_QUIET_STEPS; n++) {
    row.step++;
    find_entry();
    u = step_randoms();
    if ((u.x < datum(entry + ENTRY_HEAD + 3u * states() + row.state)) | !is_behind()) {
      break;
    }
  }
  count_steps(row.step - first);
  record_history();

  follow_active_state();
  let chosen = proposal(hop_source(), datum(entry + ENTRY_HEAD + row.state), u.x);
  row.state = select(row.state, chosen, accepts(chosen, u.y));
  end_step();
}

fn measure_row() {
  record(0u, f32(row.relaxed_steps));
}
