// The step that the methods share. A method supplies `density`: the real, symmetric matrix in the adiabatic basis
// whose energy the nuclei feel.

// What is known once the nuclei have reached their new position.
struct Arrival {
  before: Amplitudes,
  mixing: Matrix,
  tape: Tape,
  sound: bool,
}

// The amplitudes on either side of a step's change of basis.
struct Transfer {
  before: Amplitudes,
  after: Amplitudes,
  mixing: Matrix,
}

fn potential_energy() -> f32 {
  let rho = density();
  var energy = 0.0;
  for (var i = 0u; i < STATES; i++) {
    energy += rho[i * STATES + i] * row.energy[i];
  }
  return row.common_energy + energy;
}

fn update_gradient(tape: Tape) {
  row.gradient = model_gradient(row.position, tape, to_diabatic(density()));
}

// Keeps the records that warnings come from, and ends the row if it is due.
fn review(sound: bool) {
  let kinetic = kinetic_energy();
  let deviation = kinetic + potential_energy() - row.initial_energy;
  row.energy_drift = max(row.energy_drift, abs(deviation));
  row.peak_kinetic = max(row.peak_kinetic, kinetic);

  var inside = true;
  for (var k = 0u; k < COORDINATES; k++) {
    inside &= (lower_bound(k) < row.position[k]) & (row.position[k] < upper_bound(k));
  }
  row.entered |= u32(inside);
  var status = select(RUNNING, status_at_last_step(), row.step >= last_step());
  status = select(status, FINISHED, (row.entered == 1u) & !inside);
  row.status = select(FAILED, status, sound & is_moderate(deviation));
}

// Places the nuclei and the amplitudes. Returns whether the model has a value there.
fn place_trajectory() -> bool {
  for (var k = 0u; k < COORDINATES; k++) {
    row.position[k] = initial_position(k);
    row.momentum[k] = initial_momentum(k);
  }
  let v = model_potential(row.position);
  row.common_energy = v.common_energy;
  let converged = start_basis(v.matrix);
  for (var i = 0u; i < STATES; i++) {
    row.real[i] = f32(rank(row.energy, i) == initial_state());
  }
  return v.defined & converged;
}

// Follows place_trajectory, once the method has set its own columns.
fn launch_trajectory(sound: bool) {
  update_gradient(model_potential(row.position).tape);
  row.initial_energy = kinetic_energy() + potential_energy();
  review(sound);
}

// A step is end_step(begin_step()). The first part changes nothing but `row`, so it can be undone.
fn begin_step() -> Arrival {
  half_kick();
  let before = half_phase(amplitudes());
  drift();
  let v = model_potential(row.position);
  row.common_energy = v.common_energy;
  let change = follow_basis(v.matrix);
  return Arrival(before, change.mixing, v.tape, v.defined & change.converged);
}

fn end_step(arrival: Arrival) -> Transfer {
  let after = in_new_basis(arrival.before, arrival.mixing);
  set_amplitudes(half_phase(after));
  update_gradient(arrival.tape);
  half_kick();
  row.step++;
  row.aliased_mixing += aliased_mixing(arrival.mixing);
  review(arrival.sound);
  return Transfer(arrival.before, after, arrival.mixing);
}
