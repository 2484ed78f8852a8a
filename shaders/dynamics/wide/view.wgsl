// For a measurement: takes the amplitudes back to the time of the nuclei, and normalises them.
import columns::AMPLITUDES_COLUMN;
import constants::{STATES, SURFACE_STATES};
import package::dynamics::wide::states::{lead_time, store_surface, surface_at, total_population};
import package::lib::compensated::unknown_zero;
import package::lib::math::{turn_by, turned};

fn run_stage(part: u32) {
  let scale = 1.0 / sqrt(max(total_population(), 1e-30));
  for (var rank = unknown_zero; rank < STATES; rank += SURFACE_STATES) {
    var surface = surface_at(rank);
    for (var k = 0u; k < SURFACE_STATES; k++) {
      surface.y[k] = vec4f(turned(scale * surface.y[k].xy, turn_by(surface.energy * lead_time())), surface.y[k].zw);
    }
    store_surface(AMPLITUDES_COLUMN, surface);
  }
}
