import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Member, Prediction, Predictor } from '../../src/engines/ani/model.js';
import { REFERENCE_INFO } from '../../src/ensemble/backend.js';
import { predict } from './predict.js';

/** With one thread, the work is done on the caller's. */
export async function referencePredictor(
  members: Member[],
  threads = availableParallelism(),
): Promise<Predictor> {
  const info = { ...REFERENCE_INFO };
  if (threads === 1) {
    return {
      info,
      // The turn lets timers and signals in.
      predict: (member, requests) => nextTurn().then(() => predict(members[member], requests)),
      close: () => Promise.resolve(),
    };
  }
  const { Piscina } = await import('piscina');
  const filename = new URL('./thread.js', import.meta.url).href;
  const pool = new Piscina({
    filename,
    workerData: members,
    maxThreads: threads,
    minThreads: threads,
    execArgv: [],
  });
  return {
    info,
    async predict(member, requests) {
      const size = Math.ceil(requests.length / threads);
      const slices: Promise<Prediction[]>[] = [];
      for (let from = 0; from < requests.length; from += size)
        slices.push(pool.run([member, requests.slice(from, from + size)]) as Promise<Prediction[]>);
      return (await Promise.all(slices)).flat();
    },
    close: () => pool.destroy(),
  };
}
