import type { Walker } from './walker.js';

function swap(values: Float64Array, first: number, second: number): void {
  [values[first], values[second]] = [values[second], values[first]];
}

/** Parallel tempering: a walker that has been stored may trade places with the next hotter one in its row. */
export function exchange(walker: Walker): void {
  const { row, slot, rung, shape, settings } = walker;
  if (rung === shape.replicas - 1) return;
  const gap = settings.temperingPower[rung] - settings.temperingPower[rung + 1];
  const accepted = walker.chances[2] < Math.exp(gap * (row.logDensity[slot + 1] - row.logDensity[slot]));
  walker.tally(shape.tallies.swap, accepted);
  if (!accepted) return;
  const { length } = walker.position;
  swap(row.logDensity, slot, slot + 1);
  for (let k = 0; k < length; k++) swap(row.position, slot * length + k, (slot + 1) * length + k);
}
