import { Status } from '../../../ensemble/fields.js';
import { InputError, unknownName } from '../../../errors.js';
import { describeTime, stepsUntil, timeUnitOf } from '../../../job/times.js';
import { checkLimit } from '../../../limits.js';
import { scatteringOf, type Observable } from '../observables.js';
import { QUANTISED_SCALARS } from './beam.js';
import type { FormulaSet } from './formulas.js';
import type { Part } from './part.js';

/** Lower and upper bound of a coordinate. `null` is no bound. */
export type Interval = [number | null, number | null];

export interface Until {
  time?: number;
  /** One interval for every coordinate, or one for each. */
  outside?: Interval | Interval[];
  /** A formula that ends a trajectory once it is true. */
  when?: string;
  maxSteps?: number;
}

export interface Stopping {
  lastStep: number;
  /** Whether `lastStep` is the end that the job asked for, and not only a cap. */
  endsByTime: boolean;
  /** Empty without `until.outside`. */
  box: Interval[];
}

/** A trajectory is transmitted if it ends beyond `position`, in the sense of `incidence`. */
export interface DividingSurface {
  coordinate: number;
  position: number;
  incidence: number;
}

/** Stands for infinity, which a shader may not hold. */
const NO_BOUND = 1e30;

function intervals(outside: Until['outside'], coordinates: number): Interval[] {
  if (!outside) return [];
  if (!Array.isArray(outside[0])) return Array.from({ length: coordinates }, () => outside as Interval);
  if (outside.length === coordinates) return outside as Interval[];
  throw new InputError(
    `until.outside needs one interval for each coordinate: ${coordinates}, not ${outside.length}`,
  );
}

export function planStopping(
  { time, outside, when, maxSteps = Infinity }: Until,
  timestep: number,
  coordinates: number,
): Stopping {
  const timeSteps = stepsUntil(time, timestep);
  const lastStep = Math.min(timeSteps, maxSteps);
  checkLimit('steps', lastStep);
  return {
    lastStep,
    endsByTime: !outside && when === undefined && lastStep === timeSteps,
    box: intervals(outside, coordinates),
  };
}

export function stoppingPart(
  { lastStep, endsByTime, box }: Stopping,
  when: string | undefined,
  formulas: FormulaSet,
): Part {
  const sources = when === undefined ? [] : formulas.addRowFormula('stopping_formula', 'until.when', when);
  const costly = sources.find(({ kind }) => kind in QUANTISED_SCALARS);
  if (costly)
    throw new InputError(
      `until.when: ${costly.kind} takes too long to work out at every step. Use bondLength.`,
    );
  return {
    constants: { BOUNDED_COORDINATES: box.length, STOPS_BY_FORMULA: when !== undefined },
    counts: { lastStep, statusAtLastStep: endsByTime ? Status.finished : Status.unfinished },
    reals: {
      lowerBound: box.map(([lower]) => lower ?? -NO_BOUND),
      upperBound: box.map(([, upper]) => upper ?? NO_BOUND),
    },
  };
}

export function coordinateNumber(coordinate: string | number, names: readonly string[]): number {
  const index = typeof coordinate === 'number' ? coordinate : names.indexOf(coordinate);
  if (index >= 0 && index < names.length) return index;
  throw new InputError(
    `observe: scattering along an ${unknownName('coordinate', String(coordinate), names)}`,
  );
}

/** Which side of what point counts as transmission, for a start at `position` with `momentum`. */
export function chooseDividingSurface(
  { box }: Stopping,
  coordinate: number,
  position: number[],
  momentum: number[],
): DividingSurface {
  const [lower, upper] = box[coordinate] ?? [null, null];
  // The origin, unless that would put an exit from the box on the wrong side.
  const holdsOrigin = (lower ?? -1) < 0 && 0 < (upper ?? 1);
  const middle = holdsOrigin ? 0 : ((lower ?? (upper ?? 0) - 2) + (upper ?? (lower ?? 0) + 2)) / 2;
  const incidence = Math.sign(momentum[coordinate]) || (position[coordinate] > middle ? -1 : 1);
  return { coordinate, position: middle, incidence };
}

/** A guess at a trajectory's steps, from free flight to the nearest exit. `stride` is a step's move along each coordinate. */
export function expectedSteps({ lastStep, box }: Stopping, position: number[], stride: number[]): number {
  const stepsToExit = box.map(
    (bounds, k) => ((bounds[stride[k] < 0 ? 0 : 1] ?? NaN) - position[k]) / stride[k],
  );
  return Math.max(1, Math.min(lastStep, ...stepsToExit.filter((steps) => steps > 0)));
}

export function stoppingWarnings(
  { until, observe, timestep }: { until: Until; observe: Observable[]; timestep: number },
  stopping: Stopping,
  dividingSurface: DividingSurface,
  start: number[],
): string[] {
  const warnings = [];
  if (until.time !== undefined && stopping.lastStep * timestep > 1.01 * until.time) {
    warnings.push(
      `until.time (${describeTime(until.time)}) is not a whole number of time steps, so the run ends at ${describeTime(stopping.lastStep * timestep, timeUnitOf(until.time))}.`,
    );
  }
  // In one dimension, a box leaves no doubt about the side.
  const endsAnywhere = stopping.box.length !== 1 || until.when !== undefined;
  if (
    scatteringOf(observe) &&
    endsAnywhere &&
    dividingSurface.incidence * (start[dividingSurface.coordinate] - dividingSurface.position) > 0
  ) {
    warnings.push(
      `the start is already past ${dividingSurface.position}, which divides reflection from transmission, so a trajectory ` +
        'that turns back may count as transmitted. Shift the model so that its barrier is there.',
    );
  }
  return warnings;
}
