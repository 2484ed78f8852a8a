// Mean-field dynamics. The force is −Tr(ρ ∇V), coherences included: without them, energy is not conserved.

fn estimator() -> Hermitian {
  return amplitude_density(amplitudes(), 1.0, 0.0);
}

fn start_row() {
  let start = place_trajectory();
  start_pure(start);
  launch_trajectory(start);
}
