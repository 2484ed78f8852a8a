// Hamiltonian Monte Carlo, with a fixed number of leapfrog steps of a random length.
// Momenta are in units of √M, so the step of a dimension is ε/√M.
import columns::ENERGY_ERROR_COLUMN;
import constants::{DIMENSIONS, DIVERGENCE_TALLY, LEAPFROG_STEPS};
import settings::{jitter, lower_bound, period, stiffness, upper_bound};
import package::lib::math::is_moderate;
import package::sample::draws::DISPLACEMENTS;
import package::sample::evaluate::springs;
import package::sample::gradient::evaluate_gradient;
import package::sample::parcels::random_state;
import package::sample::state::IMPOSSIBLE;
import package::sample::steps::rung_step_size;
import package::sample::walker::{
  chances, count_move, has_density, metropolis_test, power_of_rung, rung, slot, tally, walker, write_cell,
};

// An error in the energy that no sound trajectory has.
const DIVERGENCE = 1000.0;

// Mirrors a point that has crossed a bound. That is reversible and keeps volumes.
fn bounce(k: u32, x: f32, p: f32) -> vec2f {
  let wall = clamp(x, lower_bound(k), upper_bound(k));
  var bounces = wall != x;
  @if(CIRCULAR) bounces &= period(k) == 0.0;
  return select(vec2f(x, p), vec2f(2.0 * wall - x, -p), bounces);
}

fn move_walker() {
  let reach = f32(has_density()) * (1.0 + jitter() * (2.0 * chances.w - 1.0));
  let power = power_of_rung(rung);
  let first_momentum = random_state(DISPLACEMENTS);
  var momentum = first_momentum;
  var proposal = walker;
  var visited = 0u;
  for (var i = 0u; i < LEAPFROG_STEPS + 1u; i++) {
    let slope = evaluate_gradient(proposal.position);
    proposal.log_density = slope.log_density;
    let is_last = (visited == LEAPFROG_STEPS) | (slope.log_density <= IMPOSSIBLE) | !has_density();
    let share = select(1.0, 0.5, is_last | (visited == 0u));
    for (var k = 0u; k < DIMENSIONS; k++) {
      let size = reach * rung_step_size(k);
      let x = proposal.position[k];
      var force = power * slope.gradient[k];
      @if(POLYMER) {
        force -= stiffness(k) * x;
      }
      let p = select(momentum[k], momentum[k] + share * size * force, size > 0.0);
      var next = vec2f(select(x + size * p, x, is_last), p);
      // A polymer's bounds hold for its beads, and not for its modes.
      @if(BOUNDED && !POLYMER) {
        next = bounce(k, next.x, next.y);
      }
      proposal.position[k] = next.x;
      momentum[k] = next.y;
    }
    visited++;
    if (is_last) {
      break;
    }
  }
  var bias = springs(proposal.position);
  for (var k = 0u; k < DIMENSIONS; k++) {
    bias -= 0.5 * (momentum[k] - first_momentum[k]) * (momentum[k] + first_momentum[k]);
  }
  let gain = select(0.0, power * (proposal.log_density - walker.log_density) + bias, has_density());
  let diverged = !is_moderate(gain) | (gain < -DIVERGENCE);
  write_cell(ENERGY_ERROR_COLUMN + slot, select(-gain, DIVERGENCE, diverged));
  proposal.log_density = select(proposal.log_density, IMPOSSIBLE, diverged);
  // The longest steps may be unstable anywhere, and that does no harm.
  tally(DIVERGENCE_TALLY, reach <= 1.0, diverged);
  count_move(true, metropolis_test(proposal, bias, chances.x));
}
