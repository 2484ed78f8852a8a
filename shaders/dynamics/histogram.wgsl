import constants::MOST_BINS;
import package::dynamics::types::Evaluated;
import package::dynamics::view::observe;
import package::ensemble::row::record;
import package::lib::math::is_moderate;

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
