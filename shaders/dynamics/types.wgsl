// Arrays are indexed only by loop counters, which unrolling turns into constants: an index known only at run time
// would move the array from registers to memory. For the same reason, `pick` selects instead of indexing.

// One number for each coordinate.
alias Vector = array<f32, COORDINATES>;
// One number for each state.
alias Levels = array<f32, STATES>;
// States by states, row after row.
alias Matrix = array<f32, STATES * STATES>;

// One complex number for each state.
alias Amplitudes = array<vec2f, STATES>;

struct Hermitian {
  real: Matrix,
  imaginary: Matrix,
}

// Purposes of random numbers. The bits above the lowest eight number the draws of one vector.
const EACH_ATTEMPT = 1u;
const EACH_STEP = 2u;
const START_NUCLEI = 3u;
const START_STATE = 4u;
const START_BATH = 5u;
const START_MAPPING = 6u;
const THERMOSTAT = 7u;
const EACH_COLLAPSE = 8u;
const START_BEAM = 9u;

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

fn state_of_rank(levels: Levels, wanted: u32) -> u32 {
  var state = 0u;
  for (var i = 1u; i < STATES; i++) {
    state = select(state, i, rank(levels, i) == wanted);
  }
  return state;
}

fn total(levels: Levels) -> f32 {
  var sum = levels[0];
  for (var i = 1u; i < STATES; i++) {
    sum += levels[i];
  }
  return sum;
}

// Picks a state in proportion to its share.
fn drawn_from(shares: Levels, uniform_number: f32) -> u32 {
  var left = uniform_number * total(shares);
  var state = 0u;
  for (var i = 0u; i < STATES; i++) {
    state = select(state, i, (shares[i] > 0.0) & (left >= 0.0));
    left -= shares[i];
  }
  return state;
}

fn column(matrix: Matrix, state: u32) -> Levels {
  var result = Levels();
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      result[i] = select(result[i], matrix[i * STATES + j], j == state);
    }
  }
  return result;
}

// |state⟩⟨state|
fn projector(state: u32) -> Matrix {
  var rho = Matrix();
  for (var i = 0u; i < STATES; i++) {
    rho[i * STATES + i] = f32(i == state);
  }
  return rho;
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

// a · first + b · second
fn combined(a: f32, first: Matrix, b: f32, second: Matrix) -> Matrix {
  var sum = Matrix();
  for (var at = 0u; at < STATES * STATES; at++) {
    sum[at] = a * first[at] + b * second[at];
  }
  return sum;
}

// Whether rounding could put two levels in the wrong order. The rule is that of degeneracy.ts.
fn is_degenerate(level: f32, other: f32) -> bool {
  return abs(other - level) <= max(2e-6 * abs(level), 1e-17);
}

// 1 / (level − other), or 0 if they are degenerate.
fn inverse_gap(level: f32, other: f32) -> f32 {
  let degenerate = is_degenerate(level, other);
  return select(1.0, 0.0, degenerate) / select(level - other, 1.0, degenerate);
}

// A user's formula, and whether it has a value.
struct Evaluated {
  value: f32,
  defined: bool,
}
