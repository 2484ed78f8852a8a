// Endings that point to a mistake in the job's stopping rule.

fn observe_stopped_at_start(at: u32) {
  diagnose(at, f32((row.step == 0u) & (row.status == FINISHED)));
}

fn observe_never_entered(at: u32) {
  diagnose(at, f32((row.entered == 0u) & (row.status == UNFINISHED)));
}
