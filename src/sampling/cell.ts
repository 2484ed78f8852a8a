import { InputError } from '../errors.js';
import type { Density } from './density.js';
import type { Space } from './space.js';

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
  for (const state of states) {
    const before = logDensity(state);
    for (let first = 0; first < names.length; first += axes) {
      const changing = cell?.vectors.findIndex((vector, i) => {
        if (!cell.periodic[i] || !free[first]) return false;
        const shifted = state.map((x, k) => x + (vector[k - first] ?? 0));
        return !(Math.abs(logDensity(shifted) - before) <= 1e-3 + 1e-9 * Math.abs(before));
      });
      if (changing === undefined || changing < 0) continue;
      throw new InputError(
        `cell: the potential is not periodic: it changes when atom ${first / axes} moves by vector ${changing}`,
      );
    }
  }
}
