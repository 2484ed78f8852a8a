// The elements and the common energy of a model of formulas.
import columns::{ELEMENTS_COLUMN, UNDEFINED_COLUMN};
import constants::ELEMENTS;
import model::model_values;
import package::dynamics::wide::formula_position::whole_position;
import package::dynamics::wide::nuclei::set_common_energy;
import package::ensemble::cells::{set_count, store};

fn run_stage(part: u32) {
  let values = model_values(whole_position());
  var cells = array<vec4f, ELEMENTS / 4u + 1u>();
  for (var e = 0u; e < ELEMENTS; e++) {
    cells[e / 4u][e % 4u] = values.value[e];
  }
  for (var at = 0u; at < ELEMENTS / 4u + 1u; at++) {
    store(ELEMENTS_COLUMN + at, cells[at]);
  }
  set_common_energy(values.value[ELEMENTS]);
  if (!values.defined) {
    set_count(UNDEFINED_COLUMN, 1u);
  }
}
