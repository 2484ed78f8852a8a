// A driver as a provider: a bounded number of evaluations at once, each of which may fail alone.
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { REFERENCE_INFO } from '../ensemble/backend.js';
import { InputError, messageOf } from '../errors.js';
import type { Calculator, Driver, EngineSystem } from './driver.js';
import { periodicityWarning } from './periodicity.js';
import type { Answer, EvaluatorOptions, Evaluation, Evaluator, Nuclei, Provider, Query } from './provider.js';
import { ProgramRunner } from './programs/runner.js';

/** A scheduler signals the programs too, and one of them may end before this process has heard. That is no failure. */
const SIGNAL_DELAY_MILLISECONDS = 200;
const ENDED = /was ended by|exited with/;

function answerOf(outcome: PromiseSettledResult<Evaluation>): Answer {
  return outcome.status === 'fulfilled' ? outcome.value : { failure: messageOf(outcome.reason) };
}

async function answerAll(
  calculator: Calculator,
  workers: number,
  queries: readonly Query[],
  onAnswer: Parameters<Evaluator['evaluate']>[1],
  signal?: AbortSignal,
): Promise<Answer[]> {
  if (calculator.evaluateBatch) return (await calculator.evaluateBatch(queries)).map(answerOf);
  const answers = new Array<Answer>(queries.length);
  let [next, isOver] = [0, false];
  const work = async (): Promise<void> => {
    for (let n = next++; n < queries.length; n = next++) {
      signal?.throwIfAborted();
      const [outcome] = await Promise.allSettled([calculator.evaluate(queries[n])]);
      if (signal && outcome.status === 'rejected' && ENDED.test(messageOf(outcome.reason)))
        await sleep(SIGNAL_DELAY_MILLISECONDS);
      signal?.throwIfAborted();
      if (isOver) return;
      answers[n] = answerOf(outcome);
      await onAnswer?.(answers[n], n);
    }
  };
  // If one worker cannot go on, the caller is no longer listening to the others.
  await Promise.all(Array.from({ length: Math.min(workers, queries.length) }, work)).finally(
    () => (isOver = true),
  );
  return answers;
}

/** Does not wait for `work` once the signal has come. */
function abortable<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason as Error);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
  });
}

async function open(
  driver: Driver,
  system: EngineSystem,
  { backend, signal, threads, folder }: EvaluatorOptions,
): Promise<Evaluator> {
  if (backend === 'webgpu')
    throw new InputError('the webgpu backend cannot be used. An engine is driven by the f64 reference.');
  const runner = new ProgramRunner(folder);
  const calculator = await driver.open(runner);
  const workers = Math.max(1, Math.floor((threads ?? availableParallelism()) / driver.cores));
  const evaluator: Evaluator = {
    info: { ...REFERENCE_INFO, adapter: `${REFERENCE_INFO.adapter} with ${driver.label}` },
    evaluate: (queries, onAnswer) =>
      abortable(answerAll(calculator, workers, queries, onAnswer, signal), signal),
    async close() {
      await Promise.all([calculator.close?.(), runner.close()]);
    },
  };
  try {
    return { ...evaluator, warning: await periodicityWarning(evaluator, driver, system) };
  } catch (error) {
    await evaluator.close();
    throw error;
  }
}

export function pooledProvider(driver: Driver, nuclei: Nuclei, system: EngineSystem): Provider {
  const { gives, periodicity, excitations, isCheap, warnings = [] } = driver;
  return {
    ...nuclei,
    warnings: [...nuclei.warnings, ...warnings],
    states: system.states,
    gives,
    mayBePeriodic: periodicity !== undefined,
    cell: periodicity && system.cell,
    excitations,
    expensive: !isCheap,
    open: (options) => open(driver, system, options),
  };
}
