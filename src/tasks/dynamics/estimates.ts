import type { Moments } from '../../ensemble/moments.js';
import type { EnsembleSums } from '../../ensemble/sums.js';
import { timeOf } from '../../job/times.js';
import { product, times } from '../../numerics/numbers.js';
import type { PlacedMeasurement } from './kernel/measurements.js';
import type { MethodObservable } from './methods/table.js';
import { describeQuantity, SPREAD_ENERGIES, type PopulationName } from './observables.js';
import type { Plan } from './plan.js';

/** An average over trajectories. A value that does not exist is NaN, which JSON writes as `null`. */
export interface Estimate<Shape> {
  mean: Shape;
  /** The standard error of the mean. */
  error: Shape;
  /** Of an energy: its standard deviation over the trajectories. */
  spread?: Shape;
  /** Of a histogram: the ends of its bins. */
  edges?: number[];
}

/** A final value or, in a job with `every`, one value for each entry of `time`. */
type Observed<Shape> = Estimate<Shape> | Estimate<Shape[]>;

export type Nested = number | Nested[];

/** Arrays are indexed by state or by coordinate. A density matrix has two states, then real and imaginary. */
export interface Observables
  extends
    Partial<Record<MethodObservable, Observed<number>>>,
    Partial<Record<PopulationName, Observed<number[]>>> {
  reflected?: Estimate<number[]>;
  transmitted?: Estimate<number[]>;
  adiabaticPopulation?: Observed<number[]>;
  amplitudePopulation?: Observed<number[]>;
  diabaticPopulation?: Observed<number[]>;
  adiabaticDensityMatrix?: Observed<number[][][]>;
  diabaticDensityMatrix?: Observed<number[][][]>;
  position?: Observed<number[]>;
  momentum?: Observed<number[]>;
  velocity?: Observed<number[]>;
  kineticEnergy?: Observed<number>;
  potentialEnergy?: Observed<number>;
  totalEnergy?: Observed<number>;
  extendedEnergy?: Observed<number>;
  temperature?: Observed<number>;
  hops?: Observed<number>;
  frustratedHops?: Observed<number>;
  weight?: Observed<number>;
  /** A formula or a histogram, under the name that the job gave it. */
  [name: string]: Estimate<Nested> | undefined;
}

/** Nested lists of `value(0)`, `value(1)` and so on. */
export function reshaped(
  [length, ...inner]: readonly number[],
  value: (k: number) => number,
  first = 0,
): Nested {
  if (length === undefined) return value(first);
  const size = product(inner);
  return Array.from({ length }, (_, n) => reshaped(inner, value, first + n * size));
}

/** Weighted rows record w·E, whose own scatter is not that of E. */
function spreadOf({ layout }: Plan, { observer, offset }: PlacedMeasurement, moments: Moments): number {
  const [weight, squares] = ['weight', 'energySquares'].map((wanted) =>
    layout.find((one) => one.observer === wanted),
  );
  if (!weight || !squares) return moments.spread(offset);
  const average = (at: number): number => moments.mean(at) / moments.mean(weight.offset);
  return Math.sqrt(
    Math.max(0, average(squares.offset + SPREAD_ENERGIES.indexOf(observer)) - average(offset) ** 2),
  );
}

/** What f32 leaves of the variances that cancel in a conditional error. */
const CANCELLATION = 1e-6;

/**
 * The mean over the rows that meet a condition I is ⟨w I v⟩ / ⟨w I⟩, and its error that of ⟨w I (v − mean)⟩ / ⟨w I⟩.
 * The third number, w² I v, gives the covariance of the first two. It does not for a spawn tree, which gets a bound.
 */
function conditional(moments: Moments, at: number, isTree: boolean): Estimate<number> {
  const [value, share, product] = [0, 1, 2].map((k) => moments.mean(at + k));
  const mean = value / share;
  const [ofValue, ofShare] = [moments.error(at), Math.abs(mean) * moments.error(at + 1)];
  const shared = isTree ? -ofValue * ofShare : (mean * (product - value * share)) / (moments.count - 1);
  const apart = ofValue ** 2 + ofShare ** 2;
  // With every row in, the share has no scatter. One row alone says nothing of it.
  const variance = ofShare === 0 ? apart : Math.max(apart - 2 * shared, 0) + CANCELLATION * apart;
  const isLone = Math.abs((moments.count * share) / moments.largest[at + 1] - 1) < 1e-6;
  return { mean, error: isLone ? NaN : Math.sqrt(variance) / Math.abs(share) };
}

function estimate(plan: Plan, field: PlacedMeasurement, moments: Moments): Estimate<Nested> {
  const { name, offset, shape, size, formula, observer } = field;
  const added = describeQuantity(name).offset ? plan.system.code.offset : 0;
  // A formula that any row left undefined has no mean.
  const missing = formula && moments.largest[offset + size - 1] > 0 ? NaN : 0;
  if (observer === 'conditional') {
    const { mean, error } = conditional(moments, offset, plan.method.leaves !== undefined);
    return { mean: mean + missing, error: missing + (plan.deterministic ? 0 * mean : error) };
  }
  return {
    mean: reshaped(shape, (k) => moments.mean(k) + added + missing, offset),
    error: reshaped(
      shape,
      (k) => missing + (plan.deterministic && moments.count > 0 ? 0 : moments.error(k)),
      offset,
    ),
    ...(SPREAD_ENERGIES.includes(observer) && { spread: spreadOf(plan, field, moments) }),
  };
}

/** Turns the sums of one sweep point into its part of a result. */
export function estimates(plan: Plan, sums: EnsembleSums): { time?: number[]; observables: Observables } {
  const { stride, settings } = plan;
  sums.series.extendTo(plan.frames);
  const { frames } = sums.series;
  const observed = (field: PlacedMeasurement): Estimate<Nested> => {
    if (!stride || describeQuantity(field.name).final) return estimate(plan, field, sums.finished);
    const series = frames.map((moments) => estimate(plan, field, moments));
    const keys = Object.keys(series[0]) as ('mean' | 'error' | 'spread')[];
    return Object.fromEntries(
      keys.map((key) => [key, series.map((frame) => frame[key])]),
    ) as unknown as Estimate<Nested>;
  };
  const entries = plan.layout.flatMap((field) => {
    const { from = 0, to = 0, bins = 0 } = field.histogram ?? {};
    const edges = bins > 0 &&
      field.shape.length === 1 && {
        edges: times(bins + 1, (n) => from + ((to - from) * n) / bins),
      };
    return field.isReported ? [[field.name, { ...observed(field), ...edges }]] : [];
  });
  const observables = Object.fromEntries(entries) as Observables;
  if (!stride) return { observables };
  const time = frames.map((_, frame) =>
    timeOf(Math.min(frame * stride, settings.lastStep), settings.timestep),
  );
  return { time, observables };
}
