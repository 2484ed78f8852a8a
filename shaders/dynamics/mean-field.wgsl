// What a method without hops does: the nuclei feel the density matrix that it reports.

fn density() -> Matrix {
  return estimator().real;
}

fn advance_trajectory() {
  for (var n = 0u; n < ROUND_STEPS; n++) {
    _ = end_step(begin_step());
    if (!can_step()) {
      break;
    }
  }
}
