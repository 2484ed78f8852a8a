// Where the nuclei begin. The random numbers are those of a narrow row.
import columns::{MODE_SHIFT_COLUMN, MODE_VELOCITY_COLUMN, MOMENTUM_COLUMN, POSITION_COLUMN, START_MOMENTUM_COLUMN, START_POSITION_COLUMN};
import constants::{
  CONFIGURATIONS, CONFIGURATION_DATA, INITIAL_MOMENTUM_DATA, INITIAL_POSITION_DATA, MOMENTUM_SPREAD_DATA,
  PADDED_COORDINATES, POSITION_SPREAD_DATA,
};
import package::dynamics::types::START_NUCLEI;
import package::dynamics::wide::nuclei::{COORDINATE_CELLS, displace_to, four_of, inverse_masses, set_common_energy};
import package::ensemble::cells::{load, store};
import package::ensemble::row::row_stream;
import package::lib::compensated::unknown_zero;
import package::lib::random::normals;

fn run_stage(part: u32) {
  var energy = 0.0;
  for (var at = unknown_zero; at < COORDINATE_CELLS; at += 1u) {
    var position = four_of(INITIAL_POSITION_DATA, at);
    var momentum = four_of(INITIAL_MOMENTUM_DATA, at);
    @if(LISTED) {
      let own = CONFIGURATION_DATA + row_stream().row % CONFIGURATIONS * 2u * PADDED_COORDINATES;
      position += four_of(own, at);
      momentum += four_of(own + PADDED_COORDINATES, at);
    }
    @if(GAUSSIAN) {
      position += four_of(POSITION_SPREAD_DATA, at) * normals(row_stream(), START_NUCLEI + 256u * at, 0u);
      momentum += four_of(MOMENTUM_SPREAD_DATA, at) * normals(row_stream(), START_NUCLEI + 256u * at, 1u);
    }
    @if(HAS_NORMAL_MODES) {
      position += load(MODE_SHIFT_COLUMN + at);
      momentum += load(MODE_VELOCITY_COLUMN + at) / max(inverse_masses(at), vec4f(1e-37));
    }
    store(POSITION_COLUMN + at, position);
    store(MOMENTUM_COLUMN + at, momentum);
    @if(KEEPS_START) {
      store(START_POSITION_COLUMN + at, position);
      store(START_MOMENTUM_COLUMN + at, momentum);
    }
    energy += displace_to(at, position);
  }
  set_common_energy(energy);
}
