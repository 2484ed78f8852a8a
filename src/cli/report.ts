import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError, located, messageOf } from '../errors.js';
import { writeAtomically } from '../formats/atomic.js';
import { isFolder, namesIn } from '../formats/disk.js';
import { parseJson } from '../formats/json.js';
import { readText } from '../formats/text.js';
import { checked, choice, isRecord, list, mustBe, whole } from '../job/keys/fields.js';
import { RESULT_FORMAT } from '../job/result.js';
import type { TaskResult } from '../job/task.js';
import { DEFAULT_TASK, presenterOf, TASK_NAMES, TASKS } from '../job/tasks.js';
import { printWarnings } from './outputs.js';
import { savedName } from './saved.js';

const group = mustBe('a group of keys');

const resultSchema = z.looseObject(
  {
    format: whole(1).refine(
      (format) => format <= RESULT_FORMAT,
      'it is from a later release. Update hopswarm.',
    ),
    job: z.looseObject({ task: choice('task', TASK_NAMES).optional() }, group),
    backend: z.looseObject({}, group),
    timing: z.looseObject({}, group),
    warnings: z.array(z.string(), mustBe('a list')),
    points: list(z.looseObject({}, group), 'a list of points'),
  },
  mustBe('a result'),
);

/** JSON has `null` where a result had no number. */
function withNaN(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withNaN);
  if (!isRecord(value)) return value ?? NaN;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, withNaN(member)]));
}

function parseResult(text: string): TaskResult {
  const document = parseJson(text);
  checked(resultSchema, document, ['result']);
  const result = document as TaskResult;
  return { ...result, points: result.points.map(withNaN) };
}

interface Flags {
  force?: boolean;
  out?: string;
}

/** Writes none of `files` if one would replace another text. */
function writeChangedFiles(folder: string, files: Record<string, string>, { force, out }: Flags): void {
  const stale = Object.entries(files).flatMap(([name, text]) => {
    const path = join(folder, name);
    if (!existsSync(path) || force) return [{ path, text }];
    if (readFileSync(path, 'utf8') !== text)
      throw new InputError(
        `${path} exists, and differs from the new one. Add --force to replace it, or give ${out === undefined ? '' : 'another '}--out.`,
      );
    console.log(`${path} is up to date`);
    return [];
  });
  for (const { path, text } of stale) {
    writeAtomically(path, [text]);
    console.log(`Wrote ${path}`);
  }
}

async function redraw(folder: string, flags: Flags): Promise<void> {
  const source = join(folder, 'result.json');
  const text = readText(source);
  const result = located(source, () => parseResult(text));
  const page = await (await presenterOf(result)).page(result).catch((error: unknown) => {
    throw new InputError(`${source} cannot be drawn, and may have been edited: ${messageOf(error)}`);
  });
  writeChangedFiles(flags.out ?? folder, { 'report.html': page }, flags);
}

async function drawExternal(places: string[], flags: Flags): Promise<void> {
  // Other programs write trajectories, which are the default task's to read.
  const reporter = await TASKS[DEFAULT_TASK].externalReporter!();
  const { summary, warnings, folder, files } = await reporter.reportExternal(places);
  console.log(summary);
  printWarnings(warnings);
  writeChangedFiles(flags.out ?? folder, files, flags);
}

/** Refuses the folder of a run that has no result yet. */
function checkFinished(folder: string): void {
  const names = namesIn(folder);
  if (names.includes(savedName('checkpoint'))) {
    throw new InputError(
      `${folder} holds a checkpoint, and no result yet. To finish the run, add --resume, with this folder as --out.`,
    );
  }
  if (names.some((name) => /^(shard|checkpoint)-\d+-of-\d+\.bin$/.test(name)))
    throw new InputError(`${folder} holds shards, and no result yet. Finish them, and use "hopswarm merge".`);
}

/** Draws report.html from a result.json, or from the trajectories of MLatom or mudslide. */
export async function report(places: string[], flags: Flags): Promise<void> {
  const [first] = places;
  const absent = places.find((place) => !existsSync(place));
  if (absent !== undefined) throw new InputError(`cannot read ${absent}: there is no such folder or file`);
  if (places.length > 1) return drawExternal(places, flags);
  if (basename(first) === 'result.json') return redraw(dirname(first), flags);
  if (existsSync(join(first, 'result.json'))) return redraw(first, flags);
  if (isFolder(first)) checkFinished(first);
  return drawExternal(places, flags);
}
