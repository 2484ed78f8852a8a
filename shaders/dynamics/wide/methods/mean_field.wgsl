// Ehrenfest dynamics and spin mapping, whose nuclei feel α ψψ† + (1 − α) / F. The second vector is ψ.
import columns::{ALIASED_MIXING_COLUMN, DEGENERATE_SHARE_COLUMN, ELECTRONIC_ENERGY_COLUMN, VECTORS_COLUMN};
import constants::{STATES, SURFACE_STATES};
import settings::{mapping_scale, timestep};
import package::dynamics::wide::states::{
  ALIASED_PHASE, energy_of, is_degenerate, lag_time, lead_time, products_on, resolution, store_surface, surface_at,
  total_population,
};
import package::ensemble::cells::set_real;
import package::lib::compensated::unknown_zero;
import package::lib::math::{turn_by, turned};

fn run_stage(part: u32) {
  let scale = 1.0 / sqrt(max(total_population(), 1e-30));
  let least_gap = resolution();
  var energy = 0.0;
  var degenerate = 0.0;
  for (var rank = unknown_zero; rank < STATES; rank += SURFACE_STATES) {
    var surface = surface_at(rank);
    let share = mapping_scale() * scale * scale * products_on(surface).x + (1.0 - mapping_scale()) * f32(SURFACE_STATES) / f32(STATES);
    energy += share * surface.energy;
    degenerate += select(0.0, abs(share), is_degenerate(rank, least_gap));
    for (var k = 0u; k < SURFACE_STATES; k++) {
      let now = turned(scale * surface.y[k].xy, turn_by(-surface.energy * lag_time()));
      surface.y[k] = vec4f(turned(now, turn_by(-surface.energy * lead_time())), now);
    }
    store_surface(VECTORS_COLUMN, surface);
  }
  set_real(ELECTRONIC_ENERGY_COLUMN, energy);
  set_real(DEGENERATE_SHARE_COLUMN, degenerate);
  @if(!FIELD && !STARTING) if (max(energy - energy_of(0u), energy_of(STATES - 1u) - energy) * timestep() > ALIASED_PHASE) {
    set_real(ALIASED_MIXING_COLUMN, 1.0);
  }
}
