// Even sampling (Parker and Schiltz, J. Chem. Phys. 153, 174109, 2020): the thresholds of the first attempts are the
// nodes of a quadrature. Each leaf of the spawn tree is a row, which retraces its ancestors up to where it branches.
// The digits of a leaf's number are, for each level in turn, its node and then its target.
import constants::{COPIES, FINISHED, LEAVES, LEVELS, STATES, TREE_DATA};
import settings::level_nodes;
import package::dynamics::amplitudes::Hermitian;
import package::dynamics::methods::parts::fewest_switches::{
  attempt_numbers, draw_switching_start, hop_target, hop_to, margin_of, step_until_due,
};
import package::dynamics::methods::parts::hop::mixed_estimator;
import package::dynamics::start::finish_start;
import package::ensemble::data::datum;
import package::ensemble::row::{row, row_stream};
import package::lib::levels::{pick, total};
import package::lib::matrix::{Matrix, projector};

const TARGETS = STATES - 1u;

struct Branch {
  margin: f32,
  weight: f32,
  // Among the states other than the active one.
  choice: u32,
}

// This leaf's branch at a level. The data are a margin and a weight for each node.
fn branch(wanted: u32) -> Branch {
  var digits = row_stream().row % LEAVES;
  var first = TREE_DATA;
  var at = TREE_DATA;
  var choice = 0u;
  for (var level = 0u; level < LEVELS; level++) {
    at = select(at, first + 2u * (digits % level_nodes(level)), level == wanted);
    digits /= level_nodes(level);
    choice = select(choice, digits % TARGETS, level == wanted);
    digits /= TARGETS;
    first += 2u * level_nodes(level);
  }
  return Branch(datum(at), datum(at + 1u), choice);
}

fn set_level_threshold(drawn: f32) {
  let level = row.hops + row.frustrated_hops;
  row.hop_margin = select(margin_of(drawn), branch(level).margin, level < LEVELS);
}

fn density() -> Matrix {
  return projector(row.active_state);
}

fn estimator() -> Hermitian {
  return mixed_estimator();
}

fn start_trajectory() {
  let start = draw_switching_start();
  // Until a leaf branches, it shares its node's weight equally with those that will go to other states.
  row.weight = 1.0 / f32(COPIES);
  for (var level = 0u; level < LEVELS; level++) {
    row.weight *= branch(level).weight / f32(TARGETS);
  }
  set_level_threshold(0.0);
  finish_start(start);
}

fn advance_trajectory() {
  let check = step_until_due();
  if (check.due) {
    let drawn = attempt_numbers();
    let level = row.hops + row.frustrated_hops;
    var to = hop_target(check, drawn.y);
    if (level < LEVELS) {
      let choice = branch(level).choice;
      to = choice + u32(choice >= row.active_state);
      row.weight *= f32(TARGETS) * pick(check.flow, to) / total(check.flow);
    }
    if (row.weight == 0.0) {
      row.status = FINISHED;
    } else {
      hop_to(to, check.transfer, drawn.z);
      set_level_threshold(drawn.x);
    }
  }
}
