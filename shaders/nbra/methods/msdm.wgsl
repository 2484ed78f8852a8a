// Fewest switches with the modified simplified decay of mixing (mSDM).
import columns::AMPLITUDES_COLUMN;
import constants::CAPACITY;
import settings::{states, timestep};
import package::ensemble::row::row;
import package::nbra::data::{energy, rate};
import package::nbra::hop::attempt_hop;
import package::nbra::own_amplitudes::{amplitude, coherent_step, measure_with_amplitudes, start_with_amplitudes, store};
import package::nbra::trajectory::end_step;

// c_j ← c_j exp(−r_ja Δt), and the active state takes up what the others lose.
fn damp() {
  let own = amplitude(row.state);
  let weight = dot(own, own);
  var lost = 0.0;
  for (var j = 0u; j < CAPACITY; j++) {
    if ((j == states()) | (weight < 1e-30)) {
      break;
    }
    var exponent = rate(j, row.state) * timestep();
    @if(DEPHASING_INFORMED) {
      exponent *= abs(energy(j) - energy(row.state));
    }
    let c = amplitude(j);
    let damped = c * exp(-min(exponent, 80.0));
    lost += dot(c - damped, c + damped);
    store(AMPLITUDES_COLUMN, j, damped);
  }
  store(AMPLITUDES_COLUMN, row.state, own * sqrt(1.0 + max(lost, 0.0) / max(weight, 1e-30)));
}

fn start_row() {
  start_with_amplitudes();
}

fn advance_row() {
  let u = coherent_step();
  // The flux is that of the unitary step, so it is taken before the damping.
  @if(FLUX) {
    attempt_hop(u);
    damp();
  } @else {
    damp();
    attempt_hop(u);
  }
  end_step();
}

fn measure_row() {
  measure_with_amplitudes();
}
