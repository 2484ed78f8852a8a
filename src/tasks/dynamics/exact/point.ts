// `method: exact` as a point of a dynamics job.
import { InputError } from '../../../errors.js';
import { distributionOf } from '../../../initial/nuclei.js';
import { mixtureOf } from '../../../initial/state.js';
import { thermalEnergy } from '../../../initial/thermal.js';
import type { SolvedPoint } from '../../../job/ensembles/point.js';
import { strideOf } from '../../../job/times.js';
import type { Model } from '../../../models/model.js';
import type { Nested, Observables } from '../estimates.js';
import {
  chooseDividingSurface,
  coordinateNumber,
  planStopping,
  stoppingWarnings,
} from '../kernel/stopping.js';
import { nameOf, quantitiesOf, scatteringOf, type Observable } from '../observables.js';
import type { AnyPointJob, PointJob } from '../point-job.js';
import type { Point } from '../result.js';
import { spinEntry } from '../state-names.js';
import type { ExactOptions } from './keys.js';
import { planExact } from './plan.js';
import { propagateExact } from './propagate.js';
import { EXACT_OBSERVABLES, type ExactObservable, type ExactRequest, type ExactResult } from './request.js';

export function isExact(job: AnyPointJob): job is PointJob<ExactOptions> {
  return job.method.name === 'exact';
}

export function whyExactCannotGive(observable: Observable, { potential }: Model): string | undefined {
  if (observable === 'adiabaticDensityMatrix' && potential.length !== 2)
    return 'adiabaticDensityMatrix needs two states for exact, since more have no signs that hold across the grid';
  const isKnown =
    quantitiesOf(observable).length > 0 &&
    quantitiesOf(observable).every((name) => EXACT_OBSERVABLES.some((known) => known === name));
  return isKnown ? undefined : `${nameOf(observable)} needs a trajectory method, not exact`;
}

function packetOf({ initial }: PointJob<ExactOptions>, model: Model): ExactRequest['packet'] {
  const { width, wigner, atom, diatomic } = initial;
  if (atom ?? diatomic) throw new InputError('initial: a beam needs a trajectory method, not exact');
  const isPure = width !== undefined || (wigner && thermalEnergy(wigner.temperature) === 0);
  const nuclei = isPure ? distributionOf(initial, model) : undefined;
  if (nuclei?.spread)
    return { position: nuclei.position, momentum: nuclei.momentum, width: nuclei.spread.position };
  throw new InputError('initial: exact needs a Gaussian packet. Give its width, or a wigner start at 0 K.');
}

function stateOf({ initial }: PointJob<ExactOptions>, { potential, spin }: Model): ExactRequest['state'] {
  // Only a model with spin-orbit coupling has an MCH basis of its own, and that has been refused.
  const { basis, weights } = mixtureOf(initial.state, { states: potential.length, spin });
  return { basis: basis === 'diabatic' ? basis : 'adiabatic', weights };
}

function noError(mean: Nested): Nested {
  return Array.isArray(mean) ? mean.map(noError) : 0;
}

function pointOf(at: Point['at'], { time, means, grid }: ExactResult): Point {
  const observables = Object.fromEntries(
    Object.entries(means).map(([name, mean]) => [name, { mean, error: noError(mean) }]),
  ) as Observables;
  const trajectories = { started: 0, finished: 0, unfinished: 0, failed: 0 };
  return { at, trajectories, ...(time && { time }), observables, grid };
}

function checkExactJob(job: PointJob<ExactOptions>, model: Model, isAlone: boolean): void {
  const { until, observe } = job;
  const { coordinates, withoutFormulas } = model;
  if (withoutFormulas) throw new InputError(`method: exact cannot take a model that ${withoutFormulas}`);
  const unfit = Object.entries({
    // In a list of methods, it is for the others.
    record: isAlone ? job.record : undefined,
    field: job.field,
    constraints: job.constraints,
    cell: job.cell,
    'until.when': until.when,
  });
  const [key] = unfit.find(([, value]) => value !== undefined) ?? [];
  if (key) throw new InputError(`${key} needs a trajectory method, not exact`);
  const refusal = observe.map((one) => whyExactCannotGive(one, model)).find(Boolean);
  if (refusal) throw new InputError(`observe: ${refusal}`);
  if (coordinates.length > 2)
    throw new InputError(
      `method: exact takes one or two coordinates, and the model has ${coordinates.length}`,
    );
}

/** `model` has no bath. In a list of methods, `asked` is what the job observes with all of them. */
export function exactPoint(
  job: PointJob<ExactOptions>,
  model: Model,
  at: SolvedPoint['at'],
  asked?: Observable[],
): SolvedPoint<Point> {
  checkExactJob(job, model, asked === undefined);
  const { timestep, until, every, observe } = job;
  const { coordinates } = model;
  const packet = packetOf(job, model);
  const stopping = planStopping(until, timestep, coordinates.length);
  const along = coordinateNumber(scatteringOf(observe)?.coordinate ?? 0, coordinates);
  const dividingSurface = chooseDividingSurface(stopping, along, packet.position, packet.momentum);
  const plan = planExact(model, {
    ...job.method,
    packet,
    state: stateOf(job, model),
    timestep,
    until: { time: until.time, maxSteps: until.maxSteps, outside: until.outside && stopping.box },
    every,
    observe: observe.flatMap(quantitiesOf) as ExactObservable[],
    dividingSurface,
  });
  const dropped = asked?.filter((one) => !observe.includes(one)) ?? [];
  const planned = [
    ...(dropped.length > 0
      ? [`exact cannot give ${dropped.map(nameOf).join(', ')}, and is absent from those results.`]
      : []),
    ...(every ? strideOf('every', every, timestep).warnings : []),
    ...stoppingWarnings(job, stopping, dividingSurface, packet.position),
  ];
  return {
    at,
    async solve(signal, onFraction) {
      const result = await propagateExact(plan, signal, onFraction);
      return {
        point: { ...pointOf(at, result), ...spinEntry(model) },
        warnings: [...planned, ...result.warnings],
      };
    },
  };
}
