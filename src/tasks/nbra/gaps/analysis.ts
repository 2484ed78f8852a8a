// The part of a result that follows from the energies alone. A job without a method has no other.
import { REFERENCE_INFO } from '../../../ensemble/backend.js';
import { InputError } from '../../../errors.js';
import { checkLimit } from '../../../limits.js';
import { gapSeries, gapStatistics, type GapStatistics } from './statistics.js';
import { windowsOf } from './windows.js';
import type { NbraObservables, NbraResult } from '../job.js';
import { GAP_OBSERVABLES, type CheckedJob } from '../keys/schema.js';
import type { LoadedSet } from '../hamiltonians/load.js';
import { RESULT_FORMAT } from '../../../job/result.js';

type ObservableName = keyof NbraObservables;

export function selectObserved(
  observe: readonly ObservableName[],
  all: Partial<NbraObservables>,
): Partial<NbraObservables> {
  return Object.fromEntries(observe.flatMap((name) => (all[name] ? [[name, all[name]]] : [])));
}

/** `statistics` computes those of the gaps once, when it is first called. */
export function analyseGaps(
  { task, activeSpace, timestep, windows, seed }: CheckedJob,
  loaded: readonly LoadedSet[],
  observe: readonly ObservableName[],
): { result: NbraResult; statistics: () => GapStatistics } {
  const energies = loaded.map(({ series }) => series.map((step) => step.energies));
  const energyWindows = windowsOf(energies, windows);
  let known: GapStatistics | undefined;
  const statistics = (): GapStatistics => {
    if (energyWindows.some(({ length }) => length < 2))
      throw new InputError('decoherence times need at least 2 steps in each window');
    return (known ??= gapStatistics(energyWindows));
  };
  const hasGaps = observe.includes('energyGaps');
  if (hasGaps) checkLimit('numbers in the series', energyWindows[0].length * energyWindows[0][0].length ** 2);
  const observables = selectObserved(observe, {
    ...(GAP_OBSERVABLES.some((name) => observe.includes(name)) && statistics()),
    ...(hasGaps && { energyGaps: gapSeries(energyWindows) }),
  });
  const hamiltonians = loaded.map(({ resolved }) => resolved);
  const result: NbraResult = {
    format: RESULT_FORMAT,
    job: { task, hamiltonians, activeSpace, timestep, windows, observe, seed },
    backend: REFERENCE_INFO,
    timing: { setupSeconds: 0, steppingSeconds: 0, steps: 0 },
    warnings: loaded.flatMap(({ warnings }) => warnings),
    points: [{ at: {}, trajectories: { started: 0, finished: 0, unfinished: 0, failed: 0 }, observables }],
  };
  return { result, statistics };
}
