import { REFERENCE_INFO } from '../../ensemble/backend.js';
import { endedRows } from '../../ensemble/sums.js';
import { InputError } from '../../errors.js';
import { checkLimit } from '../../limits.js';
import { estimatesOf } from './estimates.js';
import { gapSeries, gapStatistics, type GapStatistics } from './gaps.js';
import { frameSteps, windowCount } from './hopping.js';
import { workloadOf, planHopping, type Plan } from './plan.js';
import { MatrixReader } from './series.js';
import { relaxationWarnings, seriesWarnings } from './warnings.js';
import { windowsOf } from './windows.js';
import { withConvergence } from '../../job/ensembles/convergence.js';
import { checked } from '../../job/keys/fields.js';
import { inFolder } from '../../job/keys/files.js';
import { checkHopping, resolveHopping, type HoppingJob } from './keys/hopping.js';
import type { NbraJob, NbraObservables, NbraPoint, NbraResult } from './job.js';
import { GAP_OBSERVABLES, HOPPING_OBSERVABLES, nbraSchema, type CheckedJob } from './keys/schema.js';
import { loadEnergies, loadHamiltonians, type Loaded } from './sets.js';
import { prepareEnsembles } from '../../job/ensembles/prepare.js';
import { RESULT_FORMAT } from '../../job/result.js';
import type { PreparedJob } from '../../job/task.js';
import type { EnsembleJob, FinishedEnsembles } from '../../job/ensembles/job.js';

type Name = keyof NbraObservables;

const HOPPING_KEYS = ['temperature', 'initial', 'until', 'every', 'trajectories', 'relaxation'];

function chosen(observe: readonly Name[], all: Partial<NbraObservables>): Partial<NbraObservables> {
  return Object.fromEntries(observe.flatMap((name) => (all[name] ? [[name, all[name]]] : [])));
}

/** The part of a job that needs only energies, and its result. `statistics` computes them once, when first asked. */
function analyse(
  { task, activeSpace, timestep, windows, seed }: CheckedJob,
  loaded: readonly Loaded[],
  observe: readonly Name[],
): { result: NbraResult; statistics: () => GapStatistics } {
  const energies = loaded.map(({ series }) => series.map((step) => step.energies));
  const cut = windowsOf(energies, windows);
  let known: GapStatistics | undefined;
  const statistics = (): GapStatistics => {
    if (cut.some(({ length }) => length < 2))
      throw new InputError('decoherence times need at least 2 steps in each window');
    return (known ??= gapStatistics(cut));
  };
  const hasGaps = observe.includes('energyGaps');
  if (hasGaps) checkLimit('numbers in the series', cut[0].length * cut[0][0].length ** 2);
  const observables = chosen(observe, {
    ...(GAP_OBSERVABLES.some((name) => observe.includes(name)) && statistics()),
    ...(hasGaps && { energyGaps: gapSeries(cut) }),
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

function prepareGaps(given: CheckedJob, document: Record<string, unknown>): PreparedJob<NbraResult> {
  const began = performance.now();
  const { observe = GAP_OBSERVABLES } = given;
  const stray =
    HOPPING_KEYS.find((key) => document[key] !== undefined) ??
    HOPPING_OBSERVABLES.find((name) => (observe as Name[]).includes(name));
  if (stray) throw new InputError(`${stray} belongs to hopping: give a method, such as fssh`);
  const reader = new MatrixReader(given.activeSpace);
  const loaded = given.hamiltonians.map((set) => loadEnergies(set, reader));
  const { result } = analyse(given, loaded, observe);
  result.timing.setupSeconds = (performance.now() - began) / 1000;
  return {
    job: result.job,
    run({ onProgress }) {
      const files = loaded.reduce((sum, { series }) => sum + series.length, 0);
      onProgress?.({ fraction: 1, done: files, total: files, unit: 'steps' });
      return Promise.resolve(result);
    },
  };
}

function prepareHopping(given: HoppingJob): PreparedJob<NbraResult> {
  const began = performance.now();
  const usesGaps =
    ['msdm', 'dish'].includes(given.method.name) && given.method.decoherenceTimes === undefined;
  const observe: Name[] = given.observe ?? [
    ...HOPPING_OBSERVABLES,
    ...(usesGaps ? (['decoherenceTimes'] as const) : []),
  ];
  const reader = new MatrixReader(given.activeSpace);
  const loaded = given.hamiltonians.map((set) => loadHamiltonians(set, reader, given.timestep));
  const { result: base, statistics } = analyse(given, loaded, observe);
  const sets = loaded.map(({ series }) => series);
  const { hopping, keys, warnings } = resolveHopping(given, sets, statistics);
  const plan = planHopping(hopping);
  const job: NbraJob = { ...base.job, ...keys };
  const readSeconds = (performance.now() - began) / 1000;
  const ensembles: Omit<EnsembleJob<Plan, NbraResult>, 'result'> = {
    job,
    points: [{ at: {}, seed: keys.seed, plan }],
    workload: () => workloadOf(plan),
    async compile(backend) {
      const program = await backend.compile(plan.code);
      return plan.histories?.measuring(program) ?? program;
    },
  };
  const result = (run: FinishedEnsembles<NbraPoint>): NbraResult => {
    const { sums } = run.points[0].ensemble!;
    const estimates = estimatesOf(plan, sums);
    const rows = endedRows(sums.counts) * windowCount(hopping);
    const counted = {
      at: {},
      trajectories: { started: rows, finished: rows, unfinished: 0, failed: 0 },
      observables: {},
    };
    const outcome = withConvergence({ point: counted, warnings: [] }, plan, sums);
    const time = frameSteps(hopping).map((step) => step * hopping.timestep);
    const observables = chosen(observe, { ...base.points[0].observables, ...estimates });
    return {
      ...base,
      job,
      backend: run.backend,
      timing: { ...run.timing, setupSeconds: readSeconds + run.timing.setupSeconds },
      warnings: [
        ...[run.warnings, base.warnings, warnings, seriesWarnings(plan), outcome.warnings].flat(),
        ...(observables.relaxationTime ? relaxationWarnings(plan, estimates) : []),
      ],
      points: [{ ...outcome.point, time, observables }],
    };
  };
  return prepareEnsembles({ ...ensembles, result });
}

export function prepare(document: Record<string, unknown>, folder: string): PreparedJob<NbraResult> {
  const given = inFolder(folder, () => checked(nbraSchema, document));
  return given.method ? prepareHopping(checkHopping(given, given.method)) : prepareGaps(given, document);
}
