// Adds first y₁y₁† + second y₂y₂† + shift to a measured density matrix. A part is one of its rows.
import arguments::{first, place, second, shift, source};
import constants::STATES;
import package::dynamics::wide::density::density_entry;
import package::ensemble::cells::load;
import package::ensemble::row::add_to_record;
import package::lib::compensated::unknown_zero;

fn run_stage(part: u32) {
  let own = load(source() + part);
  for (var j = unknown_zero; j < STATES; j += 1u) {
    let rho = density_entry(own, load(source() + j), first(), second(), 0.0);
    let at = place() + 2u * (part * STATES + j);
    add_to_record(at, rho.x + select(0.0, shift(), j == part));
    add_to_record(at + 1u, select(rho.y, 0.0, j == part));
  }
}
