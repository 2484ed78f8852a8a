// The chance of a hop to each surface in the last step. With c the new amplitudes, and r the part of them that came
// from the old active state, both forms need only Re⟨c|P|r⟩ and ⟨r|P|r⟩ for each surface.
import type { WideStepper } from '../../stepper.js';
import type { WideHoppingRow } from './hopper.js';

/** Sets a chance for the lowest rank of each surface but the active one. */
type Rule = (stepper: WideStepper, row: WideHoppingRow, chances: Float64Array) => void;

/**
 * Surface b gains |c_b|² − |c_b − r_b|² from the active one. What came the other way, |c_a − r_a|², is taken from those
 * gains in proportion to |r_b|². The flows then add up to the active surface's loss, and are Tully's to first order.
 */
const tully: Rule = ({ surfaces, states, first, second }, { activeState: a, activePopulation }, chances) => {
  const size = Math.sqrt(activePopulation);
  let left = 0;
  for (let b = 0; b < states; b += surfaces.width) if (b !== a) left += surfaces.population(second, b);
  if (left === 0) return;
  let returned = 0;
  for (let i = a; i < a + surfaces.width; i++)
    returned +=
      (first.real[i] - size * second.real[i]) ** 2 + (first.imaginary[i] - size * second.imaginary[i]) ** 2;
  for (let b = 0; b < states; b += surfaces.width) {
    if (b === a) continue;
    const share = surfaces.population(second, b);
    const flow = 2 * size * surfaces.overlap(first, second, b) - share * (activePopulation + returned / left);
    chances[b] = Math.max(0, flow) / Math.max(activePopulation, 1e-30);
  }
};

/** SHARC's: the active surface's relative loss, divided in proportion to Re(c_b r_b*). */
const sharc: Rule = ({ surfaces, states, first, second }, { activeState: a, activePopulation }, chances) => {
  const loss = 1 - surfaces.population(first, a) / activePopulation;
  // This is |c_a|² − Re(c′_a r_a*) over |c_a|, without the subtraction.
  let total = 0;
  for (let b = 0; b < states; b += surfaces.width) if (b !== a) total += surfaces.overlap(first, second, b);
  if (!(loss > 0 && total > 0)) return;
  for (let b = 0; b < states; b += surfaces.width)
    if (b !== a) chances[b] = Math.max(0, (loss * surfaces.overlap(first, second, b)) / total);
};

/** Their sum may exceed 1. */
export function setHopProbabilities(stepper: WideStepper, row: WideHoppingRow, chances: Float64Array): void {
  chances.fill(0);
  (stepper.conditions.AS_SHARC ? sharc : tully)(stepper, row, chances);
}
