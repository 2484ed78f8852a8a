// The weight of each element in Tr(ρ H), for a ρ that is made of the row's two vectors.
import arguments::{adds, after, first, mixed, second, shift};
import columns::{VECTORS_COLUMN, WEIGHTS_COLUMN};
import constants::PLACES;
import package::dynamics::wide::density::density_entry;
import package::dynamics::wide::field::field_after;
import package::dynamics::wide::places::place_at;
import package::ensemble::cells::{load, store, unit};
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  let strength = field_after(after());
  var weights = vec4f();
  for (var n = unknown_zero; n < PLACES; n += 1u) {
    let place = place_at(n);
    let rho = density_entry(load(VECTORS_COLUMN + place.row), load(VECTORS_COLUMN + place.column), first(), second(), mixed());
    // An entry below the diagonal stands for its mirror image too.
    let weight = select(2.0 * select(rho.x, rho.y, place.is_imaginary), rho.x + shift(), place.row == place.column);
    weights += select(1.0, -strength, place.is_dipole) * weight * unit(place.element);
    if (place.ends_cell) {
      let at = WEIGHTS_COLUMN + place.element / 4u;
      if (adds() != 0u) {
        weights += load(at);
      }
      store(at, weights);
      weights = vec4f();
    }
  }
}
