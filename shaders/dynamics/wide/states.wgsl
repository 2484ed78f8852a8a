// The row's states by rising energy, and its vectors in their basis. A surface is a state or a Kramers pair, and has
// the rank of its first state.
import columns::{AMPLITUDES_COLUMN, DECOMPOSITION_COLUMN};
import constants::{LEVELS_CELL, STATES, SURFACE_STATES};
import settings::timestep;
import package::ensemble::cells::{load, store};
import package::lib::compensated::unknown_zero;

// A split step takes a phase that turns by 2π in it for one that stands still.
const ALIASED_PHASE = 4.712389;

struct Surface {
  energy: f32,
  // Of each of its states: where it is in a vector, and its cell of the two vectors.
  at: array<u32, SURFACE_STATES>,
  y: array<vec4f, SURFACE_STATES>,
}

fn energy_of(rank: u32) -> f32 {
  return load(DECOMPOSITION_COLUMN + LEVELS_CELL + rank).x;
}

fn surface_at(rank: u32) -> Surface {
  var surface = Surface();
  for (var k = 0u; k < SURFACE_STATES; k++) {
    let level = load(DECOMPOSITION_COLUMN + LEVELS_CELL + rank + k);
    surface.energy = select(surface.energy, level.x, k == 0u);
    surface.at[k] = u32(level.y);
    surface.y[k] = load(AMPLITUDES_COLUMN + surface.at[k]);
  }
  return surface;
}

fn store_surface(vectors: u32, surface: Surface) {
  for (var k = 0u; k < SURFACE_STATES; k++) {
    store(vectors + surface.at[k], surface.y[k]);
  }
}

// |y₁|², |y₂|² and Re y₂† y₁ on a surface.
fn products_on(surface: Surface) -> vec3f {
  var sums = vec3f();
  for (var k = 0u; k < SURFACE_STATES; k++) {
    let y = surface.y[k];
    sums += vec3f(dot(y.xy, y.xy), dot(y.zw, y.zw), dot(y.xy, y.zw));
  }
  return sums;
}

// Each vector's part on a surface, with a length of 1. A part that is 0 has no direction, and takes the first state's.
fn directions_on(surface: Surface) -> Surface {
  let squares = products_on(surface).xxyy;
  var result = surface;
  for (var k = 0u; k < SURFACE_STATES; k++) {
    let fallback = f32(k == 0u) * vec4f(1.0, 0.0, 1.0, 0.0);
    result.y[k] = select(fallback, surface.y[k] / sqrt(max(squares, vec4f(1e-30))), squares > vec4f(1e-30));
  }
  return result;
}

fn total_population() -> f32 {
  var total = 0.0;
  for (var rank = unknown_zero; rank < STATES; rank += SURFACE_STATES) {
    total += products_on(surface_at(rank)).x;
  }
  return total;
}

// Gaps below this are rounding, which is a share of the whole spectrum.
fn resolution() -> f32 {
  return max(1e-6 * max(abs(energy_of(0u)), abs(energy_of(STATES - 1u))), 1e-17);
}

fn is_degenerate(rank: u32, least_gap: f32) -> bool {
  let own = energy_of(rank);
  let below = energy_of(max(rank, SURFACE_STATES) - SURFACE_STATES);
  let above = energy_of(min(rank + SURFACE_STATES, STATES - 1u));
  return ((rank > 0u) & (own - below <= least_gap)) | ((rank + SURFACE_STATES < STATES) & (above - own <= least_gap));
}

// Between steps, the first vector is this far ahead of the nuclei. A field's substeps leave it with them.
fn lead_time() -> f32 {
  @if(FIELD) return 0.0;
  @else return 0.5 * timestep();
}

// How far the amplitudes are behind the nuclei, when they have just been taken into the new states.
fn lag_time() -> f32 {
  @if(STARTING) return 0.0;
  @else return lead_time();
}
