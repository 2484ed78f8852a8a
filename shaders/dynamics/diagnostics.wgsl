// What the warnings are drawn from, and what only a recorded trajectory shows.
import constants::{FINISHED, SCATTERING_COORDINATE, STATES, UNFINISHED};
import settings::incidence;
import package::dynamics::amplitudes::populations;
import package::dynamics::observables::{diagonal, is_transmitted, record_by_energy};
import package::dynamics::trajectory::active_number;
import package::dynamics::view::{row_weight, view};
import package::dynamics::weight::weight;
import package::ensemble::row::{record, row};
import package::lib::levels::{has_degenerate_partner, rank, total};

// The leaves of a spawn tree are summed, so each counts with its weight.
fn record_diagnostic(at: u32, value: f32) {
  @if(SPAWNS) record(at, weight * value);
  @else record(at, value);
}

fn observe_energy_drift(at: u32) {
  // The second term keeps the rounding of the potential from counting as drift in a row that hardly moves.
  record_diagnostic(at, row.energy_drift / max(row.peak_kinetic + 1e-3 * abs(row.initial_energy), 1e-18));
}

fn observe_norm_drift(at: u32) {
  record_diagnostic(at, abs(total(populations(view.amplitudes)) - 1.0));
}

fn observe_aliased_mixing(at: u32) {
  record_diagnostic(at, row.aliased_mixing);
}

// The occupation of states that rounding could put in the wrong order.
fn observe_degenerate_share(at: u32) {
  let occupation = diagonal(view.rho.real);
  var share = 0.0;
  for (var i = 0u; i < STATES; i++) {
    share += select(0.0, abs(occupation[i]), has_degenerate_partner(view.energy, i));
  }
  record(at, share);
}

fn observe_degenerate_start(at: u32) {
  record_diagnostic(at, f32(row.degenerate_start));
}

fn observe_approaching_share(at: u32) {
  record_diagnostic(at, f32(!is_transmitted() & (row.momentum[SCATTERING_COORDINATE] * incidence() > 0.0)));
}

fn observe_stopped_at_start(at: u32) {
  record_diagnostic(at, f32((row.step == 0u) & (row.status == FINISHED)));
}

fn observe_never_entered(at: u32) {
  record_diagnostic(at, f32((row.entered == 0u) & (row.status == UNFINISHED)));
}

fn observe_abrupt_minimum(at: u32) {
  record_diagnostic(at, row.abrupt_minimum);
}

fn observe_rival_hop(at: u32) {
  record_diagnostic(at, row.rival_hop);
}

// In two halves, which f32 holds exactly.
fn observe_step(at: u32) {
  record(at, f32(row.step >> 16u));
  record(at + 1u, f32(row.step & 0xffffu));
}

fn observe_energies(at: u32) {
  var energy = view.energy;
  for (var i = 0u; i < STATES; i++) {
    energy[i] += row.common_energy;
    @if(BATH) {
      energy[i] += row.hidden_potential;
    }
  }
  record_by_energy(at, 1.0, energy);
}

fn observe_amplitudes(at: u32) {
  for (var i = 0u; i < STATES; i++) {
    let place = at + 2u * rank(view.energy, i);
    record(place, view.gauge[i] * view.amplitudes[i].x);
    record(place + 1u, view.gauge[i] * view.amplitudes[i].y);
  }
}

fn observe_active_state(at: u32) {
  record(at, active_number());
}

fn observe_row_weight(at: u32) {
  record(at, row_weight());
}
