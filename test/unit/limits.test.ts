import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseYaml, readJobFile } from '#src/formats/job.js';
import { run } from '#src/index.js';
import { LIMITS } from '#src/limits.js';
import { ROOT } from '../support/cli.js';
import { TULLY2_JOB } from '../support/models.js';
import { withJob } from '../support/runs.js';

const nested = (depth, inner = '1') => '['.repeat(depth) + inner + ']'.repeat(depth);
const tenfold = Array.from({ length: 12 }, (_, n) => `a${n}: &a${n} [${n ? `*a${n - 1},`.repeat(10) : 1}]`);

test.each([
  ['levels of nesting in a job', nested(33)],
  ['levels of nesting in a job', '- '.repeat(1e6)],
  ['levels of nesting in a job', `a: &a ${nested(20)}\nb: ${nested(20, '*a')}`],
  ['characters in a job', tenfold.join('\n')],
  ['aliases in a job', `a: &a 1\nb: [${'*a,'.repeat(10_001)}]`],
  ['tokens in a job file', '\n'.repeat(500_001)],
  ['inside what it stands for', 'a: &a [*a]'],
])('a text is refused for %s (%#)', (name, text) => expect(() => parseYaml(text)).toThrow(name));

test('deep nesting and many aliases are read, within the limits', () => {
  expect(parseYaml(nested(32)).flat(32)).toEqual([1]);
  expect(parseYaml(`a: &a x^2\nb: [${'*a,'.repeat(500)}]`).b).toEqual(Array(500).fill('x^2'));
});

test('a huge file is refused unread', () => {
  const path = join(withJob().cwd, 'job.yaml');
  truncateSync(path, 3e9);
  expect(() => readJobFile(path)).toThrow('too many bytes in a job file');
});

const formulas = (potential, coordinates = ['x']) => ({ model: { coordinates, mass: 1, potential } });
const cycle = [];
cycle.push(cycle);

test.each([
  ['levels of nesting in a job', { observe: cycle }],
  ['characters in a job', { observe: Array(200).fill('x'.repeat(1e5)) }],
  ['characters in a formula', formulas([['x+'.repeat(50_000) + 'x']])],
  ['levels of nesting in a formula', formulas([['('.repeat(201) + 'x' + ')'.repeat(201)]])],
  ['states', formulas(Array(201).fill(Array(201).fill(0)))],
  [
    'coordinates',
    formulas(
      [[0]],
      Array.from({ length: 10_001 }, (_, n) => `x${n}`),
    ),
  ],
  ['sweep points', { sweep: { timestep: { from: 1, to: 1e12, step: 1 } } }],
  [
    'characters in the jobs of a sweep',
    { ...formulas([['x'.padEnd(20_000)]]), sweep: { seed: { from: 1, to: 9000, step: 1 } } },
  ],
  ['levels of nesting in a job', { sweep: { ['initial' + '.a'.repeat(50_000)]: [1] } }],
  ['numbers in the series', { until: { time: 1e9 }, every: 4, observe: ['position'] }],
])('a job is refused for too many %s', (name, changes) =>
  expect(run({ ...TULLY2_JOB, ...changes })).rejects.toThrow(`too many ${name}`),
);

test('docs/limits.md gives every limit', () => {
  const rows = readFileSync(join(ROOT, 'docs/limits.md'), 'utf8').toLowerCase().replace(/ +/g, ' ');
  for (const [name, most] of Object.entries(LIMITS))
    expect(rows).toContain(`| ${name.toLowerCase()} | ${most.toLocaleString('en-US')} |`);
});
