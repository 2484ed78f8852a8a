// Spin mapping on the W sphere, from a focused start (Runeson and Richardson, J. Chem. Phys. 152, 084110, 2020).

fn estimator() -> Hermitian {
  return mapped_density();
}

fn start_row() {
  let start = place_trajectory();
  set_amplitudes(transformed(start.basis, focused_amplitudes(start.state)));
  launch_trajectory(start);
}
