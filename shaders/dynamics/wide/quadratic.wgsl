// Adds the terms of the second degree to the elements or, transposed, their derivatives to the slope.
import arguments::{end_term, first_term};
import columns::{DISPLACEMENT_COLUMN, ELEMENTS_COLUMN, SLOPE_COLUMN, WEIGHTS_COLUMN};
import constants::QUADRATIC_DATA;
import package::ensemble::cells::{load, load_one, store, unit};
import package::ensemble::data::four_data;

fn add_one(column: u32, k: u32, value: f32) {
  store(column + k / 4u, load(column + k / 4u) + value * unit(k));
}

fn run_stage(part: u32) {
  for (var n = first_term(); n < end_term(); n += 1u) {
    // Its element, its two coordinates and its value.
    let term = four_data(QUADRATIC_DATA / 4u + n);
    let first = load_one(DISPLACEMENT_COLUMN, u32(term.y));
    let second = load_one(DISPLACEMENT_COLUMN, u32(term.z));
    @if(TRANSPOSED) {
      let factor = term.w * load_one(WEIGHTS_COLUMN, u32(term.x));
      add_one(SLOPE_COLUMN, u32(term.y), factor * second);
      add_one(SLOPE_COLUMN, u32(term.z), factor * first);
    } @else {
      add_one(ELEMENTS_COLUMN, u32(term.x), term.w * first * second);
    }
  }
}
