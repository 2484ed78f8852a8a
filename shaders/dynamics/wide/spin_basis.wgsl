// Takes two vectors between the spin components of the model's file and those in which its Hamiltonian is real.
import arguments::{entries, result, source};
import constants::SPIN_BASIS_ENTRIES;
import package::dynamics::wide::linear::vectors::times_i;
import package::ensemble::cells::{load, store};
import package::ensemble::data::four_data;
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  var sum = vec4f();
  var state = 0.0;
  for (var n = unknown_zero; n < SPIN_BASIS_ENTRIES; n += 1u) {
    // Its row, its column and its value. They come row after row.
    let entry = four_data(entries() / 4u + n);
    let y = load(source() + u32(entry.y));
    sum = select(vec4f(), sum, entry.x == state) + entry.z * y + entry.w * times_i(y);
    state = entry.x;
    store(result() + u32(state), sum);
  }
}
