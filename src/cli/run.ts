import { join, parse } from 'node:path';
import { messageOf } from '../errors.js';
import { finalCsv, seriesCsv } from '../formats/csv.js';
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
import { resolveJob } from '../job/resolve.js';
import type { Result } from '../job/result.js';
import { runResolved } from '../job/run.js';
import { facts, formatTable, summaryTables, title } from '../report/summary.js';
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

async function outputFiles(result: Result): Promise<OutputFiles> {
  const files: OutputFiles = { 'result.json': `${asJson(result)}\n`, 'result.csv': finalCsv(result) };
  if (result.points.some(({ time }) => time)) files['series.csv'] = seriesCsv(result);
  try {
    // The plotting library takes longer to load than a small job takes to run.
    const { reportHtml } = await import('../report/html.js');
    files['report.html'] = reportHtml(result);
  } catch (error) {
    // The numbers may have taken hours, and are saved all the same.
    console.error(`error: the report could not be drawn: ${messageOf(error)}`);
    process.exitCode = 1;
  }
  return files;
}

/** Runs a job, prints its result, and saves it under --out or in a new folder named `name`. */
export async function runJob(document: unknown, name: string, flags: RunFlags): Promise<void> {
  const { backend, threads, batchSize, out, force, json } = flags;
  const resolved = resolveJob(applySettings(document, flags.set ?? []));
  const wanted = out ?? (json ? undefined : join(DEFAULT_PARENT, name));
  if (wanted !== undefined) checkWritable(out ?? DEFAULT_PARENT);
  if (out !== undefined && !force) checkVacant(out);

  const result = await withProgress('', (onProgress) =>
    runResolved(resolved, { backend, threads, batchSize, onProgress }),
  );
  const tables = (): string[] => summaryTables(result).map(formatTable);
  console.log(json ? asJson(result) : [title(result), ...tables(), facts(result).join('\n')].join('\n\n'));
  printWarnings(result.warnings);
  if (wanted === undefined) return;

  const files = await outputFiles(result);
  // If another run has filled --out in the meantime, both results are kept.
  const folder = out !== undefined && (force || isVacant(out)) ? out : createFreshFolder(wanted);
  writeOutputs(folder, files);
  (json ? console.error : console.log)(`Wrote ${Object.keys(files).join(', ')} to ${folder}`);
}

export async function runFile(path: string, flags: RunFlags): Promise<void> {
  return runJob(await readJobFile(path), parse(path).name, flags);
}
