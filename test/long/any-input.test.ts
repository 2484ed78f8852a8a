// No job text and no formula gives anything but a result or an input error.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { parseYaml } from '#src/formats/job.js';
import { InputError } from '#src/index.js';
import { prepareJob } from '#src/job/prepare.js';
import { presenterOf } from '#src/job/tasks.js';
import { ROOT } from '../support/cli.js';
import { TULLY2_JOB } from '../support/models.js';

const EXAMPLES = join(ROOT, 'examples');

const FORMULA_JOB = {
  model: {
    coordinates: ['x', 'y'],
    mass: [2000, '1 u'],
    parameters: { a: 0.01 },
    definitions: { r: 'x^2 + y^2' },
    potential: [
      ['a * x', 'a * exp(-r)'],
      ['a * exp(-r)', '-a * x'],
    ],
  },
  method: { name: 'fssh', frustrated: 'reverse' },
  initial: { position: [-1, 0.5], momentum: [20, 0], state: { adiabatic: 1 } },
  timestep: '0.1 fs',
  until: { time: 20 },
  every: 8,
  trajectories: 2,
  observe: ['adiabaticPopulation', 'position'],
  seed: 1,
};

const SMALL_JOBS = [
  FORMULA_JOB,
  {
    ...TULLY2_JOB,
    trajectories: { error: 0.1, max: 2 },
    sweep: { 'initial.momentum': { from: 20, to: 30, step: 10 } },
  },
];

const examples = readdirSync(EXAMPLES)
  .filter((name) => name.endsWith('.yaml'))
  .map((name) => parseYaml(readFileSync(join(EXAMPLES, name), 'utf8')));

/** A sound job may ask for years of work, so a run that has got going counts as one that gives a result. */
async function outcomeOf(text, reports = 6) {
  const controller = new AbortController();
  const onProgress = () => --reports === 0 && controller.abort('under way');
  try {
    const prepared = await prepareJob(parseYaml(text), EXAMPLES);
    if (reports === 0) return 'accepted';
    const result = await prepared.run({ backend: 'cpu', threads: 1, signal: controller.signal, onProgress });
    const presenter = await presenterOf(result);
    expect([presenter.summary(result), await presenter.files(result), result.points[0]]).not.toContain(
      undefined,
    );
  } catch (error) {
    if (error === 'under way') return 'accepted';
    if (!(error instanceof InputError)) throw error;
    expect(error.message).not.toMatch(/^$|\[object Object\]|Invalid input|call stack/);
    return 'refused';
  }
  return 'accepted';
}

/** Both outcomes must be common, or the inputs would be probing one side only. */
async function holdsFor(texts, numRuns, reports) {
  const counts = { accepted: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(texts, async (text) => void counts[await outcomeOf(text, reports)]++),
    { seed: 1, numRuns, endOnFailure: true },
  );
  expect(Math.min(counts.accepted, counts.refused)).toBeGreaterThan(numRuns / 50);
}

function pathsOf(value) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((key) => [[key], ...pathsOf(value[key]).map((path) => [key, ...path])]);
}

function replaced(value, [key, ...rest], replacement) {
  if (key === undefined) return replacement;
  const member = replaced(value[key], rest, replacement);
  return Array.isArray(value) ? value.with(Number(key), member) : { ...value, [key]: member };
}

const oddValue = fc.oneof(
  fc.constantFrom(undefined, null, true, 0, -1, 0.5, 3, 1e-300, 1e300, 2 ** 32, NaN, Infinity, [], {}, [[]]),
  fc.constantFrom('', '1 eV', '1e999 fs', 'x', 'constructor', '__proto__', 'toString', '${x}', '"', '`'),
  fc.double(),
  fc.jsonValue({ maxDepth: 2 }),
);

function withOddValue(jobs) {
  return fc
    .constantFrom(...jobs)
    .chain((job) =>
      fc
        .tuple(fc.constantFrom(...pathsOf(job)), oddValue)
        .map(([path, value]) => stringify(replaced(job, path, value))),
    );
}

test('a job with any value at any key', () => holdsFor(withOddValue(SMALL_JOBS), 400));

test('an example of any task with any value at any key is checked', () =>
  holdsFor(withOddValue(examples), 600, 0));

test('a job whose text has been cut and spliced', () => {
  const splice = fc.oneof(
    fc.constantFrom(
      ...'\n\t :-[]{},#&*!|>?%@"\''.split(''),
      '',
      '&a ',
      '*a',
      '<<: ',
      '!!binary ',
      '!!set ',
      '---\n',
      '\0',
    ),
    fc.string({ unit: 'binary', maxLength: 3 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), splice), { minLength: 1, maxLength: 2 });
  const texts = fc.constantFrom(...SMALL_JOBS.flatMap((job) => [stringify(job), JSON.stringify(job)]));
  const edit = (text, [at, cut, added]) =>
    text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut);
  return holdsFor(
    fc.tuple(texts, edits).map(([text, all]) => all.reduce(edit, text)),
    600,
  );
});

test('any formula', () => {
  const atom = fc.constantFrom('x', 'y', 'a', 'r', 'pi', '0', '1', '2.5', '1e308', '1e-320', 'constructor');
  const operator = fc.constantFrom('+', '-', '*', '/', '^', '**', '<');
  const name = fc.constantFrom('exp', 'log', 'sqrt', 'abs', 'tanh', 'sin', 'sign', 'min', 'atan');
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 5 },
      atom,
      fc.tuple(tie('formula'), operator, tie('formula')).map((parts) => `(${parts.join('')})`),
      fc.tuple(name, tie('formula')).map(([call, argument]) => `${call}(${argument})`),
    ),
  }));
  const mark = fc.oneof(fc.constantFrom(...'(),?:;.[]`'), fc.string({ unit: 'binary', maxLength: 1 }));
  const soup = fc.array(fc.oneof(atom, operator, name, mark)).map((tokens) => tokens.join(''));
  const inJob = (text) => JSON.stringify(replaced(FORMULA_JOB, ['model', 'potential', 0, 0], text));
  return holdsFor(fc.oneof(formula, soup).map(inJob), 400);
});
