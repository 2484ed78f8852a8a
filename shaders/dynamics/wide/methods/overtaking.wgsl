// Two vectors whose coupling is the direction in which a state's population grows fastest: Σ_k Re c_k* d_kj c_j.
import arguments::of_rival;
import columns::{ACTIVE_STATE_COLUMN, HOP_TARGET_COLUMN, VECTORS_COLUMN};
import constants::STATES;
import package::dynamics::wide::states::{energy_of, resolution, store_surface, surface_at};
import package::ensemble::cells::count;
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  let state = select(count(ACTIVE_STATE_COLUMN), count(HOP_TARGET_COLUMN) - 1u, of_rival() != 0u);
  let own = energy_of(state);
  let least_gap = resolution();
  for (var rank = unknown_zero; rank < STATES; rank += 1u) {
    var other = surface_at(rank);
    let gap = own - other.energy;
    let is_apart = abs(gap) > least_gap;
    other.y[0] = vec4f(f32(is_apart) / select(1.0, gap, is_apart) * other.y[0].xy, f32(rank == state) * other.y[0].xy);
    store_surface(VECTORS_COLUMN, other);
  }
}
