// From a request to all that a run needs: a kernel, its settings and the walkers' first states.
import type { Kernel } from '../../../ensemble/backend.js';
import { whyDeviceCannotHold } from '../../../ensemble/workload.js';
import { Target } from '../../../models/sampling/target.js';
import type { SamplerPlan } from '../samplers/sampler.js';
import { samplerNamed, type SamplerSummary } from '../samplers/table.js';
import { samplingKernel } from './kernel.js';
import { checkConfined, checkEnsemble, checkSize, whyNotOnDevice } from './limits.js';
import { checkPeriodic, periods } from './periodic.js';
import type { ChainRequest } from './request.js';
import { scalesAt, stepScales, unconfinedParameters } from './scales.js';
import { settingsOf } from './settings.js';
import { shapeOf } from './shape.js';
import type { ChainSettings, KernelShape } from '../../../models/sampling/kernel.js';
import { spaceOf, type Space } from './space.js';
import { checkSpanning, givenStates, scatterWalkers } from './start.js';

export interface ChainPlan extends ChainRequest {
  space: Space;
  sampler: SamplerPlan<SamplerSummary>;
  shape: KernelShape;
  kernel: Kernel;
  /** The density's and the sampler's too. Tuning fills in the step sizes. */
  settings: ChainSettings;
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

type Start = Pick<ChainPlan, 'scales' | 'widths' | 'states' | 'unconfined'>;

/** The walkers at which the density is probed for periods and walls. */
const PROBED_WALKERS = 4;

/** Places the walkers, and refuses a density or a start with which the sampler could not work. */
async function planStart(
  request: ChainRequest,
  space: Space,
  shape: KernelShape,
  target: Target,
): Promise<Start> {
  const { density, options, molecule } = request;
  const isEnsemble = shape.halves > 1;
  const given = givenStates(request, space, target);
  const conditional = scalesAt({ space, density, target }, given[0]);
  const { scales, widths } = stepScales(space, density, conditional);
  const states = scatterWalkers(request, space, target, given, scales);
  if (isEnsemble && given.length === options.walkers) await checkSpanning(space, states);

  const logDensity = (state: Float64Array): number => target.logDensity(state);
  const probed = states.slice(0, PROBED_WALKERS);
  if (space.cell) checkPeriodic(space, density, probed, logDensity);
  const isOpen = periods(space).map(
    (period, k) =>
      molecule !== undefined &&
      space.free[k] &&
      period === 0 &&
      ![density.lower[k], density.upper[k]].some(Number.isFinite),
  );
  const unconfined = unconfinedParameters(logDensity, probed, conditional, isOpen);
  if (isEnsemble) checkConfined(request, space, unconfined);
  return { scales, widths, states, unconfined };
}

export async function planChain(request: ChainRequest): Promise<ChainPlan> {
  const { density, options, molecule } = request;
  const description = samplerNamed(options.sampler.name);
  const space = spaceOf(
    density.names,
    molecule,
    (labels) => description.heldStill?.(options.sampler, labels) ?? [],
  );
  const sampler = description.plan(options.sampler, space, options.tempering?.replicas ?? 1);
  const settings = settingsOf(request, space, sampler);
  const shape = shapeOf(request, space, sampler);
  const kernel = samplingKernel(request, space, shape, sampler);
  checkSize(request, shape, kernel);
  if (description.usesOtherWalkers) checkEnsemble(request, space);

  const target = new Target(density.createLogDensity(), shape, settings);
  const start = await planStart(request, space, shape, target);
  const obstacle = whyNotOnDevice(request, space, sampler) ?? whyDeviceCannotHold(kernel, settings);
  const rows = options.walkers / shape.halves;
  return { ...request, ...start, space, sampler, shape, kernel, settings, target, rows, obstacle };
}
