// Fewest switches, from the amplitudes c and the part r of them that came from the active state. See docs/wide-rows.md.
import columns::{
  ACTIVE_POPULATION_COLUMN, ACTIVE_STATE_COLUMN, COMMON_ENERGY_COLUMN, HOP_MARGIN_COLUMN, IS_DRIVEN_COLUMN,
  KINETIC_ENERGY_COLUMN, TOTAL_ENERGY_COLUMN,
};
import constants::{STATES, SURFACE_STATES};
import settings::forcing_gap;
import package::dynamics::types::EACH_STEP;
import package::dynamics::wide::active_surface::{
  add_aliased_mixing, aliased_part, exposure_at, propose_hop, settle_on, starting_surface, survey,
};
import package::dynamics::wide::attempts::{attempt_numbers, attempts, set_threshold};
import package::dynamics::wide::states::{energy_of, products_on, surface_at};
import package::ensemble::cells::{count, real, set_count, set_real};
import package::ensemble::row::row_stream;
import package::ensemble::table::STEP_COLUMN;
import package::lib::compensated::unknown_zero;
import package::lib::math::one_minus_exp;
import package::lib::random::uniforms;

// The population that went from the active surface to another is interference Re(r† c) − direct |r|², with r of length 1.
struct Flows {
  interference: f32,
  direct: f32,
  norm: f32,
}

// Nothing here is a difference of two populations, which f32 would lose in a short step.
fn flows_from(surface: u32, population: f32) -> Flows {
  let own = surface_at(surface);
  let amplitude = sqrt(population);
  var returned = 0.0;
  for (var k = 0u; k < SURFACE_STATES; k++) {
    let from_others = own.y[k].xy - amplitude * own.y[k].zw;
    returned += dot(from_others, from_others);
  }
  var sums = vec3f();
  var aliased = 0.0;
  for (var rank = unknown_zero; rank < STATES; rank += SURFACE_STATES) {
    let other = surface_at(rank);
    let products = select(products_on(other), vec3f(), rank == surface);
    sums += products;
    aliased += aliased_part(other.energy - own.energy, products.y);
  }
  add_aliased_mixing(aliased);
  let norm = sums.x + products_on(own).x;
  @if(AS_SHARC) {
    // Mai, Marquetand and González, WIREs Comput. Mol. Sci. 8, e1370 (2018).
    let loss = 2.0 * amplitude * sums.z - population * sums.y - returned;
    return Flows(select(0.0, loss / max(sums.z, 1e-30), loss > 0.0), 0.0, norm);
  } @else {
    return Flows(2.0 * amplitude, population + returned / max(sums.y, 1e-30), norm);
  }
}

fn flow_to(rank: u32, surface: u32, flows: Flows) -> f32 {
  let products = products_on(surface_at(rank));
  return select(max(flows.interference * products.z - flows.direct * products.y, 0.0), 0.0, rank == surface);
}

fn is_due(share: f32) -> bool {
  var probability = share;
  @if(POISSON) probability = one_minus_exp(probability);
  @if(NEVER_HOPS) probability = 0.0;
  @if(CUMULATIVE) {
    let margin = real(HOP_MARGIN_COLUMN);
    let left = margin - min(probability, 1.0) * (1.0 + margin);
    set_real(HOP_MARGIN_COLUMN, left);
    return left < 0.0;
  } @else {
    return uniforms(row_stream(), EACH_STEP, count(STEP_COLUMN) + 1u).x < probability;
  }
}

fn is_forced(surface: u32) -> bool {
  @if(FORCES_HOPS) return (surface > 0u) & (energy_of(min(SURFACE_STATES, STATES - 1u)) - energy_of(0u) < forcing_gap());
  @else return false;
}

// The second half kick is still to come. Without a field, the conservation of energy says what it will give.
fn coming_kinetic_energy(surface: u32) -> f32 {
  @if(FIELD) return real(KINETIC_ENERGY_COLUMN);
  @else return max(real(TOTAL_ENERGY_COLUMN) - real(COMMON_ENERGY_COLUMN) - energy_of(surface), 0.0);
}

fn start() {
  let found = survey();
  settle_on(starting_surface(found), found.norm, 0.0, false);
  set_threshold(0u, attempt_numbers(0u).x);
}

fn advance() {
  var surface = 0u;
  @if(AS_SHARC) surface = count(ACTIVE_STATE_COLUMN);
  @else surface = survey().successor;
  let population = real(ACTIVE_POPULATION_COLUMN);
  let flows = flows_from(surface, population);
  var total = 0.0;
  for (var rank = unknown_zero; rank < STATES; rank += SURFACE_STATES) {
    total += flow_to(rank, surface, flows);
  }
  let forced = is_forced(surface);
  if (is_due(total / max(population, 1e-30)) | forced) {
    let next = attempts() + 1u;
    let drawn = attempt_numbers(next);
    var left = drawn.y * total;
    var to = 0u;
    for (var rank = unknown_zero; (rank < STATES) & (left >= 0.0) & !forced; rank += SURFACE_STATES) {
      let flow = flow_to(rank, surface, flows);
      to = select(to, rank, flow > 0.0);
      left -= flow;
    }
    propose_hop(surface, to);
    set_threshold(next, drawn.x);
    // It may be, until the stage `hop_cause` has looked.
    @if(FIELD) set_count(IS_DRIVEN_COLUMN, u32(!forced));
  } else {
    settle_on(surface, flows.norm, exposure_at(coming_kinetic_energy(surface)), false);
  }
}

fn run_stage(part: u32) {
  @if(STARTING) start();
  @else advance();
}
