// For the tasks that have no state but their evaluations. To resume is to start again with those known.
import { Journal, journalName } from '../engines/journal.js';
import {
  withEvaluator,
  type Answer,
  type Evaluator,
  type Provider,
  type Query,
} from '../engines/provider.js';
import { pathIn } from '../formats/disk.js';
import type { RunContext } from './task.js';

interface JournalledEvaluator extends Omit<Evaluator, 'evaluate'> {
  /** `onAnswer` may be left out for an answer that comes at once. */
  evaluate(queries: readonly Query[], onAnswer?: () => void): Promise<Answer[]>;
}

/** As `withEvaluator`, with a journal if the provider is expensive and the run has a folder. */
export function withJournal<T>(
  provider: Provider,
  context: RunContext,
  evaluations: number,
  work: (evaluator: JournalledEvaluator) => Promise<T>,
): Promise<T> {
  const { folder, checkpoints } = context;
  return withEvaluator(provider, context, evaluations, async (evaluator) => {
    if (!provider.expensive || !folder || !checkpoints) return work(evaluator);
    const journal = await Journal.open(
      pathIn(folder, journalName()),
      checkpoints.resumed !== undefined,
      () => false,
    );
    try {
      // It says what job the journal belongs to.
      await checkpoints.save({ state: {}, arrays: {} });
      return await work({
        ...evaluator,
        evaluate: (queries, onAnswer) => journal.evaluate(evaluator, 0, queries, onAnswer),
      });
    } finally {
      journal.close();
    }
  });
}
