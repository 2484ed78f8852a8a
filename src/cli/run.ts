import { dirname, join, parse } from 'node:path';
import { messageOf } from '../errors.js';
import {
  checkVacant,
  checkWritable,
  createFreshFolder,
  isVacant,
  writeOutputs,
  type OutputFiles,
} from '../formats/folder.js';
import { readJobFile } from '../formats/job.js';
import type { BackendName } from '../job/backends.js';
import { prepareJob } from '../job/prepare.js';
import { checkOptions } from '../job/run.js';
import type { TaskResult } from '../job/task.js';
import { presenterOf, type Presenter } from '../report/present.js';
import { withProgress } from './progress.js';
import { applySettings } from './settings.js';

export interface CommonFlags {
  set?: string[];
  json?: boolean;
  threads?: number;
  batchSize?: number;
}

export interface RunFlags extends CommonFlags {
  backend: BackendName;
  out?: string;
  force?: boolean;
}

const DEFAULT_PARENT = 'results';

export function asJson(value: unknown): string {
  return JSON.stringify(value, null, 2);
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`warning: ${warning}`);
}

async function outputFiles(result: TaskResult, presenter: Presenter): Promise<OutputFiles> {
  const files: OutputFiles = { 'result.json': `${asJson(result)}\n`, ...(await presenter.files(result)) };
  try {
    files['report.html'] = await presenter.page(result);
  } catch (error) {
    // The numbers may have taken hours, and are saved all the same.
    console.error(`error: the report could not be drawn: ${messageOf(error)}`);
    process.exitCode = 1;
  }
  return files;
}

/** Runs a job, prints its result, and saves it under --out or in a new folder named `name`. Its paths count `from` a folder. */
export async function runJob(document: unknown, name: string, flags: RunFlags, from = '.'): Promise<void> {
  const { backend, threads, batchSize, out, force, json } = flags;
  const prepared = await prepareJob(applySettings(document, flags.set ?? []), from);
  const wanted = out ?? (json ? undefined : join(DEFAULT_PARENT, name));
  if (wanted !== undefined) checkWritable(out ?? DEFAULT_PARENT);
  if (out !== undefined && !force) checkVacant(out);

  const result = await withProgress('', (onProgress) =>
    prepared.run(checkOptions({ backend, threads, batchSize, onProgress })),
  );
  const presenter = await presenterOf(result);
  console.log(json ? asJson(result) : presenter.summary(result));
  printWarnings(result.warnings);
  if (wanted === undefined) return;

  const files = await outputFiles(result, presenter);
  // If another run has filled --out in the meantime, both results are kept.
  const folder = out !== undefined && (force || isVacant(out)) ? out : createFreshFolder(wanted);
  writeOutputs(folder, files);
  (json ? console.error : console.log)(`Wrote ${Object.keys(files).join(', ')} to ${folder}`);
}

export async function runFile(path: string, flags: RunFlags): Promise<void> {
  return runJob(readJobFile(path), parse(path).name, flags, dirname(path));
}
