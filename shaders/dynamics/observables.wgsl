// One function for each entry of src/dynamics/observables.ts. Each records its numbers from `at` on.

// The row keeps its states in the order that it has followed them in. Results list them by energy.
fn record_by_energy(at: u32, values: Levels) {
  for (var i = 0u; i < STATES; i++) {
    record(at + rank(row.energy, i), values[i]);
  }
}

fn record_occupation(at: u32, counts: bool) {
  let rho = density();
  var occupation = Levels();
  for (var i = 0u; i < STATES; i++) {
    occupation[i] = select(0.0, rho[i * STATES + i], counts);
  }
  record_by_energy(at, occupation);
}

fn record_vector(at: u32, values: Vector) {
  for (var k = 0u; k < COORDINATES; k++) {
    record(at + k, values[k]);
  }
}

fn is_transmitted() -> bool {
  return (row.position[0] >= dividing_position()) == (incidence() > 0.0);
}

fn observe_reflected(at: u32) {
  record_occupation(at, !is_transmitted());
}

fn observe_transmitted(at: u32) {
  record_occupation(at, is_transmitted());
}

fn observe_adiabatic_population(at: u32) {
  record_occupation(at, true);
}

fn observe_amplitude_population(at: u32) {
  record_by_energy(at, populations(amplitudes()));
}

fn observe_position(at: u32) {
  record_vector(at, row.position);
}

fn observe_momentum(at: u32) {
  record_vector(at, row.momentum);
}

fn observe_kinetic_energy(at: u32) {
  record(at, kinetic_energy());
}

fn observe_potential_energy(at: u32) {
  record(at, potential_energy());
}

fn observe_total_energy(at: u32) {
  record(at, kinetic_energy() + potential_energy());
}

fn observe_energy_drift(at: u32) {
  // The second term keeps the rounding of the potential from counting as drift in a row that hardly moves.
  record(at, row.energy_drift / max(row.peak_kinetic + 1e-3 * abs(row.initial_energy), 1e-18));
}

fn observe_norm_drift(at: u32) {
  let population = populations(amplitudes());
  var norm = 0.0;
  for (var i = 0u; i < STATES; i++) {
    norm += population[i];
  }
  record(at, abs(norm - 1.0));
}

fn observe_aliased_mixing(at: u32) {
  record(at, row.aliased_mixing);
}

// The occupation of states that rounding could put in the wrong order. The rule is that of degeneracy.ts.
fn observe_degenerate_share(at: u32) {
  let rho = density();
  var share = 0.0;
  for (var i = 0u; i < STATES; i++) {
    var degenerate = false;
    for (var j = 0u; j < STATES; j++) {
      degenerate |= (i != j) & (abs(row.energy[j] - row.energy[i]) <= max(2e-6 * abs(row.energy[i]), 1e-17));
    }
    share += select(0.0, rho[i * STATES + i], degenerate);
  }
  record(at, share);
}

fn observe_approaching_share(at: u32) {
  record(at, f32(!is_transmitted() & (row.momentum[0] * incidence() > 0.0)));
}
