import type { PlacedField } from '../ensemble/fields.js';
import type { Moments } from '../ensemble/moments.js';
import type { EnsembleSums } from '../ensemble/run.js';
import { QUANTITIES, type ResultQuantity } from './observables.js';
import type { Plan } from './plan.js';

/** An average over trajectories. A value that does not exist is NaN, which JSON writes as `null`. */
export interface Estimate<Shape> {
  mean: Shape;
  /** The standard error of the mean. */
  error: Shape;
}

/** A final value or, in a job with `every`, one value for each entry of `time`. */
type Observed<Shape> = Estimate<Shape> | Estimate<Shape[]>;

/** Arrays are indexed by adiabatic state, or by coordinate. */
export interface Observables {
  reflected?: Estimate<number[]>;
  transmitted?: Estimate<number[]>;
  adiabaticPopulation?: Observed<number[]>;
  amplitudePopulation?: Observed<number[]>;
  position?: Observed<number[]>;
  momentum?: Observed<number[]>;
  kineticEnergy?: Observed<number>;
  potentialEnergy?: Observed<number>;
  totalEnergy?: Observed<number>;
  hops?: Observed<number>;
  frustratedHops?: Observed<number>;
}

function estimate(plan: Plan, field: PlacedField, moments: Moments): Estimate<number | number[]> {
  const { name, offset, length } = field;
  const shaped = (value: (k: number) => number): number | number[] =>
    length === undefined ? value(offset) : Array.from({ length }, (_, k) => value(offset + k));
  const added = QUANTITIES[name as ResultQuantity].offset ? plan.energyOffset : 0;
  return {
    mean: shaped((k) => moments.mean(k) + added),
    error: shaped((k) => (plan.deterministic && moments.count > 0 ? 0 : moments.error(k))),
  };
}

/** Turns the sums of one sweep point into its part of a result. */
export function estimates(plan: Plan, sums: EnsembleSums): { time?: number[]; observables: Observables } {
  const { stride, settings } = plan;
  sums.series.extendTo(plan.frames);
  const { frames } = sums.series;
  const entries = plan.layout
    .filter(({ name }) => name in QUANTITIES)
    .map((field) => {
      if (!stride || QUANTITIES[field.name as ResultQuantity].final) {
        return [field.name, estimate(plan, field, sums.finished)];
      }
      const series = frames.map((moments) => estimate(plan, field, moments));
      return [field.name, { mean: series.map(({ mean }) => mean), error: series.map(({ error }) => error) }];
    });
  const observables = Object.fromEntries(entries) as Observables;
  if (!stride) return { observables };
  // Fifteen digits, so that three steps of 0.1 are 0.3.
  const timeOf = (frame: number): number =>
    Number((Math.min(frame * stride, settings.lastStep) * settings.timestep).toPrecision(15));
  return { time: frames.map((_, frame) => timeOf(frame)), observables };
}
