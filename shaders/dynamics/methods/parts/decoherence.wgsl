// Corrections for the overcoherence of fewest switches.
import constants::STATES;
import settings::{decoherence_energy, timestep};
import package::dynamics::amplitudes::{amplitudes, populations, set_amplitudes};
import package::dynamics::methods::parts::hop::gap_to;
import package::dynamics::momentum::kinetic_energy;
import package::ensemble::row::row;
import package::lib::levels::{Levels, pick};
import package::lib::math::one_minus_exp;

// Scales the inactive amplitudes, and gives the active one the population that they lose.
fn shrink_inactive(factors: Levels) {
  var c = amplitudes();
  var lost = 0.0;
  for (var i = 0u; i < STATES; i++) {
    let factor = select(factors[i], 1.0, i == row.active_state);
    lost += dot(c[i], c[i]) * (1.0 - factor * factor);
    c[i] *= factor;
    row.real_remainder[i] *= factor;
    row.imaginary_remainder[i] *= factor;
  }
  let own = pick(populations(c), row.active_state);
  let growth = sqrt(1.0 + lost / max(own, 1e-30));
  for (var i = 0u; i < STATES; i++) {
    // An amplitude of 0 has no phase to keep.
    c[i] = select(c[i], select(vec2f(sqrt(lost), 0.0), c[i] * growth, own > 1e-30), i == row.active_state);
  }
  set_amplitudes(c);
}

// Energy-based decoherence (Granucci and Persico, J. Chem. Phys. 126, 134114, 2007): τ = (1 + C / K) / |ΔE|.
fn damp_inactive(time: f32) {
  var factors = Levels();
  let kinetic = kinetic_energy();
  var exposure = time * kinetic / max(kinetic + decoherence_energy(), 1e-30);
  // In SHARC's form, τ is the lifetime of a population, and not of an amplitude.
  @if(DAMPS_POPULATIONS) {
    exposure *= 0.5;
  }
  for (var i = 0u; i < STATES; i++) {
    factors[i] = 1.0 - one_minus_exp(abs(gap_to(i)) * exposure);
  }
  shrink_inactive(factors);
}

fn decohere_after_attempt(accepted: bool) {
  @if(DAMPS) damp_inactive(timestep());
  @elif(COLLAPSES_AT_ATTEMPTS) shrink_inactive(Levels());
  @else if (accepted) {
    shrink_inactive(Levels());
  }
}
