// Ter Braak's differential-evolution move: along the difference between two walkers of the other half.
import constants::{DIMENSIONS, REPLICAS};
import settings::gamma;
import package::ensemble::table::dispatch;
import package::sample::circle::image_near;
import package::sample::draws::{CHOICES, draw, one_of};
import package::sample::evaluate::{evaluate, springs};
import package::sample::parcels::position_of;
import package::sample::walker::{SLOTS, chances, count_move, has_density, metropolis_test, slot, walker};

// The share of moves that take the whole difference, and so can carry a walker from one mode to another.
const LEAPS = 0.1;
// γ varies by this share either way, so that the walkers do not stay on a lattice.
const GAMMA_SPREAD = 0.1;

fn move_walker() {
  let choices = draw(CHOICES);
  let other_half = (slot + REPLICAS) % SLOTS;
  let first = one_of(dispatch.rows, choices.x);
  let second = (first + 1u + one_of(dispatch.rows - 1u, choices.y)) % dispatch.rows;
  var head = position_of(other_half, first);
  let tail = position_of(other_half, second);
  @if(CIRCULAR) head = image_near(head, tail);
  let usual = gamma() * (1.0 + GAMMA_SPREAD * (2.0 * choices.z - 1.0));
  let reach = f32(has_density()) * select(usual, 1.0, choices.w < LEAPS);
  var position = walker.position;
  for (var k = 0u; k < DIMENSIONS; k++) {
    position[k] += reach * (head[k] - tail[k]);
  }
  count_move(true, metropolis_test(evaluate(position), springs(position), chances.x));
}
