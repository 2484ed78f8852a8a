// All that is measured without going through the diabatic states.
import measurements::observe_all;

fn run_stage(part: u32) {
  observe_all();
}
