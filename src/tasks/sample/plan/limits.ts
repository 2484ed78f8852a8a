// What no backend will run, and what only the reference can.
import type { Kernel } from '../../../ensemble/backend.js';
import { rowWidth } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import type { SamplerPlan } from '../samplers/sampler.js';
import { samplerNames } from '../samplers/table.js';
import type { ChainRequest } from './request.js';
import type { KernelShape } from '../../../models/sampling/kernel.js';
import { freeDimensions, type Space } from './space.js';

/** A walker lives in a shader's private variables, several times over. */
const MOST_SHADER_DIMENSIONS = 256;
/** Half of what llvmpipe allows, since it makes an idle pass after the last step. */
const MOST_SHADER_ITERATIONS = 32_000;

const MOST = { 'numbers in the walkers': 2 ** 23, 'steps times replicas': 2e9 };

export function checkSize({ options }: ChainRequest, shape: KernelShape, kernel: Kernel): void {
  const { walkers, warmup, steps, thin } = options;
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
}

/** For a message: the samplers whose walkers move alone. */
function independentSamplers(): string {
  const names = samplerNames(({ usesOtherWalkers }) => !usesOtherWalkers);
  return `${names.slice(0, -1).join(', ')} or ${names.at(-1)}`;
}

/** Of a sampler that moves walkers by the positions of others. */
export function checkEnsemble({ options: { sampler, walkers } }: ChainRequest, space: Space): void {
  if (space.cell)
    throw new InputError(
      `cell: ${sampler.name} cannot work in a periodic cell. Use ${independentSamplers()}.`,
    );
  const dimensions = freeDimensions(space);
  const least = 2 * dimensions + 2;
  if (walkers % 2 === 0 && walkers >= least) return;
  throw new InputError(
    `walkers: ${sampler.name} in ${dimensions} dimensions needs an even number, at least ${least}, not ${walkers}`,
  );
}

/** Such an ensemble would spread exponentially, until rounding had swallowed the distances between atoms. */
export function checkConfined(
  { options }: ChainRequest,
  { names }: Space,
  unconfined: readonly boolean[],
): void {
  if (!unconfined.includes(true)) return;
  throw new InputError(
    `sampler: nothing confines ${names[unconfined.indexOf(true)]}, so ${options.sampler.name} would spread the ` +
      `walkers without limit. Use ${independentSamplers()}, or fix an atom.`,
  );
}

export function whyNotOnDevice(
  { density }: ChainRequest,
  { free, beads }: Space,
  { trajectorySteps = 0 }: SamplerPlan,
): string | undefined {
  if (!density.shader) return 'The log-density is a function, which only the reference can call.';
  if ((trajectorySteps + 2) * (beads + 2) * (1 + (density.iterations ?? 0)) > MOST_SHADER_ITERATIONS)
    return 'One step, over all its beads and leapfrog steps, is longer than a shader may run.';
  if (free.length <= MOST_SHADER_DIMENSIONS) return density.obstacle;
  return `A walker has ${free.length} dimensions, and the shaders take at most ${MOST_SHADER_DIMENSIONS}.`;
}
