// Classical dynamics on one adiabatic surface, at constant energy or with a thermostat.

fn density() -> Matrix {
  return projector(row.active_state);
}

// The O of BAOAB (Leimkuhler and Matthews, Appl. Math. Res. Express 2013, 34).
fn add_friction_and_noise() {
  if (LANGEVIN) {
    if (CONSTRAINED) {
      row.momentum = tangent(row.momentum);
    }
    let before = kinetic_energy();
    var noise = normal_vector(row_stream(), THERMOSTAT, row.step);
    for (var k = 0u; k < COORDINATES; k++) {
      noise[k] = noise_spread(k) * noise[k] - damped_share() * row.momentum[k];
    }
    push(noise, 1.0);
    settle_momentum();
    row.initial_energy += kinetic_energy() - before;
  }
}

fn settle_momentum() {
  if (REMOVES_MOTION) {
    remove_rigid_motion();
  }
  if (CONSTRAINED) {
    row.momentum = tangent(row.momentum);
  }
}

fn start_row() {
  let start = place_on_surface();
  settle_momentum();
  launch_trajectory(start);
}

fn advance_trajectory() {
  for (var n = 0u; n < ROUND_STEPS; n++) {
    if (CHAINED) {
      half_step_chain();
    }
    half_kick();
    if (LANGEVIN) {
      drift(0.5 * timestep());
      add_friction_and_noise();
      drift(0.5 * timestep());
    } else {
      drift(timestep());
    }
    let arrival = arrive_on_surface();
    complete_step(arrival);
    if (CHAINED) {
      half_step_chain();
    }
    if (REMOVES_MOTION) {
      let before = kinetic_energy();
      settle_momentum();
      row.initial_energy += kinetic_energy() - before;
    }
    review(arrival.sound);
    if (LANGEVIN) {
      // The errors of single steps add up without harm under friction, so only each one's size is watched.
      row.initial_energy = conserved_energy();
    }
    if (!can_step()) {
      break;
    }
  }
}
