// The position and the momentum of each normal mode of a start.
import columns::{MODE_MOMENTUM_COLUMN, MODE_POSITION_COLUMN};
import constants::{MODE_SPREAD_DATA, NORMAL_MODES};
import package::dynamics::types::START_NUCLEI;
import package::ensemble::cells::{store, unit};
import package::ensemble::data::datum;
import package::ensemble::row::row_stream;
import package::lib::compensated::unknown_zero;
import package::lib::random::normals;

fn run_stage(part: u32) {
  var drawn = mat2x4f();
  for (var mode = unknown_zero; mode < NORMAL_MODES; mode += 1u) {
    let at = MODE_SPREAD_DATA + 2u * mode;
    let own = normals(row_stream(), START_NUCLEI, 2u + mode).xy * vec2f(datum(at), datum(at + 1u));
    drawn = f32(mode % 4u > 0u) * drawn + mat2x4f(own.x * unit(mode), own.y * unit(mode));
    store(MODE_POSITION_COLUMN + mode / 4u, drawn[0]);
    store(MODE_MOMENTUM_COLUMN + mode / 4u, drawn[1]);
  }
}
