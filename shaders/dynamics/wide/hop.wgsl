// Hops if the motion along the chosen direction can pay for it (Hammes-Schiffer and Tully, J. Chem. Phys. 101, 4657, 1994).
import columns::{
  ACTIVE_STATE_COLUMN, COMMON_ENERGY_COLUMN, EVENT_COUNTS_COLUMN, EVENT_GAP_COLUMN, FRUSTRATED_HOPS_COLUMN, HOPS_COLUMN,
  HOP_TARGET_COLUMN, INITIAL_ENERGY_COLUMN, IS_DRIVEN_COLUMN, KINETIC_ENERGY_COLUMN, MOMENTUM_COLUMN,
  MOMENTUM_REMAINDER_COLUMN, SLOPE_COLUMN, TOTAL_ENERGY_COLUMN,
};
import constants::MOST_EVENTS;
import package::dynamics::wide::active_surface::{exposure_at, settle_on};
import package::dynamics::wide::attempts::attempts;
import package::dynamics::wide::nuclei::{COORDINATE_CELLS, add_to, inverse_masses};
import package::dynamics::wide::states::{energy_of, total_population};
import package::ensemble::cells::{count, load, real, set_count, set_real};
import package::ensemble::table::STEP_COLUMN;
import package::lib::compensated::unknown_zero;

// An impulse s along the direction changes the kinetic energy by a·s² + b·s.
struct Direction {
  column: u32,
  a: f32,
  b: f32,
}

fn chosen_direction(kinetic: f32) -> Direction {
  var direction = Direction(SLOPE_COLUMN, 0.0, 0.0);
  @if(ALONG_COUPLING || ALONG_GRADIENT_DIFFERENCE) for (var at = unknown_zero; at < COORDINATE_CELLS; at += 1u) {
    let slope = load(SLOPE_COLUMN + at);
    let velocity = inverse_masses(at) * slope;
    direction.a += 0.5 * dot(velocity, slope);
    direction.b += dot(velocity, load(MOMENTUM_COLUMN + at));
  }
  // The step may have ended where the model is flat.
  if (direction.a < 1e-30) {
    direction = Direction(MOMENTUM_COLUMN, kinetic, 2.0 * kinetic);
  }
  return direction;
}

// The fields are those of src/tasks/dynamics/record.ts.
fn log_event(surface: u32, to: u32, gap: f32, accepted: bool) {
  let event = attempts();
  if (event < MOST_EVENTS) {
    let fields = vec4u(count(STEP_COLUMN) + 1u, surface, to, u32(accepted));
    for (var k = 0u; k < 4u; k++) {
      set_count(EVENT_COUNTS_COLUMN + 4u * event + k, fields[k]);
    }
    set_real(EVENT_GAP_COLUMN + event, gap);
  }
}

fn run_stage(part: u32) {
  let surface = count(ACTIVE_STATE_COLUMN);
  let to = count(HOP_TARGET_COLUMN) - 1u;
  let kinetic = real(KINETIC_ENERGY_COLUMN);
  let gap = energy_of(to) - energy_of(surface);
  var cost = gap;
  // SHARC keeps to the rank through a trivial crossing, whose kink spoils the energy. It goes back to the last step's.
  @if(AS_SHARC && !FIELD) cost = real(COMMON_ENERGY_COLUMN) + energy_of(to) + kinetic - real(TOTAL_ENERGY_COLUMN);
  var is_driven = false;
  @if(FIELD) {
    is_driven = count(IS_DRIVEN_COLUMN) != 0u;
    cost = select(cost, 0.0, is_driven);
    set_real(INITIAL_ENERGY_COLUMN, real(INITIAL_ENERGY_COLUMN) + gap - cost);
    set_count(IS_DRIVEN_COLUMN, 0u);
  }
  let direction = chosen_direction(kinetic);
  let discriminant = direction.b * direction.b - 4.0 * direction.a * cost;
  let accepted = is_driven | ((direction.a > 0.0) & (discriminant >= 0.0));
  // The smaller root of a·s² + b·s + cost = 0, in the form that does not cancel for a small cost.
  let q = direction.b + select(1.0, -1.0, direction.b < 0.0) * sqrt(max(discriminant, 0.0));
  var impulse = select(0.0, -2.0 * cost / q, accepted & (q != 0.0));
  @if(REVERSES_FRUSTRATED) impulse = select(impulse, -direction.b / direction.a, !accepted & (direction.a > 0.0));
  for (var at = unknown_zero; at < COORDINATE_CELLS; at += 1u) {
    _ = add_to(MOMENTUM_COLUMN, MOMENTUM_REMAINDER_COLUMN, at, impulse * load(direction.column + at));
  }
  @if(RECORDS) log_event(surface, to, gap, accepted);
  let counter = select(FRUSTRATED_HOPS_COLUMN, HOPS_COLUMN, accepted);
  set_count(counter, count(counter) + 1u);
  var collapses = false;
  @if(COLLAPSES_AT_ATTEMPTS) collapses = true;
  @elif(DECOHERES) collapses = accepted;
  let exposure = exposure_at(max(kinetic - select(0.0, cost, accepted), 0.0));
  settle_on(select(surface, to, accepted), total_population(), exposure, collapses);
}
