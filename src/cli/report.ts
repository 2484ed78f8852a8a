import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError, located, messageOf } from '../errors.js';
import { writeAtomically } from '../formats/folder.js';
import { readText } from '../formats/text.js';
import { checked, choice, isRecord, list, mustBe, whole } from '../job/fields.js';
import { TASKS } from '../job/prepare.js';
import { RESULT_FORMAT } from '../job/result.js';
import type { TaskResult } from '../job/task.js';
import { presenterOf } from '../report/present.js';

const group = mustBe('a group of keys');

const resultSchema = z.looseObject(
  {
    format: whole(1).refine(
      (format) => format <= RESULT_FORMAT,
      'it is from a later release. Update hopswarm.',
    ),
    job: z.looseObject({ task: choice('task', TASKS).optional() }, group),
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
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch (error) {
    throw new InputError(`it is not JSON: ${messageOf(error)}`);
  }
  checked(resultSchema, document, ['result']);
  const result = document as TaskResult;
  return { ...result, points: result.points.map(withNaN) };
}

/** Draws report.html from the result.json beside it. */
export async function report(place: string, { force }: { force?: boolean }): Promise<void> {
  const folder = basename(place) === 'result.json' ? dirname(place) : place;
  const [source, target] = ['result.json', 'report.html'].map((name) => join(folder, name));
  const text = readText(source);
  const result = located(source, () => parseResult(text));
  const page = await (await presenterOf(result)).page(result).catch((error: unknown) => {
    throw new InputError(`${source} cannot be drawn, and may have been edited: ${messageOf(error)}`);
  });
  if (existsSync(target) && !force) {
    if (readFileSync(target, 'utf8') === page) return console.log(`${target} is up to date`);
    throw new InputError(`${target} exists, and differs from the new one. Add --force to replace it.`);
  }
  writeAtomically(target, [page]);
  console.log(`Wrote ${target}`);
}
