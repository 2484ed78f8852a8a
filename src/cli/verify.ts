import { dirname } from 'node:path';
import { InputError } from '../errors.js';
import { readJobFile } from '../formats/job.js';
import { checkOptions } from '../job/run.js';
import type { RunOnBackend } from '../job/task.js';
import { TASK_NAMES, taskEntryOf, TASKS } from '../job/tasks.js';
import type { CommonFlags } from './flags.js';
import { asJson, printWarnings } from './outputs.js';
import { withProgress } from './progress.js';
import { applySettings } from './settings.js';

/** Runs a job on both backends, with the same random streams. Fails if they disagree. */
export async function verify(
  path: string,
  { set = [], json, threads, batchSize }: CommonFlags,
): Promise<void> {
  const job = applySettings(readJobFile(path), set);
  const verifier = await taskEntryOf(job)?.verifier?.();
  if (!verifier) {
    const tasks = TASK_NAMES.filter((name) => 'verifier' in TASKS[name]).join(', ');
    throw new InputError(
      `verify compares the backends on ${tasks}. For another task, run it with each --backend.`,
    );
  }
  const runOn: RunOnBackend = (backend, prepared) =>
    withProgress(`${backend} `, (onProgress) =>
      prepared.run(checkOptions({ backend, threads, batchSize, onProgress })),
    );
  const { verification, text } = await verifier.compareBackends(
    job,
    dirname(path),
    checkOptions({ threads }),
    runOn,
  );
  const { differences, webgpu, cpu } = verification;

  console.log(json ? asJson(verification) : text);
  for (const { backend, warnings } of [webgpu, cpu])
    printWarnings(warnings.map((warning) => `${backend.kind}: ${warning}`));
  const count = differences.filter(({ agrees }) => !agrees).length;
  if (count > 0) throw new Error(`${count} of ${differences.length} comparisons show no agreement`);
}
