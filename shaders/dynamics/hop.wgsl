// What a hopping method does with an active state.

// A state as it was in the middle of the last step, in the basis of its end. It is not normalised.
fn midstep_state(state: u32, mixing: Matrix) -> Levels {
  var components = Levels();
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      components[i] = select(components[i], f32(i == j) + 0.5 * mixing[i * STATES + j], j == state);
    }
  }
  return components;
}

// (|u⟩⟨v| + |v⟩⟨u|) / 2
fn outer_product(u: Levels, v: Levels) -> Matrix {
  var rho = Matrix();
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      rho[i * STATES + j] = 0.5 * (u[i] * v[j] + v[i] * u[j]);
    }
  }
  return rho;
}

fn density() -> Matrix {
  var rho = Matrix();
  for (var i = 0u; i < STATES; i++) {
    rho[i * STATES + i] = f32(i == row.active_state);
  }
  return rho;
}

fn largest_component(vector: Vector) -> f32 {
  var largest = 0.0;
  for (var k = 0u; k < COORDINATES; k++) {
    largest = max(largest, abs(vector[k]));
  }
  return largest;
}

// Along the nonadiabatic coupling, with a largest component of 1 so that its squares stay in range. Near a conical
// intersection the coupling turns with the states, so it is taken between those of mid-step, where the flow was.
fn hop_direction(to: u32, mixing: Matrix, tape: Tape) -> Vector {
  let pair = outer_product(midstep_state(row.active_state, mixing), midstep_state(to, mixing));
  var direction = model_gradient(row.position, tape, to_diabatic(pair));
  // The step may have ended where the model is flat.
  if (largest_component(direction) < 1e-37) {
    direction = row.momentum;
  }
  let largest = max(largest_component(direction), 1e-37);
  for (var k = 0u; k < COORDINATES; k++) {
    direction[k] /= largest;
  }
  return direction;
}

// Hops if the motion along the coupling can pay for it (Hammes-Schiffer and Tully, J. Chem. Phys. 101, 4657, 1994).
fn attempt_hop(to: u32, mixing: Matrix) {
  let tape = model_potential(row.position).tape;
  let direction = hop_direction(to, mixing, tape);
  let gap = pick(row.energy, to) - pick(row.energy, row.active_state);
  // An impulse s changes the kinetic energy by a·s² + b·s.
  var a = 0.0;
  var b = 0.0;
  for (var k = 0u; k < COORDINATES; k++) {
    a += 0.5 * inverse_mass(k) * direction[k] * direction[k];
    b += inverse_mass(k) * row.momentum[k] * direction[k];
  }
  let discriminant = b * b - 4.0 * a * gap;
  var impulse = 0.0;
  if (a > 0.0 && discriminant >= 0.0) {
    // The smaller root of a·s² + b·s + gap = 0, in the form that does not cancel for a small gap.
    let q = b + select(1.0, -1.0, b < 0.0) * sqrt(discriminant);
    impulse = select(0.0, -2.0 * gap / q, q != 0.0);
    row.active_state = to;
    row.hops++;
    update_gradient(tape);
  } else {
    impulse = select(0.0, -b / a, REVERSES_FRUSTRATED && a > 0.0);
    row.frustrated_hops++;
  }
  push(direction, impulse);
}

fn observe_hops(at: u32) {
  record(at, f32(row.hops));
}

fn observe_frustrated_hops(at: u32) {
  record(at, f32(row.frustrated_hops));
}
