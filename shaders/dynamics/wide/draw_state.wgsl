// The amplitudes that a row starts with, in the basis of the job's start. The random numbers are those of a narrow row.
import arguments::result;
import columns::{DECOMPOSITION_COLUMN, DEGENERATE_START_COLUMN};
import constants::{CONFIGURATIONS, LEVELS_CELL, LISTED_STATE_DATA, STATES, STATE_WEIGHT_DATA, SURFACE_STATES};
import settings::mapping_scale;
import package::dynamics::types::{START_MAPPING, START_STATE};
import package::dynamics::wide::states::{is_degenerate, resolution};
import package::ensemble::cells::{load, set_count, store};
import package::ensemble::data::datum;
import package::ensemble::row::row_stream;
import package::lib::compensated::unknown_zero;
import package::lib::random::{normals, uniforms};

fn drawn_state() -> u32 {
  @if(LISTED_STATES) {
    return u32(datum(LISTED_STATE_DATA + row_stream().row % CONFIGURATIONS));
  } @else {
    var left = uniforms(row_stream(), START_STATE, 0u).x;
    var state = 0u;
    for (var i = unknown_zero; i < STATES; i += 1u) {
      let weight = datum(STATE_WEIGHT_DATA + i);
      state = select(state, i, (weight > 0.0) & (left >= 0.0));
      left -= weight;
    }
    return state;
  }
}

fn cell_of(state: u32) -> u32 {
  @if(DIABATIC_START) return result() + state;
  @else return result() + u32(load(DECOMPOSITION_COLUMN + LEVELS_CELL + state).y);
}

fn run_stage(part: u32) {
  let state = drawn_state();
  var leader = 0u;
  var largest = 0.0;
  for (var i = unknown_zero; i < STATES; i += 1u) {
    var c = vec2f(f32(i == state), 0.0);
    @if(FOCUSED || ON_SPHERE) c = normals(row_stream(), START_MAPPING, i).xy;
    @if(FOCUSED) {
      let population = (f32(i == state) + (mapping_scale() - 1.0) / f32(STATES)) / mapping_scale();
      c = sqrt(population) * select(vec2f(1.0, 0.0), normalize(c), dot(c, c) > 1e-30);
    }
    leader = select(leader, i, dot(c, c) > largest);
    largest = max(largest, dot(c, c));
    store(cell_of(i), vec4f(c, 0.0, 0.0));
  }
  // Uniform over the part of the sphere on which the state leads. The method normalises it.
  @if(ON_SPHERE) {
    let own = load(cell_of(state));
    store(cell_of(state), load(cell_of(leader)));
    store(cell_of(leader), own);
  }
  @if(!DIABATIC_START && !MCH_START) {
    set_count(DEGENERATE_START_COLUMN, u32(is_degenerate(state - state % SURFACE_STATES, resolution())));
  }
}
