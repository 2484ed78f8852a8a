// The entries of the lower triangles at which the elements stand.
import constants::{PLACES, PLACES_DATA};
import package::dynamics::wide::linear::vectors::times_i;
import package::ensemble::cells::{load, load_one, store};
import package::ensemble::data::four_data;
import package::lib::compensated::unknown_zero;

struct Place {
  element: u32,
  row: u32,
  column: u32,
  is_imaginary: bool,
  is_dipole: bool,
  // The next place is of an element in another cell.
  ends_cell: bool,
}

fn place_at(n: u32) -> Place {
  let words = vec4u(four_data(PLACES_DATA / 4u + n));
  return Place(words.x, words.y, words.z, (words.w & 1u) != 0u, (words.w & 2u) != 0u, (words.w & 4u) != 0u);
}

// y ← y − i time D y, to first order, for the matrix D of the elements at `elements`. Each vector has its own time.
fn nudge(vectors: u32, elements: u32, time: vec2f) {
  for (var n = unknown_zero; n < PLACES; n += 1u) {
    let place = place_at(n);
    let angle = load_one(elements, place.element) * time.xxyy;
    let lower = load(vectors + place.row);
    var upper = lower;
    if (place.row != place.column) {
      upper = load(vectors + place.column);
      store(vectors + place.column, upper - angle * select(times_i(lower), lower, place.is_imaginary));
    }
    store(vectors + place.row, lower - angle * select(times_i(upper), -upper, place.is_imaginary));
  }
}
