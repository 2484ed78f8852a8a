// Ends a start or a step: keeps the records that warnings come from, and ends the row if it is due.
import arguments::steps;
import columns::{
  ELEMENTS_COLUMN, ENERGY_DRIFT_COLUMN, ENTERED_COLUMN, HOP_TARGET_COLUMN, INITIAL_ENERGY_COLUMN, KINETIC_ENERGY_COLUMN,
  LAST_ELEMENTS_COLUMN, PEAK_KINETIC_COLUMN, POSITION_COLUMN, TOTAL_ENERGY_COLUMN, UNDEFINED_COLUMN,
};
import constants::{BOUNDED_COORDINATES, ELEMENTS, FAILED, FINISHED, LOWER_BOUND_DATA, RUNNING, UPPER_BOUND_DATA};
import formulas::stopping_formula;
import settings::{last_step, status_at_last_step};
import package::dynamics::wide::field::field_after;
import package::dynamics::wide::nuclei::{four_of, potential_energy};
import package::ensemble::cells::{count, load, real, set_count, set_real, store};
import package::ensemble::table::{STATUS_COLUMN, STEP_COLUMN};
import package::lib::compensated::unknown_zero;
import package::lib::math::is_moderate;

// Returns false for an energy that has run away.
fn check_energy() -> bool {
  let kinetic = real(KINETIC_ENERGY_COLUMN);
  let total = kinetic + potential_energy();
  // What a field gives in a step is not known well enough to check the rest.
  let restarts = (steps() == 0u) | (max(abs(field_after(0.0)), abs(field_after(f32(steps())))) > 1e-7);
  var initial = select(real(INITIAL_ENERGY_COLUMN), total, restarts);
  set_real(ENERGY_DRIFT_COLUMN, max(real(ENERGY_DRIFT_COLUMN), abs(total - initial)));
  set_real(PEAK_KINETIC_COLUMN, max(real(PEAK_KINETIC_COLUMN), kinetic));
  // The errors of single steps add up without harm under friction, so only each one's size is watched.
  @if(LANGEVIN) initial = total;
  set_real(INITIAL_ENERGY_COLUMN, initial);
  set_real(TOTAL_ENERGY_COLUMN, total);
  return is_moderate(total);
}

fn has_left_box() -> bool {
  var inside = true;
  for (var at = unknown_zero; 4u * at < BOUNDED_COORDINATES; at += 1u) {
    let x = load(POSITION_COLUMN + at);
    let is_padding = 4u * at + vec4u(0u, 1u, 2u, 3u) >= vec4u(BOUNDED_COORDINATES);
    inside &= all(is_padding | ((four_of(LOWER_BOUND_DATA, at) < x) & (x < four_of(UPPER_BOUND_DATA, at))));
  }
  let entered = count(ENTERED_COLUMN) | u32(inside);
  set_count(ENTERED_COLUMN, entered);
  return (entered == 1u) & !inside;
}

fn run_stage(part: u32) {
  @if(REMEMBERS) for (var at = unknown_zero; (steps() == 0u) & (4u * at < ELEMENTS); at += 1u) {
    store(LAST_ELEMENTS_COLUMN + at, load(ELEMENTS_COLUMN + at));
  }
  @if(HOPS) set_count(HOP_TARGET_COLUMN, 0u);
  var valid = check_energy();
  valid &= count(UNDEFINED_COLUMN) == 0u;
  let step = count(STEP_COLUMN) + steps();
  set_count(STEP_COLUMN, step);
  var stops = has_left_box();
  @if(STOPS_BY_FORMULA) {
    let rule = stopping_formula();
    stops |= rule.value != 0.0;
    valid &= rule.defined;
  }
  let status = select(select(RUNNING, status_at_last_step(), step >= last_step()), FINISHED, stops);
  set_count(STATUS_COLUMN, select(FAILED, status, valid));
}
