// With no nuclei to pay for it, an upward hop is accepted with a probability f(x), for x = gap / kT.
import settings::{acceptance, thermal_energy};
import package::ensemble::row::row;
import package::lib::math::PI;
import package::nbra::data::energy;

const ALWAYS = 0u;
const MAXWELL = 2u;
const FERMI = 3u;

// Every f is below 1e-20 here.
const MOST_QUANTA = 50.0;

// e^x erfc √x + 2 √(x/π). The polynomial is Abramowitz and Stegun's 7.1.26, which gives erfc to 1.5e-7.
fn maxwell_factor(x: f32) -> f32 {
  let root = sqrt(x);
  let t = 1.0 / (1.0 + 0.3275911 * root);
  let tail = t * (0.254829592 + t * (-0.284496736 + t * (1.421413741 + t * (-1.453152027 + t * 1.061405429))));
  return tail + root * (2.0 / sqrt(PI));
}

// Of a hop from the active state.
fn accepts(state: u32, u: f32) -> bool {
  let gap = energy(state) - energy(row.state);
  let x = clamp(gap / max(thermal_energy(), 1e-30), 0.0, MOST_QUANTA);
  var probability = exp(-x);
  probability = select(probability, probability * maxwell_factor(x), acceptance() == MAXWELL);
  probability = select(probability, probability / (1.0 + probability), acceptance() == FERMI);
  return (acceptance() == ALWAYS) | (gap <= 0.0) | (u < probability);
}
