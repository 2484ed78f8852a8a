import { messageOf } from '../errors.js';
import { createFreshFolder, fileList, type OutputFiles } from '../formats/folder.js';
import type { TaskResult } from '../job/task.js';
import { presenterOf } from '../job/tasks.js';
import { Holdings } from './holdings.js';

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

/** If `place` may not take the result, or `isTaken` says at the last moment that another run has it, a new folder does. */
export async function saveResult(
  result: TaskResult,
  place: Holdings,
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
  const obstacle = isTaken() ? `another run is using ${place.folder}` : place.obstacle(Object.keys(files));
  const chosen = obstacle ? new Holdings(createFreshFolder(place.folder)) : place;
  if (obstacle) printWarnings([`${obstacle}. The result goes to ${chosen.folder}.`]);
  const { written, removed } = chosen.replace(files);
  if (removed.length > 0)
    announce(`Removed ${fileList(removed)}, of an earlier run, from ${chosen.folder}`, json);
  announce(`Wrote ${fileList(written)} to ${chosen.folder}`, json);
}
