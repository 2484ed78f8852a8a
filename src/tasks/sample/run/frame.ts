// What is recorded of each walker in a frame: its parameters, its log-density, and the estimators and formulas.
import type { ChainPlan } from '../plan/plan.js';
import type { EstimatorName } from '../plan/request.js';
import { freeDimensions } from '../plan/space.js';
import type { Walkers } from './walkers.js';

/** Beyond this, a value from a shader stands for a formula outside its domain. */
export const LARGEST_MEASURED = 1e25;

export interface RecordedQuantity {
  kind: 'parameter' | 'logDensity' | 'observable' | 'samplerAverage';
  name: string;
}

export function recordedQuantities({
  space,
  shape,
  sampler,
  estimators = [],
  formulas = [],
}: ChainPlan): RecordedQuantity[] {
  const atoms = shape.parameters / shape.axes;
  const observables = [
    ...estimators.flatMap((name) => (name === 'radiusOfGyration' ? Array<string>(atoms).fill(name) : [name])),
    ...formulas.map(({ name }) => name),
  ];
  return [
    ...space.names.map((name): RecordedQuantity => ({ kind: 'parameter', name })),
    { kind: 'logDensity', name: 'the log-density' },
    ...observables.map((name): RecordedQuantity => ({ kind: 'observable', name })),
    ...(sampler.averages ?? []).map(({ name }): RecordedQuantity => ({ kind: 'samplerAverage', name })),
  ];
}

/** Σ weight(k) · (dimension k)² over the internal modes, for each walker. */
function modeSum(
  states: readonly Float64Array[],
  parameters: number,
  weight: (k: number) => number,
): Float64Array {
  const sum = new Float64Array(states[0].length);
  for (let k = parameters; k < states.length; k++) {
    const [factor, values] = [weight(k), states[k]];
    if (factor !== 0) for (let w = 0; w < sum.length; w++) sum[w] += factor * values[w] ** 2;
  }
  return sum;
}

/**
 * By quantity, then walker, and without the density's offset. `measured` is what the table measures: the formulas,
 * and then the virial. A radius of gyration is recorded as its square.
 */
export function buildFrame(plan: ChainPlan, walkers: Walkers, measured: Float64Array): Float64Array[] {
  const { space, shape, sampler, estimators = [], formulas = [] } = plan;
  const { parameters, axes } = shape;
  const kT = plan.molecule?.thermalEnergy ?? 1;
  const states = walkers.states();
  const logDensity = walkers.byWalker('logDensity');
  const springs = modeSum(states, parameters, (k) => space.stiffness[k] / 2);
  const measurement = (n: number): Float64Array =>
    measured
      .subarray(n * logDensity.length, (n + 1) * logDensity.length)
      .map((value) => (Math.abs(value) < LARGEST_MEASURED ? value : NaN));
  const dimensions = freeDimensions(space);
  const centroids = space.free.slice(0, parameters).filter(Boolean).length;
  const primitive = (): Float64Array => springs.map((energy) => kT * (dimensions / 2 - energy));
  const kinetic = (): Float64Array =>
    shape.virial
      ? measurement(formulas.length).map((virial) => (kT * (centroids - virial)) / 2)
      : primitive();
  const estimate: Record<EstimatorName, () => Float64Array[]> = {
    potentialEnergy: () => [logDensity.map((value) => -kT * value)],
    kineticEnergy: () => [kinetic()],
    primitiveKineticEnergy: () => [primitive()],
    totalEnergy: () => [kinetic().map((energy, w) => energy - kT * logDensity[w])],
    radiusOfGyration: () =>
      Array.from({ length: parameters / axes }, (_, atom) =>
        modeSum(states, parameters, (k) => Number(Math.floor((k % parameters) / axes) === atom)),
      ),
  };
  return [
    ...states.slice(0, parameters),
    shape.beads > 1 ? logDensity.map((value, w) => value - springs[w]) : logDensity,
    ...estimators.flatMap((name) => estimate[name]()),
    ...formulas.map((_, n) => measurement(n)),
    ...(sampler.averages ?? []).map(({ column, value }) => walkers.byWalker(column).map(value)),
  ];
}
