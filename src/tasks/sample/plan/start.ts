// Where the walkers start. A bad start is refused before anything runs.
import { InputError } from '../../../errors.js';
import type { Target } from '../../../models/sampling/target.js';
import { normals } from '../../../numerics/random.js';
import type { ChainRequest } from './request.js';
import { LARGEST_BOUND } from './settings.js';
import { describePosition, freeDimensions, type Space } from './space.js';

/** The purpose of the random numbers, beyond those of the samplers. */
const SCATTER_PURPOSE = 0x50000;

/** The spread of the walkers about a starting point, as a share of the density's own. */
const INITIAL_SPREAD = 0.1;

const MOST_DRAWS = 200;

/** Bounds are open, so a start that stands on one is taken to be this share inside. */
const NUDGE = 1e-9;

function nudgeInside(x: number, lower: number, upper: number): number {
  const margin = NUDGE * Math.min(upper - lower, Math.abs(x) || 1);
  return x === lower ? x + margin : x === upper ? x - margin : x;
}

/** The given points as states, with a polymer's beads all in one place. */
export function givenStates(
  { start, density, options }: ChainRequest,
  space: Space,
  target: Target,
): Float64Array[] {
  const { names, lower, upper } = density;
  const points = (typeof start[0] === 'number' ? [start] : start) as number[][];
  if (points.length > options.walkers)
    throw new InputError(`start: it has ${points.length} positions, for only ${options.walkers} walkers`);
  return points.map((point, walker) => {
    if (point.length !== names.length)
      throw new InputError(`start: walker ${walker} needs ${names.length} numbers, not ${point.length}`);
    const place = `walker ${walker} starts at ${describePosition(space, point)}`;
    const outside = point.findIndex((x, k) => !(x >= lower[k] && x <= upper[k]));
    if (outside >= 0)
      throw new InputError(
        `${place}, outside the bounds [${lower[outside]}, ${upper[outside]}] of ${names[outside]}`,
      );
    if (point.some((x) => Math.abs(x) >= LARGEST_BOUND))
      throw new InputError(
        `${place}, and a parameter must stay within ±${LARGEST_BOUND}. Give it a larger unit.`,
      );
    const held = point.findIndex((x, k) => !space.free[k] && x !== points[0][k]);
    if (held >= 0)
      throw new InputError(`${place}, but ${names[held]} is held still and walker 0 has another value`);
    const state = new Float64Array(space.free.length);
    state.set(point.map((x, k) => nudgeInside(x, lower[k], upper[k])));
    if (Number.isFinite(target.logDensity(state))) return state;
    const value = target.density.at(state.slice(0, names.length));
    throw new InputError(`${place}, where the log-density is ${value}. Start where it is finite.`);
  });
}

/** A state for each walker. They take turns among the given ones, and are scattered unless each has its own. */
export function scatterWalkers(
  { seed, density, options: { walkers } }: ChainRequest,
  space: Space,
  target: Target,
  given: readonly Float64Array[],
  scales: readonly number[],
): Float64Array[] {
  const firstScattered = given.length === walkers ? space.names.length : 0;
  return Array.from({ length: walkers }, (_, row) => {
    const centre = given[row % given.length];
    for (let draw = 0; draw < MOST_DRAWS; draw++) {
      const spread = INITIAL_SPREAD * 0.95 ** draw;
      let kicks: ArrayLike<number> = [];
      const state = centre.map((x, k) => {
        if (k % 4 === 0) kicks = normals({ seed, point: 0, row }, SCATTER_PURPOSE + k / 4, draw);
        if (k < firstScattered || !space.free[k]) return x;
        const kick = spread * scales[k] * kicks[k % 4];
        return x + kick <= density.lower[k] || x + kick >= density.upper[k] ? x - kick : x + kick;
      });
      if (Number.isFinite(target.logDensity(state))) return state;
    }
    throw new InputError(
      `walker ${row} finds no room near ${describePosition(space, centre)}: the log-density is not finite around it`,
    );
  });
}

/** Moves along the lines between walkers can never leave the plane that the walkers start in. */
export async function checkSpanning(space: Space, states: readonly Float64Array[]): Promise<void> {
  const { Matrix, SingularValueDecomposition } = await import('ml-matrix');
  const columns = [...space.free.keys()]
    .filter((k) => space.free[k])
    .map((k) => {
      const offsets = states.map((state) => state[k] - states[0][k]);
      const size = offsets.reduce((most, x) => Math.max(most, Math.abs(x)), 0) || 1;
      return offsets.map((x) => x / size);
    });
  const { diagonal } = new SingularValueDecomposition(new Matrix(columns).transpose(), {
    computeLeftSingularVectors: false,
    computeRightSingularVectors: false,
  });
  const rank = diagonal.filter((value) => value > 1e-8 * diagonal[0]).length;
  if (rank === columns.length) return;
  throw new InputError(
    `start: the walkers span only ${rank} of ${freeDimensions(space)} dimensions, and this sampler could never leave ` +
      'them. Spread the walkers, or give one point to scatter them about.',
  );
}
