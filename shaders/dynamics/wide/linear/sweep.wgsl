// One sweep of the QR algorithm for a real tridiagonal matrix, with Wilkinson's shift (Bowdler, Martin, Reinsch and
// Wilkinson, Numer. Math. 11, 293, 1968). The shift is explicit, so a sweep goes straight through couplings that are 0.

// Entries whose squares f32 would lose count as 0.
fn without_dust(x: vec4f) -> vec4f {
  return select(vec4f(), x, abs(x) > vec4f(1e-15));
}

// The last two states that are still coupled.
struct Corner {
  // The later of them, or 0 once the matrix is diagonal.
  state: u32,
  upper: f32,
  coupling: f32,
  lower: f32,
  // The entry of the diagonal that was seen last.
  seen: f32,
}

fn see(corner: ptr<function, Corner>, state: u32, diagonal: f32, coupling: f32) {
  if (coupling != 0.0) {
    *corner = Corner(state, (*corner).seen, coupling, diagonal, 0.0);
  }
  (*corner).seen = diagonal;
}

struct Sweep {
  shift: f32,
  // Couplings below this are rounding. A shift could not tell the levels of a weaker one apart.
  tolerance: f32,
  pivot: f32,
  cosine: f32,
  sine: f32,
}

// `size` is about the largest entry of the matrix, and `first` the first of its diagonal.
fn begin_sweep(corner: Corner, size: f32, first: f32) -> Sweep {
  let half_gap = 0.5 * (corner.upper - corner.lower);
  let far = max(abs(half_gap) + length(vec2f(half_gap, corner.coupling)), 1e-30);
  let shift = corner.lower - select(1.0, -1.0, half_gap < 0.0) * corner.coupling * (corner.coupling / far);
  return Sweep(shift, max(0x1p-23f * size, 1e-15), first - shift, 1.0, 0.0);
}

struct Rotated {
  diagonal: f32,
  // With the state before.
  coupling: f32,
  // Of half the angle. The cosine is kept positive, so that this one number says all.
  tangent: f32,
}

// Rotates a state with the next, and returns its new entries.
fn rotate(sweep: ptr<function, Sweep>, own: f32, next: f32, coupling: f32) -> Rotated {
  let last = *sweep;
  let turns = coupling != 0.0;
  let radius = select(1.0, -1.0, last.pivot < 0.0) * length(vec2f(last.pivot, coupling));
  let inverse = 1.0 / select(1.0, radius, turns);
  let cosine = select(1.0, last.pivot * inverse, turns);
  let sine = coupling * inverse;
  let carried = last.cosine * coupling;
  let shifted = next - last.shift;
  *sweep = Sweep(last.shift, last.tolerance, cosine * shifted - sine * carried, cosine, sine);
  let diagonal = last.cosine * last.pivot + sine * (cosine * carried + sine * shifted) + last.shift;
  let left = last.sine * radius;
  // A level that has been found is not rounded again.
  return Rotated(select(own, diagonal, turns | (last.sine != 0.0)), select(0.0, left, abs(left) > last.tolerance), sine / (1.0 + cosine));
}

// The cosines and the sines of four rotations.
fn turns_of(tangent: vec4f) -> mat2x4f {
  let sine = 2.0 * tangent / (1.0 + tangent * tangent);
  return mat2x4f(1.0 - tangent * sine, sine);
}
