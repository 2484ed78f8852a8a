import columns::UNDEFINED_COLUMN;
import formulas::field_of;
import settings::timestep;
import package::ensemble::cells::{count, set_count};
import package::ensemble::table::STEP_COLUMN;

// ε, at this many steps after those that the row has counted. A step is counted at its very end.
fn field_after(steps: f32) -> f32 {
  @if(FIELD) {
    let strength = field_of(array((f32(count(STEP_COLUMN)) + steps) * timestep()));
    if (!strength.defined) {
      set_count(UNDEFINED_COLUMN, 1u);
    }
    return strength.value;
  } @else {
    return 0.0;
  }
}
