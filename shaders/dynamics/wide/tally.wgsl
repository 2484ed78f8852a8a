// Adds first |y₁|² + second |y₂|² + shift of each state to the measured population of its group.
import arguments::{by_level, decomposition, first, groups, place, second, shift, source, takes_largest};
import constants::{LEVELS_CELL, STATES};
import package::ensemble::cells::load;
import package::ensemble::data::datum;
import package::ensemble::row::add_to_record;
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  var leader = 0u;
  var largest = -1.0;
  for (var i = unknown_zero; i < STATES; i += 1u) {
    var at = i;
    if (by_level() != 0u) {
      at = u32(load(decomposition() + LEVELS_CELL + i).y);
    }
    let y = load(source() + at);
    let share = first() * dot(y.xy, y.xy) + second() * dot(y.zw, y.zw) + shift();
    let group = u32(datum(groups() + i));
    leader = select(leader, group, share > largest);
    largest = max(largest, share);
    if (takes_largest() == 0u) {
      add_to_record(place() + group, share);
    }
  }
  add_to_record(place() + leader, f32(takes_largest()));
}
