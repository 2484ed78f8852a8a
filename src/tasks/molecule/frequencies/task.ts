import { z } from 'zod';
import { WAVENUMBERS_PER_HARTREE } from '../../../numerics/constants.js';
import { harmonicAnalysis, type HarmonicAnalysis } from './hessian.js';
import type { Optimum } from '../optimise/minimise.js';
import { adiabaticSurface } from '../surface.js';
import { providerWithState, runWithEvaluator, type MolecularResult } from '../run.js';
import { checked, flag, positive, section } from '../../../job/keys/fields.js';
import { inFolder } from '../../../job/keys/files.js';
import type { Quantity } from '../../../job/keys/types.js';
import type { PreparedJob } from '../../../job/task.js';
import {
  expectedSteps,
  optimise,
  optimiseKeys,
  startingPosition,
  type OptimiseJob,
} from '../optimise/task.js';

/** Every key is described in docs/molecules.md. */
export interface FrequenciesJob extends Omit<OptimiseJob, 'task'> {
  task: 'frequencies';
  optimise?: boolean;
  step?: Quantity;
}

export type FrequenciesResult = MolecularResult<FrequenciesJob, Optimum & HarmonicAnalysis>;

const schema = section(
  {
    task: z.literal('frequencies'),
    ...optimiseKeys,
    optimise: flag.default(true),
    step: positive('length').default(0.005),
  },
  'a group of keys',
);

function imaginaryWarnings({ frequencies }: HarmonicAnalysis): string[] {
  const listed = frequencies.flatMap((omega) =>
    omega < 0 ? [`${(-omega * WAVENUMBERS_PER_HARTREE).toFixed(1)}i`] : [],
  );
  if (listed.length === 0) return [];
  return [
    `the geometry is no minimum: it has imaginary frequencies (${listed.join(', ')} cm⁻¹). An optimisation keeps the symmetry of its start.`,
  ];
}

export function prepare(document: unknown, folder: string): PreparedJob<FrequenciesResult> {
  const job = inFolder(folder, () => checked(schema, document));
  const provider = providerWithState(job.model, job.state);
  const start = startingPosition(provider, job.position);
  const criteria = { tolerance: job.tolerance, maxSteps: job.optimise ? job.maxSteps : 0 };
  const evaluations = expectedSteps(provider, criteria) + 2 * start.length;
  return {
    job,
    run: (context) =>
      runWithEvaluator(job, provider, context, evaluations, async (evaluator) => {
        const surface = adiabaticSurface(evaluator, job.state);
        const { optimum, warnings } = await optimise(surface, provider, start, criteria);
        const harmonic = await harmonicAnalysis(surface, provider, optimum.position, job.step);
        return {
          points: [{ ...optimum, ...harmonic }],
          warnings: [...warnings, ...imaginaryWarnings(harmonic)],
        };
      }),
  };
}
