// Local diabatisation (Granucci, Persico and Toniolo, J. Chem. Phys. 114, 10608, 2001), in the split form
// c ← exp(−i E₁ dt/2) T exp(−i E₀ dt/2) c, with T the overlap of the new adiabatic states with the old.

alias Amplitudes = array<vec2f, STATES>;

fn amplitudes() -> Amplitudes {
  var c = Amplitudes();
  for (var i = 0u; i < STATES; i++) {
    c[i] = vec2f(row.real[i], row.imaginary[i]);
  }
  return c;
}

fn set_amplitudes(c: Amplitudes) {
  for (var i = 0u; i < STATES; i++) {
    row.real[i] = c[i].x;
    row.imaginary[i] = c[i].y;
  }
}

fn populations(c: Amplitudes) -> Levels {
  var result = Levels();
  for (var i = 0u; i < STATES; i++) {
    result[i] = dot(c[i], c[i]);
  }
  return result;
}

// Half a step at the row's energies. The overall phase means nothing, so state 0 is held still.
fn half_phase(start: Amplitudes) -> Amplitudes {
  var c = start;
  for (var i = 1u; i < STATES; i++) {
    c[i] = turned(c[i], turn_by(0.5 * timestep() * (row.energy[0] - row.energy[i])));
  }
  return c;
}

// Compensated, since an amplitude near 1 would otherwise never lose what it leaks to the others in small steps.
fn in_new_basis(old: Amplitudes, mixing: Matrix) -> Amplitudes {
  var c = Amplitudes();
  for (var i = 0u; i < STATES; i++) {
    var change = vec2f();
    for (var j = 0u; j < STATES; j++) {
      change += mixing[i * STATES + j] * old[j];
    }
    let real = compensated(old[i].x, row.real_remainder[i], change.x);
    let imaginary = compensated(old[i].y, row.imaginary_remainder[i], change.y);
    c[i] = vec2f(real.x, imaginary.x);
    row.real_remainder[i] = real.y;
    row.imaginary_remainder[i] = imaginary.y;
  }
  return c;
}

// The mixing between states whose relative phase turns by more than π in a step. The step cannot tell
// such a phase from a slower one, and may move population that should stay.
fn aliased_mixing(mixing: Matrix) -> f32 {
  var total = 0.0;
  for (var i = 0u; i < STATES; i++) {
    for (var j = i + 1u; j < STATES; j++) {
      let aliased = abs(row.energy[i] - row.energy[j]) * timestep() > PI;
      total += select(0.0, abs(mixing[i * STATES + j]), aliased);
    }
  }
  return total;
}
