import { messageOf } from '../errors.js';
import { fileList, present, STREAMED_FILES, writeOutputs, type OutputFiles } from '../formats/folder.js';
import type { TaskResult } from '../job/task.js';
import { presenterOf } from '../report/present.js';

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

/** `chooseFolder` is called at the last moment, since drawing the report takes a while. */
export async function saveResult(
  result: TaskResult,
  chooseFolder: () => string,
  json: boolean | undefined,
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
  const folder = chooseFolder();
  writeOutputs(folder, files);
  announce(
    `Wrote ${fileList([...Object.keys(files), ...present(folder, STREAMED_FILES)])} to ${folder}`,
    json,
  );
}
