// The parts of a step that the methods share. A method supplies `density`: the real, symmetric matrix in the basis
// of the row's states whose energy the nuclei feel.

// What is known once the nuclei have reached their new position.
struct Arrival {
  mixing: Matrix,
  tape: Tape,
  sound: bool,
}

fn potential_energy() -> f32 {
  let rho = density();
  var energy = 0.0;
  for (var i = 0u; i < STATES; i++) {
    energy += rho[i * STATES + i] * row.energy[i];
  }
  if (BATH) {
    energy += row.hidden_potential;
  }
  return row.common_energy + energy;
}

fn conserved_energy() -> f32 {
  var energy = kinetic_energy() + potential_energy();
  if (CHAINED) {
    energy += chain_energy();
  }
  if (RING_POLYMER) {
    energy += spring_energy();
  }
  return energy;
}

fn reported_kinetic() -> f32 {
  var energy = kinetic_energy();
  if (RING_POLYMER) {
    energy = virial_kinetic_energy();
  }
  return energy;
}

// Tr(ρ ∇V), for a ρ in the basis of the row's states.
fn expected_gradient(tape: Tape, rho: Matrix) -> Vector {
  var weights = rho;
  if (!DIABATIC) {
    weights = to_diabatic(rho);
  }
  return model_gradient(row.position, tape, weights);
}

fn update_gradient(tape: Tape) {
  row.gradient = expected_gradient(tape, density());
}

fn has_twin(energy: Levels, state: u32) -> bool {
  var found = false;
  for (var j = 0u; j < STATES; j++) {
    found |= (j != state) & is_degenerate(pick(energy, state), energy[j]);
  }
  return found;
}

// Makes the diabatic states the row's own.
fn adopt_diabats(v: Matrix) {
  if (DIABATIC) {
    row.interaction = v;
    for (var i = 0u; i < STATES; i++) {
      row.energy[i] = v[i * STATES + i];
      row.interaction[i * STATES + i] = 0.0;
    }
  }
}

fn arrive() -> Arrival {
  let v = model_potential(row.position);
  row.common_energy = v.common_energy;
  var change = BasisChange(Matrix(), true);
  if (DIABATIC) {
    adopt_diabats(v.matrix);
  } else {
    change = follow_basis(v.matrix);
  }
  return Arrival(change.mixing, v.tape, v.defined & change.converged);
}

fn complete_step(arrival: Arrival) {
  update_gradient(arrival.tape);
  half_kick();
  if (CONSTRAINED) {
    row.momentum = tangent(row.momentum);
  }
  row.step++;
}

// Keeps the records that warnings come from, and ends the row if it is due.
fn review(arrived_soundly: bool) {
  let deviation = conserved_energy() - row.initial_energy;
  row.energy_drift = max(row.energy_drift, abs(deviation));
  row.peak_kinetic = max(row.peak_kinetic, kinetic_energy());

  var inside = true;
  for (var k = 0u; k < BOUNDED_COORDINATES; k++) {
    inside &= (lower_bound(k) < row.position[k]) & (row.position[k] < upper_bound(k));
  }
  row.entered |= u32(inside);
  var stops = (row.entered == 1u) & !inside;
  var sound = arrived_soundly & is_moderate(deviation);
  if (STOPS_BY_FORMULA) {
    let rule = stopping_formula();
    stops |= rule.value != 0.0;
    sound &= rule.defined;
  }
  if (MAY_BE_UNDEFINED) {
    sound &= row.undefined == 0u;
  }
  let status = select(select(RUNNING, status_at_last_step(), row.step >= last_step()), FINISHED, stops);
  row.status = select(FAILED, status, sound);
}

// Whether the round may take another step.
fn can_step() -> bool {
  var can = is_behind();
  if (BATH) {
    can &= row.foreseen > 0u;
  }
  return can;
}

fn advance_row() {
  if (BATH) {
    if (row.foreseen == 0u) {
      visit_bath();
    }
  }
  advance_trajectory();
}
