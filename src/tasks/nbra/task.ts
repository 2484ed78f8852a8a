// The task `nbra`: surface hopping on precomputed Hamiltonians or, without a method, the statistics of their gaps.
import { endedRows, type EnsembleSums } from '../../ensemble/sums.js';
import { InputError } from '../../errors.js';
import { hoppingEstimates } from './estimates.js';
import { analyseGaps, selectObserved } from './gaps/analysis.js';
import { frameSteps, windowCount } from './hopping.js';
import type { MethodDescription } from './methods/method.js';
import { METHODS } from './methods/table.js';
import { workloadOf, planHopping, type Plan } from './plan.js';
import { MatrixReader } from './hamiltonians/series.js';
import { relaxationWarnings, seriesWarnings } from './warnings.js';
import { withConvergence } from '../../job/ensembles/convergence.js';
import { checked } from '../../job/keys/fields.js';
import { inFolder } from '../../job/keys/files.js';
import { checkHopping, resolveHopping, type HoppingJob } from './keys/resolve.js';
import type { NbraJob, NbraObservables, NbraPoint, NbraResult } from './job.js';
import { GAP_OBSERVABLES, HOPPING_OBSERVABLES, nbraSchema, type CheckedJob } from './keys/schema.js';
import { loadEnergies, loadHamiltonians } from './hamiltonians/load.js';
import { prepareEnsembles } from '../../job/ensembles/prepare.js';
import type { PreparedJob } from '../../job/task.js';
import type { FinishedEnsembles } from '../../job/ensembles/job.js';

const HOPPING_KEYS = ['temperature', 'initial', 'until', 'every', 'trajectories', 'relaxation'];

function prepareGaps(given: CheckedJob, document: Record<string, unknown>): PreparedJob<NbraResult> {
  const began = performance.now();
  const { observe = GAP_OBSERVABLES } = given;
  const stray =
    HOPPING_KEYS.find((key) => document[key] !== undefined) ??
    HOPPING_OBSERVABLES.find((name) => (observe as readonly string[]).includes(name));
  if (stray) throw new InputError(`${stray} belongs to hopping: give a method, such as fssh`);
  const reader = new MatrixReader(given.activeSpace);
  const loaded = given.hamiltonians.map((set) => loadEnergies(set, reader));
  const { result } = analyseGaps(given, loaded, observe);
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

/** `gaps` has what was observed of the energies alone. */
function hoppingPoint(
  plan: Plan,
  sums: EnsembleSums,
  gaps: NbraPoint,
  observe: readonly (keyof NbraObservables)[],
): { point: NbraPoint; warnings: string[] } {
  const { job: hopping } = plan;
  const estimates = hoppingEstimates(plan, sums);
  const rows = endedRows(sums.counts) * windowCount(hopping);
  const counted = {
    at: {},
    trajectories: { started: rows, finished: rows, unfinished: 0, failed: 0 },
    observables: {},
  };
  const outcome = withConvergence({ point: counted, warnings: [] }, plan, sums);
  const time = frameSteps(hopping).map((step) => step * hopping.timestep);
  const observables = selectObserved(observe, { ...gaps.observables, ...estimates });
  return {
    point: { ...outcome.point, time, observables },
    warnings: [
      ...seriesWarnings(plan),
      ...outcome.warnings,
      ...(observables.relaxationTime ? relaxationWarnings(plan, estimates) : []),
    ],
  };
}

function prepareHopping(given: HoppingJob): PreparedJob<NbraResult> {
  const began = performance.now();
  const description: MethodDescription = METHODS[given.method.name];
  const observe = given.observe ?? [
    ...HOPPING_OBSERVABLES,
    ...(description.observables?.(given.method) ?? []),
  ];
  const reader = new MatrixReader(given.activeSpace);
  const loaded = given.hamiltonians.map((set) => loadHamiltonians(set, reader, given.timestep));
  const { result: base, statistics } = analyseGaps(given, loaded, observe);
  const sets = loaded.map(({ series }) => series);
  const { hopping, keys, warnings } = resolveHopping(given, sets, statistics);
  const plan = planHopping(hopping);
  const job: NbraJob = { ...base.job, ...keys };
  const readSeconds = (performance.now() - began) / 1000;
  const result = (run: FinishedEnsembles<NbraPoint>): NbraResult => {
    const { point, warnings: pointWarnings } = hoppingPoint(
      plan,
      run.points[0].ensemble!.sums,
      base.points[0],
      observe,
    );
    return {
      ...base,
      job,
      backend: run.backend,
      timing: { ...run.timing, setupSeconds: readSeconds + run.timing.setupSeconds },
      warnings: [run.warnings, base.warnings, warnings, pointWarnings].flat(),
      points: [point],
    };
  };
  return prepareEnsembles<Plan, NbraResult>({
    job,
    points: [{ at: {}, seed: keys.seed, plan }],
    workload: () => workloadOf(plan),
    async compile(backend) {
      const program = await backend.compile(plan.compiledKernel);
      return plan.histories?.wrap(program) ?? program;
    },
    result,
  });
}

export function prepare(document: Record<string, unknown>, folder: string): PreparedJob<NbraResult> {
  const given = inFolder(folder, () => checked(nbraSchema, document));
  return given.method ? prepareHopping(checkHopping(given, given.method)) : prepareGaps(given, document);
}
