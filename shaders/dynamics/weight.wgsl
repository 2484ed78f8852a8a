// The weight with which the row that is being measured enters every average.
import package::ensemble::row::record;

var<private> weight = 1.0;

fn observe(at: u32, value: f32) {
  record(at, weight * value);
}
