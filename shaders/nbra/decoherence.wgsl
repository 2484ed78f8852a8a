// The methods in which each row has amplitudes of its own. Each supplies `decohere`, which also hops.

fn start_row() {
  start_walk();
  for (var j = 0u; j < CAPACITY; j++) {
    if (j == states()) {
      break;
    }
    store(AMPLITUDES_COLUMN, j, vec2f(f32(j == row.state), 0.0));
    if (DISH) {
      table[cell(CLOCKS_COLUMN + j, row_index)] = 0u;
    }
  }
}

// A round is one step, which leaves the most loop iterations to it.
fn advance_row() {
  row.step++;
  find_entry();
  find_transition();
  find_energies();
  row.state = new_number(row.state);
  propagate();
  decohere(step_randoms());
  end_step();
}

// A sample is the sum of a row from each window.
fn measure_row() {
  find_entry();
  find_energies();
  let share = 1.0 / f32(windows());
  var mean_energy = 0.0;
  for (var j = 0u; j < CAPACITY; j++) {
    if (j == states()) {
      break;
    }
    let weight = share * population(j);
    record(j, select(0.0, share, j == row.state));
    record(states() + j, weight);
    mean_energy += weight * energy(j);
  }
  record(2u * states(), share * energy(row.state));
  record(2u * states() + 1u, mean_energy);
  record(2u * states() + 2u, share * f32(row.relaxed_steps));
}
