import { z } from 'zod';
import type { Provider } from '../../../engines/provider.js';
import { InputError } from '../../../errors.js';
import { NO_MODES } from '../../../initial/nuclei.js';
import { softModeWarnings } from '../../../initial/soft-modes.js';
import { thermalEnergy, wignerSpreads, withSoftModes } from '../../../initial/thermal.js';
import { checkLimit } from '../../../limits.js';
import { selectExcited, wignerSampler, type Condition, type ExcitationWindow } from './conditions.js';
import { times } from '../../../numerics/numbers.js';
import { providerWithState, runWithEvaluator, type MolecularResult } from '../run.js';
import {
  checked,
  choice,
  drawSeed,
  keptTemperature,
  positive,
  section,
  whole,
} from '../../../job/keys/fields.js';
import { inFolder } from '../../../job/keys/files.js';
import { softModeKeys } from '../../../job/keys/soft-modes.js';
import type { Quantity } from '../../../job/keys/types.js';
import { anyModelSchema } from '../../../job/model/any.js';
import type { PreparedJob } from '../../../job/task.js';
import type { ModelKeys } from '../../../job/model/types.js';

/** Every key is described in docs/molecules.md. */
export interface InitialConditionsJob {
  task: 'initial-conditions';
  model: ModelKeys;
  count: number;
  temperature?: string;
  freezeBelow?: Quantity;
  dropBelow?: Quantity;
  window?: {
    centre: Quantity;
    halfWidth?: Quantity;
    weights?: ExcitationWindow['weights'];
    maxSamples?: number;
  };
  seed?: number;
}

export type InitialConditionsResult = MolecularResult<InitialConditionsJob, Condition>;

const schema = section(
  {
    task: z.literal('initial-conditions'),
    model: anyModelSchema,
    count: whole(1),
    temperature: keptTemperature.default('0 hartree'),
    ...softModeKeys,
    window: section(
      {
        centre: positive('energy'),
        halfWidth: positive('energy').prefault('0.1 eV'),
        weights: choice('weighting', ['oscillator-strength', 'equal']).default('oscillator-strength'),
        maxSamples: whole(1, 2 ** 32 - 1).optional(),
      },
      'a window of excitation energies, such as {centre: 4.2 eV, halfWidth: 0.1 eV}',
    ).optional(),
    seed: whole(0).default(drawSeed),
  },
  'a group of keys',
);

/** The default of `maxSamples` for each condition that is wanted, by whether an evaluation is expensive. */
const SAMPLES_PER_CONDITION = { cheap: 1000, expensive: 50 };

function resolveWindow(
  window: NonNullable<z.infer<typeof schema>['window']>,
  count: number,
  provider: Provider,
): ExcitationWindow {
  if (provider.states < 2) throw new InputError('window needs a model with excited states');
  if (window.weights !== 'equal' && !provider.gives.includes('oscillatorStrengths'))
    throw new InputError('window: the model gives no oscillator strengths. Set weights: equal to do without');
  const perCondition = SAMPLES_PER_CONDITION[provider.expensive ? 'expensive' : 'cheap'];
  return { ...window, maxSamples: window.maxSamples ?? perCondition * count };
}

export function prepare(document: unknown, folder: string): PreparedJob<InitialConditionsResult> {
  const given = inFolder(folder, () => checked(schema, document));
  const { count, seed } = given;
  const provider = providerWithState(given.model);
  if (!provider.molecule || !provider.oscillator)
    throw new InputError(`model: ${provider.molecule ? NO_MODES : 'this task needs a molecule'}`);
  const size = provider.molecule.geometry.length;
  checkLimit('numbers in the initial conditions', count * size * (2 + (given.window ? provider.states : 0)));
  const job = { ...given, window: given.window && resolveWindow(given.window, count, provider) };
  const { window } = job;
  const hasStrengths = provider.gives.includes('oscillatorStrengths');
  const spreads = provider.oscillator.frequency.map(
    withSoftModes(job, (omega) => wignerSpreads(omega, thermalEnergy(job.temperature))),
  );
  const draw = wignerSampler(provider, provider.oscillator, spreads, seed);
  const softModes = softModeWarnings(provider, spreads, 'freezeBelow');
  return {
    job,
    run: (context) =>
      runWithEvaluator(job, provider, context, window ? 4 * count : 0, async (evaluator) => {
        const { points, warnings } = window
          ? await selectExcited(evaluator, draw, window, { count, seed, hasStrengths })
          : { points: times(count, draw), warnings: [] };
        return { points, warnings: [...softModes, ...warnings] };
      }),
  };
}
