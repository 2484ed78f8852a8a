import { InputError } from '../../../errors.js';
import { times } from '../../../numerics/numbers.js';
import { NEGLIGIBLE, type Density } from '../densities/density.js';
import type { Space } from './space.js';

/** Places along a vector at which the density is compared, since it may be flat where the walkers start. */
const SHARES = times(8, (n) => n / 8);

/** By parameter: how far the periodic vectors reach along it. */
export function periods({ names, axes, cell }: Space): number[] {
  const vectors = cell?.vectors.filter((_, i) => cell.periodic[i]) ?? [];
  return names.map((_, k) => vectors.reduce((sum, vector) => sum + Math.abs(vector[k % axes]), 0));
}

/** Wrapping an atom must leave the density as it was, or the chain would have no distribution that one could name. */
export function checkPeriodic(
  space: Space,
  { lower, upper }: Density,
  states: readonly Float64Array[],
  logDensity: (state: Float64Array) => number,
): void {
  const { names, axes, cell, free } = space;
  const bounded = periods(space).findIndex(
    (period, k) => period > 0 && (lower[k] > -Infinity || upper[k] < Infinity),
  );
  if (bounded >= 0) throw new InputError(`bounds: ${names[bounded]} is periodic, and so cannot have bounds`);
  states.forEach((state, n) => {
    const here = logDensity(state);
    for (let first = 0; first < names.length; first += axes) {
      const changing = cell?.vectors.findIndex((vector, i) => {
        if (!cell.periodic[i] || !free[first]) return false;
        const at = (share: number): number =>
          logDensity(state.map((x, k) => x + share * (vector[k - first] ?? 0)));
        return (n === 0 ? SHARES : [0]).some((share) => {
          const [before, after] = [share === 0 ? here : at(-share), at(1 - share)];
          if (Math.max(before, after) < here + NEGLIGIBLE) return false;
          return !(Math.abs(after - before) <= 1e-3 + 1e-9 * Math.abs(before));
        });
      });
      if (changing === undefined || changing < 0) continue;
      throw new InputError(
        `cell: the potential is not periodic: it changes when atom ${first / axes} moves by vector ${changing}`,
      );
    }
  });
}
