// The mapping approach to surface hopping, for two states (Mannouch and Richardson, J. Chem. Phys. 158, 104111, 2023).
// The weights are those of docs/methods/mash.md.

fn estimator() -> Hermitian {
  var rho = Hermitian();
  if (WEIGHTED) {
    rho = amplitude_density(amplitudes(), row.coherence_weight, 0.0);
  }
  for (var i = 0u; i < STATES; i++) {
    rho.real[i * STATES + i] = f32(i == row.active_state) * row_weight();
  }
  return rho;
}

fn start_row() {
  let start = place_trajectory();
  let u = column(start.basis, start.state);
  // |S_z|. Its density is 2 |S_z| where that weight can be left to the draw.
  var height = sqrt(start.spare.y);
  row.active_state = u32(abs(u[1]) > abs(u[0]));
  if (WEIGHTED) {
    height = start.spare.y;
  }
  if (DIABATIC_START) {
    row.active_state = u32(start.spare.x < 0.5);
  }
  let spin_z = select(-height, height, row.active_state == 1u);
  let upper = turned(vec2f(sqrt(0.5 * (1.0 + spin_z)), 0.0), turn_by(2.0 * PI * start.spare.z));
  set_amplitudes(Amplitudes(vec2f(sqrt(0.5 * (1.0 - spin_z)), 0.0), upper));
  if (WEIGHTED) {
    // A diabatic start covers both hemispheres.
    let hemispheres = select(1.0, 2.0, DIABATIC_START);
    let on_active = pick(u, row.active_state) * pick(u, row.active_state);
    let across = u[0] * u[1] * 2.0 * row.real[0] * row.real[1];
    row.weight = hemispheres * (2.0 * height * on_active + 2.0 * across);
    row.coherence_weight = hemispheres * (2.0 * on_active + 3.0 * across);
  }
  launch_trajectory(start);
}
