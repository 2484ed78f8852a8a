// Nosé-Hoover chains (Martyna, Tuckerman, Tobias and Klein, Mol. Phys. 87, 1117, 1996).
// Velocities are kept times the time scale τ, which takes the masses Q = kT τ² (the first, N_f times that) out of the equations.
import constants::{CHAIN_CYCLES, CHAIN_LINKS, SUZUKI_WEIGHTS};
import settings::{degrees_of_freedom, middle_chain_step, outer_chain_step, thermal_energy};
import package::dynamics::momentum::{kinetic_energy, scale_momentum};
import package::ensemble::row::row;
import package::lib::compensated::compensated;

const LAST_LINK = CHAIN_LINKS - 1u;

// e^x − 1, which for a small x would cancel.
fn exp_less_one(x: f32) -> f32 {
  return select(exp(x) - 1.0, x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x / 24.0))), abs(x) < 0.05);
}

// A quarter of the time h, in units of τ, for one link. `excess` is 2K / (N_f kT) − 1.
fn kick_link(link: u32, excess: f32, h: f32) {
  let inner = row.chain_velocity[max(link, 1u) - 1u];
  let force = select(select(1.0, degrees_of_freedom(), link == 1u) * inner * inner - 1.0, excess, link == 0u);
  let shrink = exp_less_one(select(-0.125 * h * row.chain_velocity[min(link + 1u, LAST_LINK)], 0.0, link == LAST_LINK));
  row.chain_velocity[link] += row.chain_velocity[link] * shrink * (2.0 + shrink) + 0.25 * h * force * (1.0 + shrink);
}

fn half_step_chain() {
  var excess = 2.0 * kinetic_energy() / (degrees_of_freedom() * thermal_energy()) - 1.0;
  var growth = 0.0;
  var part = 0u;
  for (var done = 0u; done < CHAIN_CYCLES * SUZUKI_WEIGHTS; done++) {
    // Only the middle weight differs from the others.
    let h = select(outer_chain_step(), middle_chain_step(), part % SUZUKI_WEIGHTS == SUZUKI_WEIGHTS / 2u);
    for (var n = 0u; n < CHAIN_LINKS; n++) {
      kick_link(LAST_LINK - n, excess, h);
    }
    growth -= 0.5 * h * row.chain_velocity[0];
    excess += (1.0 + excess) * exp_less_one(-h * row.chain_velocity[0]);
    var drift = degrees_of_freedom() * row.chain_velocity[0];
    for (var link = 1u; link < CHAIN_LINKS; link++) {
      drift += row.chain_velocity[link];
    }
    let heat = compensated(row.chain_heat, row.chain_heat_remainder, 0.5 * h * drift);
    row.chain_heat = heat.x;
    row.chain_heat_remainder = heat.y;
    for (var link = 0u; link < CHAIN_LINKS; link++) {
      kick_link(link, excess, h);
    }
    part++;
  }
  scale_momentum(exp_less_one(growth));
}

// `chain_heat` is N_f η₁ + Σ η_j, the only use of the links' positions.
fn chain_energy() -> f32 {
  var twice = degrees_of_freedom() * row.chain_velocity[0] * row.chain_velocity[0];
  for (var link = 1u; link < CHAIN_LINKS; link++) {
    twice += row.chain_velocity[link] * row.chain_velocity[link];
  }
  return thermal_energy() * (0.5 * twice + row.chain_heat);
}
