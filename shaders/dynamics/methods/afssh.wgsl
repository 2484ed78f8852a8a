// Augmented fewest switches (Subotnik and Shenvi, J. Chem. Phys. 134, 024105, 2011). See docs/methods/afssh.md.
// Each coordinate has the Hermitian moments δR and δP. A moment is kept as one real matrix, the sum of its real and
// imaginary parts, which are its symmetric and antisymmetric halves.
import basis::basis_matrix;
import constants::{COORDINATES, FAILED, ROUND_STEPS, STATES};
import model::{Tape, model_gradient, model_potential};
import settings::{inverse_mass, timestep};
import package::dynamics::amplitudes::{Hermitian, amplitude_density, amplitudes, normalised, set_amplitudes};
import package::dynamics::methods::parts::fewest_switches::{
  HopCheck, attempt_numbers, check_for_hop, draw_switching_start, hop_target, margin_of, set_threshold,
};
import package::dynamics::methods::parts::hop::{attempt_hop, coupling_direction, largest_component, mixed_estimator};
import package::dynamics::methods::parts::local_diabatisation::{begin_step, end_step};
import package::dynamics::start::finish_start;
import package::dynamics::trajectory::can_step;
import package::ensemble::row::{row, row_stream};
import package::lib::levels::{Levels, drawn_from, pick, total};
import package::lib::math::{turn_by, turned};
import package::lib::matrix::{Matrix, column, combined, identity, outer_product, product, projector, transposed};
import package::lib::random::uniforms;
import package::models::potential::Vector;

// The purpose of its random numbers.
const EACH_COLLAPSE = 8u;

const ELEMENTS = STATES * STATES;

// F_ij = −⟨i|∇V|j⟩ for each coordinate.
fn update_forces(tape: Tape) {
  let u = basis_matrix();
  for (var i = 0u; i < STATES; i++) {
    for (var j = i; j < STATES; j++) {
      let element = model_gradient(row.position, tape, outer_product(column(u, i), column(u, j)));
      for (var k = 0u; k < COORDINATES; k++) {
        row.forces[k * ELEMENTS + i * STATES + j] = -element[k];
        row.forces[k * ELEMENTS + j * STATES + i] = -element[k];
      }
    }
  }
}

alias Moments = array<f32, COORDINATES * ELEMENTS>;

fn of_coordinate(moments: Moments, k: u32) -> Matrix {
  var matrix = Matrix();
  for (var at = 0u; at < ELEMENTS; at++) {
    matrix[at] = moments[k * ELEMENTS + at];
  }
  return matrix;
}

// Each diagonal element, taken from that of the active state.
fn behind_active(moments: Moments, k: u32) -> Levels {
  var diagonal = Levels();
  for (var i = 0u; i < STATES; i++) {
    diagonal[i] = moments[k * ELEMENTS + i * STATES + i];
  }
  let own = pick(diagonal, row.active_state);
  for (var i = 0u; i < STATES; i++) {
    diagonal[i] = own - diagonal[i];
  }
  return diagonal;
}

// δP += (δF ρ + ρ δF) dt / 4, where δF is F less the active force.
fn half_kick_moments() {
  let hermitian = amplitude_density(amplitudes(), 1.0, 0.0);
  let rho = combined(1.0, hermitian.real, 1.0, hermitian.imaginary);
  for (var k = 0u; k < COORDINATES; k++) {
    let excess = combined(1.0, of_coordinate(row.forces, k), row.gradient[k], identity());
    let source = combined(1.0, product(excess, rho), 1.0, product(rho, excess));
    for (var at = 0u; at < ELEMENTS; at++) {
      row.momentum_moment[k * ELEMENTS + at] += 0.25 * timestep() * source[at];
    }
  }
}

// Half a step's phases. The pair (M_ij, M_ji) turns against the complex element that it stands for.
fn phased_moment(start: Matrix, energy: Levels) -> Matrix {
  var m = start;
  for (var i = 0u; i < STATES; i++) {
    for (var j = i + 1u; j < STATES; j++) {
      let pair = turned(vec2f(m[i * STATES + j], m[j * STATES + i]), turn_by(0.5 * timestep() * (energy[i] - energy[j])));
      m[i * STATES + j] = pair.x;
      m[j * STATES + i] = pair.y;
    }
  }
  return m;
}

// The moments follow the amplitudes' own propagator, and δR gains δP / m on the way.
fn carry_moments(old_energy: Levels, mixing: Matrix) {
  let overlap = combined(1.0, identity(), 1.0, mixing);
  for (var k = 0u; k < COORDINATES; k++) {
    let momentum = of_coordinate(row.momentum_moment, k);
    var moments = array(combined(1.0, of_coordinate(row.position_moment, k), timestep() * inverse_mass(k), momentum), momentum);
    for (var which = 0u; which < 2u; which++) {
      let before = phased_moment(moments[which], old_energy);
      moments[which] = phased_moment(product(overlap, product(before, transposed(overlap))), row.energy);
    }
    for (var at = 0u; at < ELEMENTS; at++) {
      row.position_moment[k * ELEMENTS + at] = moments[0][at];
      row.momentum_moment[k * ELEMENTS + at] = moments[1][at];
    }
  }
}

// The chance in this step that each state's packet has parted from the active one.
fn collapse_probabilities() -> Levels {
  var chances = Levels();
  for (var k = 0u; k < COORDINATES; k++) {
    let force = behind_active(row.forces, k);
    let position = behind_active(row.position_moment, k);
    let momentum = behind_active(row.momentum_moment, k);
    for (var j = 0u; j < STATES; j++) {
      chances[j] += 0.5 * timestep() * force[j] * abs(position[j]) * select(1.0, -1.0, momentum[j] < 0.0);
    }
  }
  for (var j = 0u; j < STATES; j++) {
    chances[j] = max(chances[j], 0.0);
  }
  return chances;
}

// Only differences along the diagonal count, so a state whose moments equal the active one's starts afresh.
fn reset_state(start: Moments, state: u32) -> Moments {
  var moments = start;
  for (var k = 0u; k < COORDINATES; k++) {
    let behind = behind_active(start, k);
    for (var i = 0u; i < STATES; i++) {
      for (var j = 0u; j < STATES; j++) {
        let at = k * ELEMENTS + i * STATES + j;
        moments[at] = select(select(moments[at], -behind[i], i == j), 0.0, (i == state) | (j == state));
      }
    }
  }
  return moments;
}

fn collapse(state: u32) {
  var c = amplitudes();
  for (var i = 0u; i < STATES; i++) {
    c[i] = select(c[i], vec2f(), i == state);
    // An active state without population would leave nothing to normalise.
    c[i].x += select(0.0, 1e-15, i == row.active_state);
  }
  set_amplitudes(normalised(c));
  row.real_remainder = Levels();
  row.imaginary_remainder = Levels();
  row.position_moment = reset_state(row.position_moment, state);
  row.momentum_moment = reset_state(row.momentum_moment, state);
  row.collapses++;
}

fn moment_direction(to: u32, mixing: Matrix, tape: Tape) -> Vector {
  var direction = Vector();
  for (var k = 0u; k < COORDINATES; k++) {
    direction[k] = pick(behind_active(row.momentum_moment, k), to);
  }
  if (largest_component(direction) < 1e-37) {
    direction = coupling_direction(to, mixing, tape);
  }
  return direction;
}

fn density() -> Matrix {
  return projector(row.active_state);
}

fn estimator() -> Hermitian {
  return mixed_estimator();
}

fn start_trajectory() {
  let start = draw_switching_start();
  update_forces(start.tape);
  row.collapse_margin = margin_of(uniforms(row_stream(), EACH_COLLAPSE, 0u).x);
  finish_start(start);
}

fn advance_trajectory() {
  var check = HopCheck();
  var chances = Levels();
  for (var n = 0u; n < ROUND_STEPS; n++) {
    half_kick_moments();
    let old_energy = row.energy;
    let half = begin_step();
    check = check_for_hop(end_step(half));
    carry_moments(old_energy, half.states.mixing);
    update_forces(half.states.tape);
    half_kick_moments();
    // As for hops, one threshold stands for a random number at every step.
    chances = collapse_probabilities();
    row.collapse_margin -= total(chances) * (1.0 + row.collapse_margin);
    if (check.due | (row.collapse_margin < 0.0) | !can_step()) {
      break;
    }
  }
  if (check.due & (row.status != FAILED)) {
    let drawn = attempt_numbers();
    let to = hop_target(check, drawn.y);
    let tape = model_potential(row.position).tape;
    _ = attempt_hop(to, moment_direction(to, check.transfer.mixing, tape), tape);
    set_threshold(drawn.x);
  }
  if (row.collapse_margin < 0.0) {
    let drawn = uniforms(row_stream(), EACH_COLLAPSE, row.step);
    let state = drawn_from(chances, drawn.y);
    if (state != row.active_state) {
      collapse(state);
    }
    row.collapse_margin = margin_of(drawn.x);
  }
}
