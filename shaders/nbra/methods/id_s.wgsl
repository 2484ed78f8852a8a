// Instantaneous decoherence (ID-S): the amplitudes collapse at every successful hop.
import package::ensemble::row::row;
import package::nbra::hop::attempt_hop;
import package::nbra::own_amplitudes::{coherent_step, measure_with_amplitudes, reset, start_with_amplitudes};
import package::nbra::trajectory::end_step;

fn start_row() {
  start_with_amplitudes();
}

fn advance_row() {
  let attempt = attempt_hop(coherent_step());
  reset(attempt.is_accepted, row.state, 1.0, 0.0);
  end_step();
}

fn measure_row() {
  measure_with_amplitudes();
}
