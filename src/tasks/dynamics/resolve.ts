import { z } from 'zod';
import { InputError } from '../../errors.js';
import type { SweepPoint } from '../../job/ensembles/point.js';
import { checked, drawSeed, isRecord, list, mapping } from '../../job/keys/fields.js';
import { valueAt } from '../../job/keys/paths.js';
import { expandSweep } from '../../job/keys/sweep-points.js';
import { checkLimit } from '../../limits.js';
import { repeatedIn } from '../../text.js';
import { ChainStarts } from './chain-starts.js';
import type { Job } from './job.js';
import { checkJob, JOB_SHAPE, KEYS_WITH_NAMES, methodSchema, SWEEPABLE } from './keys/schema.js';
import { withSpinOrbitDefaults } from './keys/spin-orbit.js';
import type { Plan } from './plan.js';
import { Planner } from './planner.js';
import type { AnyMethod } from './point-job.js';
import type { Point } from './result.js';

export interface ResolvedJob {
  /** In atomic units and with every default: running it again repeats the result. */
  job: Job;
  points: SweepPoint<Plan, Point>[];
}

/** Each method's name, with the options in which it differs from others of that name. */
function methodLabels(methods: readonly AnyMethod[]): string[] {
  const shown = (value: unknown): string => JSON.stringify(value ?? null).replaceAll('"', '');
  const labels = methods.map((method) => {
    const sameName = methods.filter(({ name }) => name === method.name);
    const own = Object.entries(method).filter(([key, value]) =>
      sameName.some((other) => shown(valueAt(other, key)) !== shown(value)),
    );
    return own.length === 0
      ? method.name
      : `${method.name} (${own.map(([key, value]) => `${key}: ${shown(value)}`).join(', ')})`;
  });
  const repeated = repeatedIn(labels);
  if (repeated) throw new InputError(`method: ${repeated} is listed twice`);
  return labels;
}

function resolveMethods(given: Record<string, unknown>, chainStarts: ChainStarts): ResolvedJob {
  const swept = Object.keys(isRecord(given.sweep) ? given.sweep : {}).find((path) => /^method\b/.test(path));
  if (swept) throw new InputError(`sweep: ${swept} cannot be swept in a job that lists its methods`);
  const methods = checked(list(methodSchema, 'a method, or a list of methods'), given.method, ['method']);
  const labels = methodLabels(methods);
  const seed = given.seed ?? drawSeed();
  const sweeps = methods.map((method) => {
    const sweep = expandSweep({ ...given, method, seed }, SWEEPABLE, KEYS_WITH_NAMES, checkJob);
    checkLimit('sweep points', methods.length * sweep.points.length);
    return sweep;
  });
  const planner = new Planner(chainStarts, sweeps[0].points.length);
  const firsts = sweeps.map(({ points }) => points[0].job);
  for (const observable of firsts[0].observe) {
    const refusals = firsts.map((job) => planner.whyCannotGive(job, observable));
    if (refusals.every(Boolean)) throw new InputError(`observe: ${refusals[0]}`);
  }
  const points = sweeps.flatMap((sweep, n) =>
    sweep.points.map(({ at, job }) =>
      planner.point(planner.withPossibleObservables(job), { method: labels[n], ...at }, job.observe),
    ),
  );
  return { job: { ...firsts[0], ...sweeps[0].swept, method: methods } as Job, points };
}

/** Checks every point of a job, before anything runs. */
export function resolveJob(document: unknown, chainStarts = new ChainStarts()): ResolvedJob {
  const given = withSpinOrbitDefaults(checked(mapping(z.unknown(), JOB_SHAPE), document));
  if (Array.isArray(given.method)) return resolveMethods(given, chainStarts);
  const sweep = expandSweep(given, SWEEPABLE, KEYS_WITH_NAMES, checkJob);
  const planner = new Planner(chainStarts, sweep.points.length);
  const points = sweep.points.map(({ at, job }) => planner.point(job, at));
  return { job: { ...sweep.points[0].job, ...sweep.swept } as Job, points };
}
