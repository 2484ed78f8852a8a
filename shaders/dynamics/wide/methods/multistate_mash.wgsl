// Multi-state MASH (Runeson and Manolopoulos, J. Chem. Phys. 159, 094115, 2023).
import columns::LEAD_COLUMN;
import constants::STATES;
import package::dynamics::wide::active_surface::{add_aliased_mixing, aliased_part, propose_hop, settle_on, survey};
import package::dynamics::wide::states::{products_on, surface_at};
import package::ensemble::cells::real;
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  let found = survey();
  @if(STARTING) {
    settle_on(found.most_populated, found.norm, 0.0, false);
  } @else {
    let own = surface_at(found.successor);
    var aliased = 0.0;
    for (var rank = unknown_zero; rank < STATES; rank += 1u) {
      let other = surface_at(rank);
      aliased += aliased_part(other.energy - own.energy, products_on(other).y);
    }
    add_aliased_mixing(aliased);
    let lead = (products_on(surface_at(found.most_populated)).x - products_on(own).x) / found.norm;
    // Unless the rival must still be gaining, a frustrated trajectory would be reflected twice.
    if ((found.most_populated != found.successor) & (lead > real(LEAD_COLUMN))) {
      propose_hop(found.successor, found.most_populated);
    } else {
      settle_on(found.successor, found.norm, 0.0, false);
    }
  }
}
