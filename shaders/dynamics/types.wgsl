import package::lib::matrix::Matrix;

// Purposes of random numbers, from 1 to 255. Each use within a kernel needs its own, and a method names those that it adds.
const EACH_ATTEMPT = 1u;
const EACH_STEP = 2u;
const START_NUCLEI = 3u;
const START_STATE = 4u;
const START_BATH = 5u;
const START_MAPPING = 6u;
const THERMOSTAT = 7u;
const START_BEAM = 9u;

// How the adiabatic states changed over a step.
struct BasisChange {
  // ⟨new i|old j⟩ − δ_ij. Without the 1, small rotations keep their precision.
  mixing: Matrix,
  converged: bool,
}

// A user's formula, and whether it has a value.
struct Evaluated {
  value: f32,
  defined: bool,
}
