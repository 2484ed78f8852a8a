// What decoherence does to amplitudes. Each real part is followed by its imaginary part.
import { population } from '../../src/models/nbra/amplitudes.js';

export function scale(c: Float64Array, state: number, factor: number): void {
  c[2 * state] *= factor;
  c[2 * state + 1] *= factor;
}

/** The phase of the one amplitude that is left has no effect. */
export function collapse(c: Float64Array, state: number): void {
  c.fill(0);
  c[2 * state] = 1;
}

/** Does nothing if there is nothing else. */
export function projectOut(c: Float64Array, states: number, state: number): void {
  let rest = 0;
  for (let j = 0; j < states; j++) if (j !== state) rest += population(c, j);
  if (rest === 0) return;
  for (let j = 0; j < states; j++) scale(c, j, j === state ? 0 : 1 / Math.sqrt(rest));
}
