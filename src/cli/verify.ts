import { dirname } from 'node:path';
import { InputError } from '../errors.js';
import { readJobFile } from '../formats/job.js';
import { isRecord } from '../job/keys/fields.js';
import { checkOptions } from '../job/run.js';
import type { RunOnBackend } from '../job/task.js';
import { TASK_NAMES, taskEntryOf, TASKS } from '../job/tasks.js';
import type { CommonFlags } from './flags.js';
import { asJson, printWarnings } from './outputs.js';
import { withProgress } from './progress.js';
import { applySettings } from './settings.js';

async function verifyEngineOf(job: unknown, folder: string, { json, threads }: CommonFlags): Promise<void> {
  const { verifyEngine } = await import('../tasks/molecule/verify/engine.js');
  const { describeChecks } = await import('../tasks/molecule/verify/text.js');
  const verification = await verifyEngine(job, folder, checkOptions({ threads }));
  console.log(json ? asJson(verification) : describeChecks(verification));
  printWarnings(verification.warnings);
  const { checks } = verification;
  const count = checks.filter(({ agrees }) => !agrees).length;
  if (count > 0) throw new Error(`the engine fails ${count} of ${checks.length} checks`);
}

/** Runs a job on both backends, with the same random streams, or checks its engine. Fails if they disagree. */
export async function verify(
  path: string,
  { set = [], json, threads, batchSize }: CommonFlags,
): Promise<void> {
  const job = applySettings(readJobFile(path), set);
  if (isRecord(job) && isRecord(job.model) && 'engine' in job.model)
    return verifyEngineOf(job, dirname(path), { json, threads });
  const verifier = await taskEntryOf(job)?.verifier?.();
  if (!verifier) {
    const tasks = TASK_NAMES.filter((name) => 'verifier' in TASKS[name]).join(', ');
    throw new InputError(
      `verify compares the backends on ${tasks}, or checks an engine. For another task, run it with each --backend.`,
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
