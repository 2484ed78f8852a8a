import constants::{LONGER, SHORTER};
import package::diffraction::likelihood::log_likelihood;
import package::sample::state::{IMPOSSIBLE, Point};

// The samplers keep to the box of bounds. Like atoms at both ends of a triatomic also have d1 ≥ d2.
fn log_density(x: Point) -> f32 {
  return select(log_likelihood(x), IMPOSSIBLE, x[LONGER] < x[SHORTER]);
}
