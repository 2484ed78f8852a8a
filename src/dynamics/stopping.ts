import { InputError } from '../errors.js';
import { Status } from '../ensemble/fields.js';
import { checkLimit } from '../limits.js';
import type { DynamicsSettings } from './kernel.js';

/** Lower and upper bound of a coordinate. `null` is no bound. */
export type Interval = [number | null, number | null];

export interface Until {
  time?: number;
  /** One interval for every coordinate, or one for each. */
  outside?: Interval | Interval[];
  maxSteps?: number;
}

type Stopping = Pick<DynamicsSettings, 'lastStep' | 'statusAtLastStep' | 'lowerBound' | 'upperBound'>;

/** Stands for infinity, which a shader may not hold. */
const NO_BOUND = 1e30;

/** The whole number of steps in `time`, or `undefined` if there is none. */
export function wholeSteps(time: number, timestep: number): number | undefined {
  const steps = Math.round(time / timestep);
  return Math.abs(time / timestep - steps) <= 1e-9 * steps ? steps : undefined;
}

function intervals(outside: Until['outside'], coordinates: number): Interval[] {
  const given = outside ?? [null, null];
  if (!Array.isArray(given[0])) return Array.from({ length: coordinates }, () => given as Interval);
  if (given.length === coordinates) return given as Interval[];
  throw new InputError(
    `until.outside needs one interval for each coordinate: ${coordinates}, not ${given.length}`,
  );
}

export function stopping(
  { time, outside, maxSteps = Infinity }: Until,
  timestep: number,
  coordinates: number,
): Stopping {
  const timeSteps =
    time === undefined ? Infinity : (wholeSteps(time, timestep) ?? Math.ceil(time / timestep));
  const lastStep = Math.min(timeSteps, maxSteps);
  checkLimit('steps', lastStep);
  const box = intervals(outside, coordinates);
  return {
    lastStep,
    statusAtLastStep: !outside && lastStep === timeSteps ? Status.finished : Status.unfinished,
    lowerBound: box.map(([lower]) => lower ?? -NO_BOUND),
    upperBound: box.map(([, upper]) => upper ?? NO_BOUND),
  };
}

/** Which side of what point, along the first coordinate, counts as transmission. */
export function sides(
  { lowerBound: [lower], upperBound: [upper] }: Stopping,
  position: number,
  momentum: number,
): Pick<DynamicsSettings, 'dividingPosition' | 'incidence'> {
  // The origin, unless that would put an exit from the box on the wrong side.
  const [from, to] = [lower === -NO_BOUND ? upper - 2 : lower, upper === NO_BOUND ? lower + 2 : upper];
  const dividingPosition = lower < 0 && 0 < upper ? 0 : (from + to) / 2;
  return { dividingPosition, incidence: Math.sign(momentum) || (position > dividingPosition ? -1 : 1) };
}

/** A guess at a trajectory's steps, from free flight to the nearest exit. */
export function expectedSteps(settings: DynamicsSettings): number {
  const { timestep, lastStep, initialPosition, initialMomentum, inverseMass, lowerBound, upperBound } =
    settings;
  const flights = initialMomentum.map((p, k) => {
    const exit = p < 0 ? lowerBound[k] : upperBound[k];
    return (exit - initialPosition[k]) / (p * inverseMass[k] * timestep);
  });
  return Math.max(1, Math.min(lastStep, ...flights.filter((steps) => steps > 0)));
}
