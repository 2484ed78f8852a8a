// What is measured of a user's formula.
import constants::MOST_BINS;
import package::dynamics::types::Evaluated;
import package::dynamics::weight::{observe, weight};
import package::ensemble::row::record;
import package::lib::math::is_moderate;

// The second number counts the rows for which the formula has no value.
fn observe_formula(at: u32, formula: Evaluated) {
  let defined = formula.defined & is_moderate(formula.value);
  observe(at, select(0.0, formula.value, defined));
  record(at + 1u, f32(!defined));
}

// For the mean over the rows that meet a condition: see `conditional` in src/tasks/dynamics/estimates.ts.
fn observe_conditional(at: u32, formula: Evaluated, condition: Evaluated) {
  let defined = formula.defined & is_moderate(formula.value);
  let counts = condition.value != 0.0;
  observe(at, select(0.0, formula.value, counts & defined));
  observe(at + 1u, f32(counts));
  observe(at + 2u, select(0.0, weight * formula.value, counts & defined));
  record(at + 3u, f32(!condition.defined | (counts & !defined)));
}

// The share of the rows in each bin of a formula, then those outside the range, then those without a value.
fn observe_histogram(at: u32, formula: Evaluated, condition: Evaluated, bins: u32, lower: f32, width: f32) {
  let counts = condition.value != 0.0;
  let defined = counts & formula.defined & is_moderate(formula.value);
  let place = floor((formula.value - lower) / width);
  var bin = 0u;
  for (var done = 0u; done < MOST_BINS; done++) {
    observe(at + bin, f32(defined & (place == f32(bin))));
    bin++;
    if (bin == bins) {
      break;
    }
  }
  observe(at + bins, f32(defined & !((place >= 0.0) & (place < f32(bins)))));
  record(at + bins + 1u, f32(!condition.defined | (counts & !defined)));
}
