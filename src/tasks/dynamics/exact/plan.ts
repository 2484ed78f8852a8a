import { InputError } from '../../../errors.js';
import { stepsUntil, strideOf } from '../../../job/times.js';
import { checkLimit } from '../../../limits.js';
import { adiabatsOf, type Adiabats } from '../../../models/adiabats.js';
import { withExplicitModes } from '../../../models/bath.js';
import type { Model } from '../../../models/model.js';
import type { Absorbers } from './absorber.js';
import { gridSize, type Axis, type Grid } from './grid.js';
import type { ExactRequest } from './request.js';

export interface ExactPlan {
  request: ExactRequest;
  model: Model;
  adiabats: (position: ArrayLike<number>) => Adiabats;
  /** The first grid. Unless the user has fixed it, it grows with the wave. */
  grid: Grid;
  mostPoints: number;
  absorbers: Absorbers[];
  lastStep: number;
  /** Steps between frames. */
  stride?: number;
}

/** A Gaussian is taken to end at so many standard deviations, beyond which lies 10⁻⁹ of it. */
const REACH = 6;

/** By the number of coordinates. Lengths are in spacings of the first grid: one coordinate can afford finer ones. */
const SIZES = [
  { mostPoints: 2 ** 18, perWidth: 4, perBox: 256, absorber: 256 },
  { mostPoints: 2 ** 20, perWidth: 1, perBox: 32, absorber: 48 },
];

/** 128 MB of eigenvectors. */
const MOST_ELEMENTS = 2 ** 24;
const LEAST_POINTS = 16;

function planAxis(request: ExactRequest, k: number, name: string): [Axis, Absorbers] {
  const { packet, until, range, points, absorber } = request;
  const sizes = SIZES[packet.position.length - 1];
  const [x, p, width] = [packet.position[k], packet.momentum[k], packet.width[k]];
  if (!(width > 0)) throw new InputError(`initial.width must be positive for a wave packet, not ${width}`);
  const [boxFrom, boxTo] = [until.outside?.[k][0] ?? -Infinity, until.outside?.[k][1] ?? Infinity];
  const [lower, upper] = [Math.min(boxFrom, x - REACH * width), Math.max(boxTo, x + REACH * width)];
  // The packet fills two thirds of the grid's momenta at most.
  const spacing = Math.min(
    Math.PI / (1.5 * (Math.abs(p) + REACH / (2 * width))),
    width / sizes.perWidth,
    (boxTo - boxFrom) / sizes.perBox,
  );
  const covering = (length: number): number =>
    Math.max(LEAST_POINTS, 2 ** Math.ceil(Math.log2(length / spacing)));
  const absorbers = {
    lower,
    upper,
    width: absorber?.width ?? sizes.absorber * spacing,
    strength: absorber?.strength,
  };
  if (!range) {
    const count = covering(3 * REACH * width);
    return [{ from: x - (count * spacing) / 2, spacing, points: count }, absorbers];
  }
  const [from, to] = range[k];
  const room = Math.min(...[lower - from, to - upper].filter(Number.isFinite));
  if (from > x - REACH * width || to < x + REACH * width || !(room > 0) || room < (absorber?.width ?? 0)) {
    throw new InputError(
      `method.range: [${from}, ${to}] must hold the packet along ${name} to ${REACH} widths, and any bound of until.outside with an absorber beyond it`,
    );
  }
  const count = points?.[k] ?? covering(to - from);
  return [
    { from, spacing: (to - from) / count, points: count },
    { ...absorbers, width: Math.min(absorbers.width, room) },
  ];
}

function checkOverrides({ range, points, absorber, until }: ExactRequest, coordinates: number): void {
  for (const [key, given] of Object.entries({ range, points })) {
    if (given && given.length !== coordinates)
      throw new InputError(
        `method.${key} needs one entry for each coordinate: ${coordinates}, not ${given.length}`,
      );
  }
  if (points && !range) throw new InputError('method.points needs method.range');
  if (absorber && !until.outside)
    throw new InputError('method.absorber needs until.outside, beyond which it lies');
  const unfit = points?.find((count) => count < LEAST_POINTS || !Number.isInteger(Math.log2(count)));
  if (unfit !== undefined)
    throw new InputError(`method.points must be a power of two from ${LEAST_POINTS}, not ${unfit}`);
}

function planSteps(
  { timestep, every, observe, until: { time, maxSteps = Infinity } }: ExactRequest,
  states: number,
): Pick<ExactPlan, 'lastStep' | 'stride'> {
  const lastStep = Math.min(stepsUntil(time, timestep), maxSteps);
  checkLimit('steps', lastStep);
  const stride = every === undefined ? undefined : strideOf('every', every, timestep).stride;
  if (stride && time !== undefined)
    checkLimit('numbers in the series', (lastStep / stride) * observe.length * states);
  return { lastStep, stride };
}

/** Checks a request, and chooses its first grid and its absorbers. The model has one coordinate or two. */
export function planExact(given: Model, request: ExactRequest): ExactPlan {
  const model = withExplicitModes(given);
  const { coordinates, potential } = model;
  checkOverrides(request, coordinates.length);
  const axes = coordinates.map((name, k) => planAxis(request, k, name));
  const grid = axes.map(([axis]) => axis);
  const mostPoints = Math.min(
    SIZES[grid.length - 1].mostPoints,
    Math.floor(MOST_ELEMENTS / potential.length ** 2),
  );
  if (gridSize(grid) > mostPoints) {
    throw new InputError(
      `method: exact would need a grid of ${gridSize(grid)} points for this packet, and the limit for this model is ${mostPoints}`,
    );
  }
  const adiabats = adiabatsOf(model);
  if (!adiabats(request.packet.position).energies.every(Number.isFinite))
    throw new InputError(
      `the model's potential is infinite or undefined at initial.position, [${request.packet.position.join(', ')}]`,
    );

  const absorbers = axes.map(([, own]) => own);
  return { request, model, adiabats, grid, mostPoints, absorbers, ...planSteps(request, potential.length) };
}
