import { messageOf } from '../errors.js';
import { createFreshFolder, fileList, type OutputFiles } from '../formats/folder.js';
import type { TaskResult } from '../job/task.js';
import { presenterOf } from '../job/tasks.js';
import { OutputFolder } from './output-folder.js';

/** Where results go without --out. */
export const DEFAULT_PARENT = 'results';

export function asJson(value: unknown): string {
  return JSON.stringify(value, null, 2);
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`warning: ${warning}`);
}

/** Says what was done, on standard output unless that is kept for JSON. */
export function announce(text: string, json: boolean | undefined): void {
  (json ? console.error : console.log)(text);
}

export async function printResult(result: TaskResult, json: boolean | undefined): Promise<void> {
  console.log(json ? asJson(result) : (await presenterOf(result)).summary(result));
  printWarnings(result.warnings);
}

/** If `output` may not take the result, or `isTaken` says at the last moment that another run has it, a new folder does. */
export async function saveResult(
  result: TaskResult,
  output: OutputFolder,
  json: boolean | undefined,
  isTaken = (): boolean => false,
): Promise<void> {
  const presenter = await presenterOf(result);
  const files: OutputFiles = { 'result.json': `${asJson(result)}\n`, ...(await presenter.files(result)) };
  try {
    files['report.html'] = await presenter.page(result);
  } catch (error) {
    // The numbers may have taken hours, and are saved all the same.
    console.error(`error: the report could not be drawn: ${messageOf(error)}`);
    process.exitCode = 1;
  }
  const refusal = isTaken()
    ? `another run is using ${output.path}`
    : output.whyNotWritable(Object.keys(files));
  const chosen = refusal ? new OutputFolder(createFreshFolder(output.path)) : output;
  if (refusal) printWarnings([`${refusal}. The result goes to ${chosen.path}.`]);
  const { written, removed } = chosen.replaceFiles(files);
  if (removed.length > 0)
    announce(`Removed ${fileList(removed)}, of an earlier run, from ${chosen.path}`, json);
  announce(`Wrote ${fileList(written)} to ${chosen.path}`, json);
}
