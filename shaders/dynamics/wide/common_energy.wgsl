// ½ dᵀ K d, once K d is known.
import columns::{DISPLACEMENT_COLUMN, RESTORING_COLUMN};
import package::dynamics::wide::nuclei::{COORDINATE_CELLS, set_common_energy};
import package::ensemble::cells::load;
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  var energy = 0.0;
  for (var at = unknown_zero; at < COORDINATE_CELLS; at += 1u) {
    energy += 0.5 * dot(load(DISPLACEMENT_COLUMN + at), load(RESTORING_COLUMN + at));
  }
  set_common_energy(energy);
}
