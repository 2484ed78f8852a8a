// What the methods with an active surface share. The second vector is that surface's state, so after a step it tells
// where the old active state has gone.
import columns::{
  ACTIVE_POPULATION_COLUMN, ACTIVE_STATE_COLUMN, ALIASED_MIXING_COLUMN, DEGENERATE_SHARE_COLUMN,
  ELECTRONIC_ENERGY_COLUMN, HOP_TARGET_COLUMN, LEAD_COLUMN, UNDEFINED_COLUMN, VECTORS_COLUMN,
};
import constants::{STATES, SURFACE_STATES};
import settings::{decoherence_energy, timestep};
import package::dynamics::types::START_STATE;
import package::dynamics::wide::states::{
  ALIASED_PHASE, directions_on, energy_of, is_degenerate, lag_time, lead_time, products_on, resolution, store_surface,
  surface_at,
};
import package::ensemble::cells::{real, set_count, set_real};
import package::ensemble::row::row_stream;
import package::lib::compensated::unknown_zero;
import package::lib::math::{is_moderate, one_minus_exp, turn_by, turned};
import package::lib::random::uniforms;

struct Survey {
  norm: f32,
  most_populated: u32,
  // The surface that is most like the old active one.
  successor: u32,
}

fn survey() -> Survey {
  var found = Survey();
  var largest = vec2f();
  for (var rank = unknown_zero; rank < STATES; rank += SURFACE_STATES) {
    let squares = products_on(surface_at(rank)).xy;
    found = Survey(found.norm + squares.x, select(found.most_populated, rank, squares.x > largest.x), select(found.successor, rank, squares.y > largest.y));
    largest = max(largest, squares);
  }
  return found;
}

// In proportion to its share of the start, unless the job wants the largest.
fn starting_surface(found: Survey) -> u32 {
  var chosen = found.most_populated;
  @if(!TAKES_LARGEST) {
    var left = uniforms(row_stream(), START_STATE, 0u).y * found.norm;
    for (var rank = unknown_zero; rank < STATES; rank += SURFACE_STATES) {
      let share = products_on(surface_at(rank)).x;
      chosen = select(chosen, rank, (share > 0.0) & (left >= 0.0));
      left -= share;
    }
  }
  return chosen;
}

// What a step took from the active state to a surface whose phase it cannot follow.
fn aliased_part(gap: f32, overlap: f32) -> f32 {
  @if(FIELD) return 0.0;
  @else return select(0.0, sqrt(overlap), abs(gap) * timestep() > ALIASED_PHASE);
}

fn add_aliased_mixing(added: f32) {
  set_real(ALIASED_MIXING_COLUMN, real(ALIASED_MIXING_COLUMN) + added);
}

// An inactive amplitude is damped by exp(−exposure |gap|), with τ = (1 + C / K) / |gap| (Granucci and Persico,
// J. Chem. Phys. 126, 134114, 2007). In SHARC's form, τ is the lifetime of a population.
fn exposure_at(kinetic: f32) -> f32 {
  var exposure = 0.0;
  @if(DAMPS) exposure = timestep() * kinetic / max(kinetic + decoherence_energy(), 1e-30);
  @if(DAMPS_POPULATIONS) exposure *= 0.5;
  return exposure;
}

fn set_active(surface: u32) {
  set_count(ACTIVE_STATE_COLUMN, surface);
  set_real(ELECTRONIC_ENERGY_COLUMN, energy_of(surface));
  set_real(DEGENERATE_SHARE_COLUMN, f32(is_degenerate(surface, resolution())));
}

// Ends the electrons' step: normalises, decoheres, and turns the phases, of which the active one is held still.
fn settle_on(surface: u32, norm: f32, exposure: f32, collapses: bool) {
  let own = surface_at(surface);
  let scale = 1.0 / sqrt(max(norm, 1e-30));
  var population = scale * scale * products_on(own).x;
  var rival = 0.0;
  for (var rank = unknown_zero; rank < STATES; rank += SURFACE_STATES) {
    var other = surface_at(rank);
    let gap = other.energy - own.energy;
    var lost = f32(collapses);
    @if(DAMPS) lost = one_minus_exp(abs(gap) * exposure);
    let share = select(scale * scale * products_on(other).x, 0.0, rank == surface);
    population += share * lost * (2.0 - lost);
    rival = max(rival, share);
    let turn = turn_by(-gap * (lag_time() + lead_time()));
    for (var k = 0u; k < SURFACE_STATES; k++) {
      other.y[k] = vec4f(turned((scale - scale * lost) * other.y[k].xy, turn), 0.0, 0.0);
    }
    store_surface(VECTORS_COLUMN, other);
  }
  var settled = directions_on(own);
  for (var k = 0u; k < SURFACE_STATES; k++) {
    settled.y[k] = vec4f(sqrt(population) * settled.y[k].xy, settled.y[k].xy);
  }
  store_surface(VECTORS_COLUMN, settled);
  set_active(surface);
  set_real(ACTIVE_POPULATION_COLUMN, population);
  @if(KEEPS_LEAD) set_real(LEAD_COLUMN, rival - population);
  if (!is_moderate(norm)) {
    set_count(UNDEFINED_COLUMN, 1u);
  }
}

// Leaves the amplitudes for the stage `hop`, which needs the momenta at the end of the step. Until then the vectors
// are the states of the two surfaces, each as near as can be to the old active state.
fn propose_hop(surface: u32, to: u32) {
  for (var rank = unknown_zero; rank < STATES; rank += SURFACE_STATES) {
    var states = directions_on(surface_at(rank));
    for (var k = 0u; k < SURFACE_STATES; k++) {
      states.y[k] = vec4f(f32(rank == to) * states.y[k].zw, f32(rank == surface) * states.y[k].zw);
    }
    store_surface(VECTORS_COLUMN, states);
  }
  set_count(ACTIVE_STATE_COLUMN, surface);
  set_count(HOP_TARGET_COLUMN, to + 1u);
}
