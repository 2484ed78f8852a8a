// Multi-state MASH (Runeson and Manolopoulos, J. Chem. Phys. 159, 094115, 2023).

fn estimator() -> Hermitian {
  return mapped_density();
}

// Uniform over the part of the unit sphere on which `state` has the largest population.
fn leading_amplitudes(state: u32) -> Amplitudes {
  let drawn = normalised(normal_amplitudes());
  let leader = most_populated(drawn);
  var c = drawn;
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      c[i] = select(c[i], drawn[j], ((i == state) & (j == leader)) | ((i == leader) & (j == state)));
    }
  }
  return c;
}

fn start_row() {
  let start = place_trajectory();
  if (FOCUSED) {
    set_amplitudes(transformed(start.basis, focused_amplitudes(start.state)));
  } else {
    set_amplitudes(transformed(start.basis, leading_amplitudes(start.state)));
  }
  row.active_state = most_populated(amplitudes());
  launch_trajectory(start);
}
