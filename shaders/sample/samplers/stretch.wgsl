// Goodman and Weare's affine-invariant stretch move, in two halves as emcee has it.
import constants::{DIMENSIONS, REPLICAS};
import settings::{free_dimensions, stretch_scale};
import package::ensemble::table::dispatch;
import package::sample::circle::{image_near, is_within_half_turn};
import package::sample::draws::one_of;
import package::sample::evaluate::{evaluate, springs};
import package::sample::parcels::position_of;
import package::sample::state::IMPOSSIBLE;
import package::sample::walker::{SLOTS, chances, count_move, has_density, metropolis_test, slot, walker};

fn move_walker() {
  var partner = position_of((slot + REPLICAS) % SLOTS, one_of(dispatch.rows, chances.w));
  @if(CIRCULAR) partner = image_near(partner, walker.position);
  let root = (stretch_scale() - 1.0) * chances.y + 1.0;
  let z = select(1.0, root * root / stretch_scale(), has_density());
  var position = walker.position;
  for (var k = 0u; k < DIMENSIONS; k++) {
    position[k] += (z - 1.0) * (position[k] - partner[k]);
  }
  let bias = (free_dimensions() - 1.0) * log(z) + springs(position);
  var proposal = evaluate(position);
  @if(CIRCULAR) {
    // A move past the point opposite the partner would have no way back.
    proposal.log_density = select(IMPOSSIBLE, proposal.log_density, is_within_half_turn(position, partner) | !has_density());
  }
  count_move(true, metropolis_test(proposal, bias, chances.x));
}
