// What a density takes and gives. The module `density` has log_density, and may have log_density_gradient.
import constants::{DIMENSIONS, PARAMETERS};

alias Point = array<f32, PARAMETERS>;
// A point, or the normal modes of a ring polymer, one after another.
alias State = array<f32, DIMENSIONS>;

// Log-densities that stand for a density of 0, and for a formula outside its domain. WGSL has no infinity.
const IMPOSSIBLE = -1e30f;
const UNDEFINED = 1e30f;

struct PointGradient {
  log_density: f32,
  gradient: Point,
}
