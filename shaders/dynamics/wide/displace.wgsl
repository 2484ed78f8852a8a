// Begins a measurement that needs the model, since a resumed row has nothing in its scratch.
import columns::POSITION_COLUMN;
import package::dynamics::wide::nuclei::{COORDINATE_CELLS, displace_to};
import package::ensemble::cells::load;
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  for (var at = unknown_zero; at < COORDINATE_CELLS; at += 1u) {
    _ = displace_to(at, load(POSITION_COLUMN + at));
  }
}
