// A row is a trajectory. The module `method` has:
//   start_trajectory()    calls draw_start, sets the method's own columns, and calls finish_start
//   advance_trajectory()  takes up to ROUND_STEPS steps, while can_step()
//   density()             the real, symmetric matrix whose energy the nuclei feel
//   estimator()           this row's part of the electronic density matrix
// Both matrices are in the basis of the row's states.
import measurements::observe_all;
import method::{advance_trajectory, start_trajectory};
import package::dynamics::bath::visit_bath;
import package::dynamics::view::update_view;
import package::ensemble::row::row;

fn start_row() {
  start_trajectory();
}

fn advance_row() {
  @if(BATH) {
    if (row.foreseen == 0u) {
      visit_bath();
    }
  }
  advance_trajectory();
}

fn measure_row() {
  update_view();
  observe_all();
}
