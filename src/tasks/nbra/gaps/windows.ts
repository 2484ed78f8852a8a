// The stretches of data sets that statistics of the gaps are taken over.
import { InputError } from '../../../errors.js';

/** One data set, as [step][state], in hartree. */
export type Energies = readonly ArrayLike<number>[];

/** Every start is applied to every data set. */
export interface Windows {
  /** Counted from a data set's first step. `[0]` by default. */
  starts?: readonly number[];
  /** By default, as many as the last start leaves in the data set. */
  steps?: number;
}

function checkedSets(energies: Energies | readonly Energies[]): readonly Energies[] {
  const isList = (value: unknown): value is unknown[] =>
    (Array.isArray(value) || ArrayBuffer.isView(value)) && (value as unknown[]).length > 0;
  const given: unknown = energies;
  const sets = isList(given) && isList(given[0]) && isList(given[0][0]) ? given : [given];
  const fault = 'energies must be finite numbers, as [step][state] or [data set][step][state]';
  let states: number | undefined;
  for (const set of sets) {
    if (!isList(set)) throw new InputError(fault);
    for (const step of set) {
      if (!isList(step) || !step.every(Number.isFinite)) throw new InputError(fault);
      if (step.length !== (states ??= step.length))
        throw new InputError(`energies: one step has ${states} states, and another has ${step.length}`);
    }
  }
  return sets as Energies[];
}

export function windowsOf(
  energies: Energies | readonly Energies[],
  { starts = [0], steps }: Windows = {},
): Energies[] {
  const isCount = (value: number): boolean => Number.isInteger(value) && value >= 0;
  if (!Array.isArray(starts) || starts.length === 0 || !starts.every(isCount))
    throw new InputError('windows: starts must be a list of whole numbers of 0 or more');
  if (steps !== undefined && !(isCount(steps) && steps > 0))
    throw new InputError('windows: steps must be a whole number of 1 or more');
  return checkedSets(energies).flatMap((set, n) => {
    const latest = (starts as number[]).reduce((a, b) => Math.max(a, b));
    const length = steps ?? Math.max(1, set.length - latest);
    if (latest + length > set.length)
      throw new InputError(
        `windows: ${length} steps from start ${latest} run off the end of data set ${n}, which has ${set.length}`,
      );
    return (starts as number[]).map((start) => set.slice(start, start + length));
  });
}
