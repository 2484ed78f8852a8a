// Mean-field dynamics. The force is −Tr(ρ ∇V), coherences included: without them, energy is not conserved.

fn density() -> Matrix {
  let c = amplitudes();
  var rho = Matrix();
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      rho[i * STATES + j] = dot(c[i], c[j]);
    }
  }
  return rho;
}

fn start_row() {
  launch_trajectory(place_trajectory());
}

fn advance_row() {
  for (var n = 0u; n < ROUND_STEPS; n++) {
    _ = end_step(begin_step());
    if (!is_behind()) {
      break;
    }
  }
}
