// Where a trajectory begins.
import basis::{basis_matrix, start_basis};
import constants::{COORDINATES, LEAVES, NORMAL_MODES, OWN_COORDINATES, START_DATA, STATES};
import model::{Tape, model_potential};
import settings::{
  configurations, initial_momentum, initial_position, inverse_mass, momentum_spread, position_spread, state_weight,
};
import package::dynamics::bath::place_bath;
import package::dynamics::beam::place_beam;
import package::dynamics::cell::wrap_into_cell;
import package::dynamics::constraints::{Constraints, meet_constraints, tangent};
import package::dynamics::normal_vector::normal_vector;
import package::dynamics::trajectory::{adopt_diabats, conserved_energy, update_gradient, update_status};
import package::dynamics::types::{START_NUCLEI, START_STATE};
import package::ensemble::data::datum;
import package::ensemble::row::{row, row_stream};
import package::lib::levels::{Levels, drawn_from, has_degenerate_partner, rank, state_of_rank};
import package::lib::matrix::{Matrix, column, product, transposed};
import package::lib::random::{Stream, normals, uniforms};

// The leaves of a spawn tree share their start.
fn start_stream() -> Stream {
  var stream = row_stream();
  stream.row /= LEAVES;
  return stream;
}

// Each normal mode is its spreads of position and momentum, then its vector divided by the roots of the masses.
fn add_normal_modes() {
  var mode = 0u;
  for (var done = 0u; done < NORMAL_MODES; done++) {
    let at = START_DATA + mode * (OWN_COORDINATES + 2u);
    let drawn = normals(start_stream(), START_NUCLEI, 2u + mode).xy * vec2f(datum(at), datum(at + 1u));
    for (var k = 0u; k < OWN_COORDINATES; k++) {
      let component = datum(at + 2u + k);
      row.position[k] += component * drawn.x;
      row.momentum[k] += component * drawn.y / inverse_mass(k);
    }
    mode++;
    if (mode == NORMAL_MODES) {
      break;
    }
  }
}

fn place_nuclei() {
  for (var k = 0u; k < OWN_COORDINATES; k++) {
    row.position[k] = initial_position(k);
    row.momentum[k] = initial_momentum(k);
  }
  @if(LISTED) {
    let at = START_DATA + start_stream().row % configurations() * 2u * OWN_COORDINATES;
    for (var k = 0u; k < OWN_COORDINATES; k++) {
      row.position[k] = datum(at + k);
      row.momentum[k] += datum(at + OWN_COORDINATES + k);
    }
  }
  @if(GAUSSIAN) {
    let of_position = normal_vector(start_stream(), START_NUCLEI, 0u);
    let of_momentum = normal_vector(start_stream(), START_NUCLEI, 1u);
    for (var k = 0u; k < OWN_COORDINATES; k++) {
      row.position[k] += position_spread(k) * of_position[k];
      row.momentum[k] += momentum_spread(k) * of_momentum[k];
    }
  }
  @if(HAS_NORMAL_MODES) {
    add_normal_modes();
  }
  @if(BATH) {
    place_bath(start_stream());
  }
  @if(BEAM) {
    place_beam(start_stream());
  }
  @if(CONSTRAINED) {
    _ = meet_constraints(Constraints(), true);
    row.momentum = tangent(row.momentum);
  }
  @if(PERIODIC) {
    wrap_into_cell();
  }
}

struct Start {
  // Numbered as in the job: a diabatic state, or an adiabatic one by its energy.
  state: u32,
  // Column j is the job's state j, in the basis of the row's states.
  basis: Matrix,
  // Uniform numbers that are left for the method.
  spare: vec3f,
  tape: Tape,
  valid: bool,
}

// Places the nuclei, and picks the state that this trajectory starts on. A mixed start is a draw among pure ones.
fn draw_start() -> Start {
  place_nuclei();
  let v = model_potential(row.position);
  row.common_energy = v.common_energy;
  let converged = start_basis(v.matrix);
  var weights = Levels();
  var by_rank = Matrix();
  for (var i = 0u; i < STATES; i++) {
    weights[i] = state_weight(i);
    for (var j = 0u; j < STATES; j++) {
      by_rank[i * STATES + j] = f32(rank(row.energy, i) == j);
    }
  }
  let drawn = uniforms(start_stream(), START_STATE, 0u);
  var start = Start(drawn_from(weights, drawn.x), by_rank, drawn.yzw, v.tape, v.defined & converged);
  @if(LISTED_STATES) {
    start.state = u32(datum(START_DATA + configurations() * 2u * OWN_COORDINATES + start_stream().row % configurations()));
  }
  @if(DIABATIC_START) {
    start.basis = transposed(basis_matrix());
  } @else {
    row.degenerate_start = u32(has_degenerate_partner(row.energy, state_of_rank(row.energy, start.state)));
  }
  @if(DIABATIC) {
    start.basis = product(basis_matrix(), start.basis);
    adopt_diabats(v.matrix);
  }
  return start;
}

// Sets the amplitudes of the state that was drawn.
fn start_pure(start: Start) {
  row.real = column(start.basis, start.state);
}

// One of the row's states, in proportion to its share of the state that was drawn.
fn drawn_surface(start: Start) -> u32 {
  var shares = column(start.basis, start.state);
  for (var i = 0u; i < STATES; i++) {
    shares[i] *= shares[i];
  }
  return drawn_from(shares, start.spare.x);
}

// Follows draw_start, once the method has set its own columns.
fn finish_start(start: Start) {
  update_gradient(start.tape);
  @if(UNWRAPS) {
    row.cell_shift = array<f32, COORDINATES>();
  }
  @if(KEEPS_START) {
    row.start_position = row.position;
    row.start_momentum = row.momentum;
  }
  row.initial_energy = conserved_energy();
  update_status(start.valid);
}
