// Whether the field drove a hop, and so pays for it. Dressed states are coupled by the change of H, of which the
// nuclei make one part and the field the other. The cause is drawn in proportion to those.
import columns::{ELEMENTS_COLUMN, IS_DRIVEN_COLUMN, LAST_CHANGE_COLUMN, VECTORS_COLUMN};
import constants::{DIPOLE_DATA, HAMILTONIAN_DATA, STATES, SUBSTEPS};
import package::dynamics::wide::attempts::{attempt_numbers, attempts};
import package::dynamics::wide::density::times_conjugate;
import package::dynamics::wide::field::field_after;
import package::ensemble::cells::{count, load, load_one, set_count};
import package::ensemble::data::datum;
import package::lib::compensated::unknown_zero;
import package::lib::math::complex_product;

const ENTRIES = STATES * STATES;

// What elements add to an entry. See `plainMatrix` in src/tasks/dynamics/wide/model-data.ts.
fn varying_part(matrix: u32, at: u32, elements: u32) -> vec2f {
  var value = vec2f();
  for (var part = 0u; part < 2u; part++) {
    let element = datum(matrix + (2u + part) * ENTRIES + at);
    value[part] = select(0.0, load_one(elements, u32(max(element, 0.0))), element >= 0.0);
  }
  return value;
}

// The part of y₁† A y₂ that comes from an entry of A and its mirror image.
fn between(entry: vec2f, i: vec4f, j: vec4f, is_diagonal: bool) -> vec2f {
  let mirrored = times_conjugate(times_conjugate(i.zw, j.xy), entry);
  return complex_product(entry, times_conjugate(j.zw, i.xy)) + f32(!is_diagonal) * mirrored;
}

fn run_stage(part: u32) {
  var by_nuclei = vec2f();
  var dipole = vec2f();
  for (var i = unknown_zero; i < STATES; i += 1u) {
    let own = load(VECTORS_COLUMN + i);
    for (var j = 0u; j <= i; j += 1u) {
      let other = load(VECTORS_COLUMN + j);
      let at = i * STATES + j;
      by_nuclei += between(varying_part(HAMILTONIAN_DATA, at, LAST_CHANGE_COLUMN), own, other, i == j);
      let fixed = vec2f(datum(DIPOLE_DATA + at), datum(DIPOLE_DATA + ENTRIES + at));
      dipole += between(fixed + varying_part(DIPOLE_DATA, at, ELEMENTS_COLUMN), own, other, i == j);
    }
  }
  var variation = 0.0;
  var last = 0.0;
  for (var n = unknown_zero; n <= SUBSTEPS; n += 1u) {
    let strength = field_after(f32(n) / f32(SUBSTEPS));
    variation += select(0.0, abs(strength - last), n > 0u);
    last = strength;
  }
  let by_field = variation * length(dipole);
  let is_driven = attempt_numbers(attempts() + 1u).z * (by_field + length(by_nuclei)) < by_field;
  set_count(IS_DRIVEN_COLUMN, count(IS_DRIVEN_COLUMN) & u32(is_driven));
}
