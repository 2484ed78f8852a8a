// What the tasks share that ask any model for energies and gradients.
import { excitationWarnings } from '../../engines/excitations.js';
import { providerOf } from '../../engines/expressions.js';
import { isProvider, type Evaluator, type Provider } from '../../engines/provider.js';
import { InputError } from '../../errors.js';
import type { Molecule } from '../../models/molecule.js';
import { checkHasFormulas } from '../../models/stand-in.js';
import { buildAnyModel, type AnyModel } from '../../job/model/any.js';
import { RESULT_FORMAT, timingOf } from '../../job/result.js';
import { withJournal } from '../../job/resumable.js';
import type { RunContext, TaskResult } from '../../job/task.js';

export interface MolecularResult<Job extends { task: string }, Point> extends TaskResult<Job, Point> {
  /** Their names. */
  coordinates: string[];
  /** One for each coordinate. */
  mass: number[];
  molecule?: Molecule;
}

export function providerWithState(model: AnyModel, state = 0): Provider {
  const built = buildAnyModel(model);
  if (!isProvider(built)) checkHasFormulas(built, 'this task');
  const provider = providerOf(built);
  if (state < provider.states) return provider;
  throw new InputError(`state is ${state}, out of range: the model's states are 0 to ${provider.states - 1}`);
}

/** Runs `work` on the opened provider. `evaluations` is a guess, and the result's `steps` is their true count. */
export async function runWithEvaluator<Job extends { task: string }, Point>(
  job: Job,
  provider: Provider,
  context: RunContext,
  evaluations: number,
  work: (evaluator: Evaluator) => Promise<{ points: Point[]; warnings: string[] }>,
): Promise<MolecularResult<Job, Point>> {
  const started = performance.now();
  return withJournal(provider, context, evaluations, async (evaluator) => {
    const ready = performance.now();
    let steps = 0;
    const notes = new Set(evaluator.warning ? [evaluator.warning] : []);
    const report = (total: number): void =>
      context.onProgress?.({ fraction: steps / total, done: steps, total, unit: 'evaluations' });
    const { points, warnings } = await work({
      info: evaluator.info,
      close: () => evaluator.close(),
      async evaluate(queries) {
        // Expressions never wait, and an abort needs a turn of the event loop.
        await new Promise((resume) => setTimeout(resume));
        context.signal?.throwIfAborted();
        const answers = await evaluator.evaluate(queries);
        for (const warning of excitationWarnings(provider, answers)) notes.add(warning);
        steps += queries.length;
        report(Math.max(evaluations, Math.ceil(1.1 * steps)));
        return answers;
      },
    });
    context.onProgress?.({ fraction: 1, done: steps, total: steps, unit: 'evaluations' });
    return {
      format: RESULT_FORMAT,
      job,
      backend: evaluator.info,
      timing: timingOf(started, ready, steps),
      warnings: [...provider.warnings, ...notes, ...warnings],
      coordinates: provider.coordinates,
      mass: provider.mass,
      molecule: provider.molecule,
      points,
    };
  });
}
