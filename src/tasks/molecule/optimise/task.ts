import { z } from 'zod';
import type { Nuclei } from '../../../engines/provider.js';
import { InputError } from '../../../errors.js';
import { referencePosition } from '../../../models/molecule.js';
import { minimise, type StoppingCriteria, type Optimum } from './minimise.js';
import { adiabaticSurface, type Surface } from '../surface.js';
import { largestMagnitude } from '../../../numerics/numbers.js';
import { providerWithState, runWithEvaluator, type MolecularResult } from '../run.js';
import { checked, oneOrMany, positive, quantity, section, whole } from '../../../job/keys/fields.js';
import { inFolder } from '../../../job/keys/files.js';
import type { Quantity } from '../../../job/keys/types.js';
import { anyModelSchema } from '../../../job/model/any.js';
import type { PreparedJob } from '../../../job/task.js';
import type { ModelKeys } from '../../../job/model/types.js';

/** Every key is described in docs/molecules.md. */
export interface OptimiseJob {
  task: 'optimise';
  model: ModelKeys;
  state?: number;
  position?: Quantity | readonly Quantity[];
  tolerance?: Quantity;
  maxSteps?: number;
}

export type OptimiseResult = MolecularResult<OptimiseJob, Optimum>;

export const optimiseKeys = {
  model: anyModelSchema,
  state: whole(0).default(0),
  position: oneOrMany(quantity('length')).optional(),
  tolerance: positive('force').default(1e-5),
  maxSteps: whole(0).default(500),
};

/** About that of a bond, in hartree/bohr². */
const STIFFNESS = 0.5;

export function startingPosition(
  { mass, molecule, oscillator }: Nuclei,
  given?: number | number[],
): number[] {
  const position =
    given === undefined ? (molecule ? referencePosition(molecule) : oscillator?.centre) : [given].flat();
  if (position?.length === mass.length) return position;
  throw new InputError(
    `position needs one value for each coordinate: ${mass.length}, not ${position?.length ?? 0}`,
  );
}

export function expectedSteps({ mass }: Nuclei, { maxSteps }: StoppingCriteria): number {
  return 1 + Math.min(maxSteps, 10 + mass.length);
}

export async function optimise(
  surface: Surface,
  { mass, oscillator }: Nuclei,
  start: number[],
  criteria: StoppingCriteria,
): Promise<{ optimum: Optimum; warnings: string[] }> {
  const stiffness = mass.map(
    (m, k) => (oscillator && !oscillator.modes ? m * oscillator.frequency[k] ** 2 : 0) || STIFFNESS,
  );
  const optimum = await minimise(surface, start, stiffness, criteria);
  const left = `the geometry is not stationary: its largest gradient is ${largestMagnitude(optimum.gradient).toPrecision(2)}, and the tolerance ${criteria.tolerance}.`;
  const advice =
    criteria.maxSteps > 0
      ? ' Raise maxSteps, unless the state crosses another or the gradients are noisy.'
      : '';
  return { optimum, warnings: optimum.converged ? [] : [left + advice] };
}

const schema = section({ task: z.literal('optimise'), ...optimiseKeys }, 'a group of keys');

export function prepare(document: unknown, folder: string): PreparedJob<OptimiseResult> {
  const job = inFolder(folder, () => checked(schema, document));
  const provider = providerWithState(job.model, job.state);
  const start = startingPosition(provider, job.position);
  return {
    job,
    run: (context) =>
      runWithEvaluator(job, provider, context, expectedSteps(provider, job), async (evaluator) => {
        const { optimum, warnings } = await optimise(
          adiabaticSurface(evaluator, job.state),
          provider,
          start,
          job,
        );
        return { points: [optimum], warnings };
      }),
  };
}
