// Arrays are indexed only by loop counters, which unrolling turns into constants: an index known only at run time
// would move the array from registers to memory. For the same reason, `pick` selects instead of indexing.

// One number for each coordinate.
alias Vector = array<f32, COORDINATES>;
// One number for each state.
alias Levels = array<f32, STATES>;
// States by states, row after row.
alias Matrix = array<f32, STATES * STATES>;

// V(x) = common + matrix, less the constant that the host adds.
struct Potential {
  common_energy: f32,
  matrix: Matrix,
  // Intermediate values, for the gradient at the same point.
  tape: Tape,
  defined: bool,
}

// How the adiabatic states changed over a step.
struct BasisChange {
  // ⟨new i|old j⟩ − δ_ij. Without the 1, small rotations keep their precision.
  mixing: Matrix,
  converged: bool,
}

fn pick(levels: Levels, state: u32) -> f32 {
  var value = levels[0];
  for (var i = 1u; i < STATES; i++) {
    value = select(value, levels[i], i == state);
  }
  return value;
}

// The number of levels below `state`. Equal levels keep their order.
fn rank(levels: Levels, state: u32) -> u32 {
  let own = pick(levels, state);
  var below = 0u;
  for (var i = 0u; i < STATES; i++) {
    below += u32((levels[i] < own) | ((levels[i] == own) & (i < state)));
  }
  return below;
}
