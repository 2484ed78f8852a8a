// From a request to all that a run needs: a kernel, its settings and the walkers' first states.
import type { Kernel } from '../../../ensemble/backend.js';
import { rowWidth } from '../../../ensemble/fields.js';
import { whyDeviceCannotHold } from '../../../ensemble/workload.js';
import { InputError } from '../../../errors.js';
import { Target } from '../../../models/sampling/target.js';
import { samplingKernel } from './kernel.js';
import { checkPeriodic, periods } from './periodic.js';
import type { ChainRequest } from './request.js';
import { conditionalScale, unconfinedParameters } from './scales.js';
import { settingsOf, type SamplerSettings } from './settings.js';
import { isEnsembleMove, shapeOf, type KernelShape } from './shape.js';
import { freeDimensions, spaceOf, type Space } from './space.js';
import { checkSpanning, givenStates, scatterWalkers } from './start.js';

export interface ChainPlan extends ChainRequest {
  space: Space;
  shape: KernelShape;
  kernel: Kernel;
  /** The density's too. Tuning fills in the step sizes. */
  settings: SamplerSettings;
  /** The density in f64, on this thread. */
  target: Target;
  rows: number;
  /** By dimension: a guess at its standard deviation, and the width beyond which a step is of no use. */
  scales: number[];
  widths: number[];
  states: Float64Array[];
  /** By parameter: whether it is a molecule's coordinate that wanders off, and so can never converge. */
  unconfined: boolean[];
  /** Why it cannot run on a device, as a sentence, if it cannot. */
  obstacle?: string;
}

/** The width that is assumed of a direction in which the density is flat and unbounded. */
const FLAT_WIDTH = 4;

/** A walker lives in a shader's private variables, several times over. */
const MOST_SHADER_DIMENSIONS = 256;
/** Half of what llvmpipe allows, since it makes an idle pass after the last step. */
const MOST_SHADER_ITERATIONS = 32_000;

const MOST = { 'numbers in the walkers': 2 ** 23, 'steps times replicas': 2e9 };

function checkSize({ options }: ChainRequest, space: Space, shape: KernelShape, kernel: Kernel): void {
  const { sampler, walkers, warmup, steps, thin } = options;
  const length = typeof steps === 'number' ? steps : steps.max;
  if (thin !== 'auto' && thin > length)
    throw new InputError(`thin: ${thin} would keep none of the ${length} steps`);
  const sizes: typeof MOST = {
    'numbers in the walkers': (walkers / shape.halves) * (rowWidth(kernel.columns) + kernel.measured),
    'steps times replicas': (warmup + length) * shape.replicas,
  };
  for (const name of Object.keys(MOST) as (keyof typeof MOST)[])
    if (sizes[name] > MOST[name])
      throw new InputError(`too many ${name}: ${sizes[name]}; the limit is ${MOST[name]}`);
  if (!isEnsembleMove(sampler.name)) return;
  if (space.cell)
    throw new InputError(`cell: ${sampler.name} cannot work in a periodic cell. Use metropolis or hmc.`);
  const dimensions = freeDimensions(space);
  const least = 2 * dimensions + 2;
  if (walkers % 2 === 0 && walkers >= least) return;
  throw new InputError(
    `walkers: ${sampler.name} in ${dimensions} dimensions needs an even number, at least ${least}, not ${walkers}`,
  );
}

/** By parameter: its period, or the distance between its bounds. */
function roomOf(space: Space, { lower, upper }: ChainRequest['density']): number[] {
  return periods(space).map((period, k) => period || upper[k] - lower[k]);
}

/** The conditional scale of each parameter at `state`. It is infinite for one that is flat or held still. */
export function scalesAt(
  { space, density, target }: Pick<ChainPlan, 'space' | 'density' | 'target'>,
  state: Float64Array,
): number[] {
  return roomOf(space, density).map((room, k) =>
    space.free[k] ? conditionalScale((x) => target.logDensity(x), state, k, room) : Infinity,
  );
}

function obstacleOf({ density }: ChainRequest, { free }: Space, shape: KernelShape): string | undefined {
  if (!density.shader) return 'The log-density is a function, which only the reference can call.';
  if (
    (shape.leapfrogSteps + 2) * (shape.beads + 2) * (1 + (density.iterations ?? 0)) >
    MOST_SHADER_ITERATIONS
  )
    return 'One step, over all its beads and leapfrog steps, is longer than a shader may run.';
  if (free.length <= MOST_SHADER_DIMENSIONS) return density.obstacle;
  return `A walker has ${free.length} dimensions, and the shaders take at most ${MOST_SHADER_DIMENSIONS}.`;
}

export async function planChain(request: ChainRequest): Promise<ChainPlan> {
  const { density, options } = request;
  const space = spaceOf(request);
  const settings = settingsOf(request, space);
  const shape = shapeOf(request, space, settings.movementRatio);
  const kernel = samplingKernel(request, space, shape);
  checkSize(request, space, shape, kernel);

  const target = new Target(density.createLogDensity(), shape, settings);
  const given = givenStates(request, space, target);
  const found = scalesAt({ space, density, target }, given[0]);
  const scales = space.stiffness.map((stiffness, at) => {
    const scale = 1 / Math.sqrt(stiffness + found[at % shape.parameters] ** -2);
    return scale < Infinity ? scale : 1;
  });
  const room = roomOf(space, density);
  const widths = scales.map((_, at) => (found[at] === Infinity ? FLAT_WIDTH : (room[at] ?? Infinity)));
  const states = scatterWalkers(request, space, target, given, scales);
  if (shape.halves > 1 && given.length === options.walkers) await checkSpanning(space, states);
  const [logDensity, some] = [(state: Float64Array): number => target.logDensity(state), states.slice(0, 4)];
  if (space.cell) checkPeriodic(space, density, some, logDensity);
  const isOpen = periods(space).map(
    (period, k) =>
      request.molecule !== undefined &&
      space.free[k] &&
      period === 0 &&
      ![density.lower[k], density.upper[k]].some(Number.isFinite),
  );
  const unconfined = unconfinedParameters(logDensity, some, found, isOpen);
  // The ensemble would spread exponentially, until rounding had swallowed the distances between atoms.
  if (shape.halves > 1 && unconfined.includes(true))
    throw new InputError(
      `sampler: nothing confines ${space.names[unconfined.indexOf(true)]}, so ${options.sampler.name} would spread the ` +
        'walkers without limit. Use metropolis or hmc, or fix an atom.',
    );

  const obstacle = obstacleOf(request, space, shape) ?? whyDeviceCannotHold(kernel, settings);
  const rows = options.walkers / shape.halves;
  return {
    ...request,
    space,
    shape,
    kernel,
    settings,
    target,
    rows,
    scales,
    widths,
    states,
    unconfined,
    obstacle,
  };
}
