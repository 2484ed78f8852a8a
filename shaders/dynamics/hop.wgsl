// What a hopping method does with an active state.

// (|i⟩⟨j| + |j⟩⟨i|) / 2
fn outer_product(i: u32, j: u32) -> Matrix {
  var rho = Matrix();
  for (var m = 0u; m < STATES; m++) {
    for (var n = 0u; n < STATES; n++) {
      rho[m * STATES + n] = 0.5 * (f32((m == i) & (n == j)) + f32((m == j) & (n == i)));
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

// Along the nonadiabatic coupling, with a largest component of 1 so that its squares stay in range.
fn hop_direction(to: u32, tape: Tape) -> Vector {
  var direction = model_gradient(row.position, tape, to_diabatic(outer_product(row.active_state, to)));
  var largest = 1e-37;
  for (var k = 0u; k < COORDINATES; k++) {
    largest = max(largest, abs(direction[k]));
  }
  for (var k = 0u; k < COORDINATES; k++) {
    direction[k] /= largest;
  }
  return direction;
}

// Hops if the motion along the coupling can pay for it (Hammes-Schiffer and Tully, J. Chem. Phys. 101, 4657, 1994).
fn attempt_hop(to: u32) {
  let tape = model_potential(row.position).tape;
  let direction = hop_direction(to, tape);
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
