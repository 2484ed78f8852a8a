// One function for each entry of src/dynamics/observables.ts. Each records its numbers from `at` on.
// A method supplies `estimator`: this row's part of the electronic density matrix, in the basis of its states.

// A row as the observables see it. Its matrices are in the adiabatic basis, in the order that the row keeps.
struct View {
  weight: f32,
  rho: Hermitian,
  amplitudes: Amplitudes,
  energy: Levels,
  basis: Matrix,
  gauge: Levels,
}

var<private> seen: View;

fn row_weight() -> f32 {
  var weight = 1.0;
  if (WEIGHTED) {
    weight = row.weight;
  }
  return weight;
}

// A ρ Aᵀ
fn rotated(a: Matrix, rho: Hermitian) -> Hermitian {
  return Hermitian(product(a, product(rho.real, transposed(a))), product(a, product(rho.imaginary, transposed(a))));
}

fn look() {
  if (SEES_MODES) {
    update_hidden_energies();
  }
  if (QUANTISES) {
    quantise();
  }
  seen.weight = select(row_weight(), 1.0, RECORDS);
  seen.rho = estimator();
  if (SPAWNS) {
    seen.rho = Hermitian(combined(seen.weight, seen.rho.real, 0.0, Matrix()), combined(seen.weight, seen.rho.imaginary, 0.0, Matrix()));
  }
  seen.amplitudes = amplitudes();
  let own = row;
  if (DIABATIC) {
    _ = start_basis(model_potential(row.position).matrix);
    seen.rho = rotated(transposed(basis_matrix()), seen.rho);
    seen.amplitudes = transformed(transposed(basis_matrix()), seen.amplitudes);
  }
  seen.energy = row.energy;
  seen.basis = basis_matrix();
  seen.gauge = gauge();
  row = own;
}

fn observe(at: u32, value: f32) {
  record(at, seen.weight * value);
}

fn diagonal(matrix: Matrix) -> Levels {
  var values = Levels();
  for (var i = 0u; i < STATES; i++) {
    values[i] = matrix[i * STATES + i];
  }
  return values;
}

// The row keeps its states in the order that it has followed them in. Results list them by energy.
fn record_by_energy(at: u32, scale: f32, values: Levels) {
  for (var i = 0u; i < STATES; i++) {
    record(at + rank(seen.energy, i), scale * values[i]);
  }
}

// How results number one of the row's states.
fn state_number(state: u32) -> u32 {
  return select(rank(row.energy, state), state, DIABATIC);
}

fn is_transmitted() -> bool {
  return (row.position[SCATTERING_COORDINATE] >= dividing_position()) == (incidence() > 0.0);
}

fn record_outcome(at: u32, counts: bool) {
  if (SCATTERS_POPULATIONS) {
    record_by_energy(at, f32(counts) * seen.weight, populations(seen.amplitudes));
  } else {
    record_by_energy(at, f32(counts), diagonal(seen.rho.real));
  }
}

fn observe_reflected(at: u32) {
  record_outcome(at, !is_transmitted());
}

fn observe_transmitted(at: u32) {
  record_outcome(at, is_transmitted());
}

fn observe_adiabatic_population(at: u32) {
  record_by_energy(at, 1.0, diagonal(seen.rho.real));
}

fn observe_amplitude_population(at: u32) {
  record_by_energy(at, seen.weight, populations(seen.amplitudes));
}

fn observe_diabatic_population(at: u32) {
  let population = diagonal(rotated(seen.basis, seen.rho).real);
  for (var i = 0u; i < STATES; i++) {
    record(at + i, population[i]);
  }
}

// Each element is its real part, then its imaginary part. The elements move past a fixed place, so that the loop can
// stay a loop.
fn record_density(at: u32, start: Hermitian) {
  var rho = start;
  var element = 0u;
  for (var done = 0u; done < STATES * STATES; done++) {
    record(at + 2u * element, rho.real[0]);
    record(at + 2u * element + 1u, rho.imaginary[0]);
    for (var k = 1u; k < STATES * STATES; k++) {
      rho.real[k - 1u] = rho.real[k];
      rho.imaginary[k - 1u] = rho.imaginary[k];
    }
    element++;
  }
}

fn observe_diabatic_density_matrix(at: u32) {
  record_density(at, rotated(seen.basis, seen.rho));
}

fn observe_adiabatic_density_matrix(at: u32) {
  var sorting = Matrix();
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      sorting[i * STATES + j] = select(0.0, seen.gauge[j], rank(seen.energy, j) == i);
    }
  }
  record_density(at, rotated(sorting, seen.rho));
}

fn observe_position(at: u32) {
  for (var k = 0u; k < SHOWN_COORDINATES; k++) {
    observe(at + k, row.position[k]);
  }
  if (BATH) {
    record_modes(at + OWN_COORDINATES, 0u);
  }
}

fn record_momentum(at: u32, per_mass: bool) {
  for (var k = 0u; k < SHOWN_COORDINATES; k++) {
    observe(at + k, row.momentum[k] * select(1.0, inverse_mass(k), per_mass));
  }
  if (BATH) {
    record_modes(at + OWN_COORDINATES, 1u);
  }
}

fn observe_momentum(at: u32) {
  record_momentum(at, false);
}

fn observe_velocity(at: u32) {
  record_momentum(at, true);
}

fn observe_kinetic_energy(at: u32) {
  observe(at, reported_kinetic());
}

fn observe_potential_energy(at: u32) {
  observe(at, potential_energy());
}

fn observe_total_energy(at: u32) {
  observe(at, reported_kinetic() + potential_energy());
}

fn observe_extended_energy(at: u32) {
  observe(at, conserved_energy());
}

fn observe_temperature(at: u32) {
  observe(at, 2.0 * kinetic_energy() / degrees_of_freedom());
}

fn observe_weight(at: u32) {
  observe(at, 1.0);
}

// For the spreads of the three energies, where rows have weights.
fn observe_energy_squares(at: u32) {
  let energies = vec3f(kinetic_energy(), potential_energy(), kinetic_energy() + potential_energy());
  for (var k = 0u; k < 3u; k++) {
    observe(at + k, energies[k] * energies[k]);
  }
}

// The second number counts the rows for which the formula has no value.
fn observe_formula(at: u32, formula: Evaluated) {
  let defined = formula.defined & is_moderate(formula.value);
  observe(at, select(0.0, formula.value, defined));
  record(at + 1u, f32(!defined));
}

// For the mean over the rows that meet a condition: see `conditional` in src/dynamics/estimates.ts.
fn observe_conditional(at: u32, formula: Evaluated, condition: Evaluated) {
  let defined = formula.defined & is_moderate(formula.value);
  let counts = condition.value != 0.0;
  observe(at, select(0.0, formula.value, counts & defined));
  observe(at + 1u, f32(counts));
  observe(at + 2u, select(0.0, seen.weight * formula.value, counts & defined));
  record(at + 3u, f32(!condition.defined | (counts & !defined)));
}
