import fc from 'fast-check';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { reduce } from '#fallback/ensemble/sums.js';
import { Moments } from '#src/ensemble/moments.js';
import { formatCsv } from '#src/formats/csv.js';
import { finalCsv, seriesCsv } from '#src/tasks/dynamics/report/csv.js';
import { decodeText } from '#src/formats/text.js';
import { compareResults } from '#src/tasks/dynamics/verify.js';
import { page } from '#src/tasks/dynamics/report/presenter.js';
import { expectClose } from '../support/physics.js';
import { formatEstimate } from '#src/report/text.js';

function resultWith(observables, changes = {}) {
  const trajectories = { started: 100, finished: 100, unfinished: 0, failed: 0 };
  return {
    job: { model: 'tully1', method: 'fssh', seed: 1 },
    backend: { kind: 'cpu', adapter: 'f64 reference' },
    timing: { setupSeconds: 0, steppingSeconds: 1, steps: 1 },
    warnings: [],
    points: [{ at: { timestep: 2 }, trajectories, observables, ...changes }],
  };
}

const mixed = resultWith(
  {
    transmitted: { mean: [0.25, NaN], error: [0.01, NaN] },
    position: { mean: [[-1], [3]], error: [[0], [0.5]] },
  },
  { time: [0, 10] },
);

test('moments gathered in any blocks are those of the whole sample', () => {
  const blocks = fc.array(fc.array(fc.integer({ min: -1000, max: 1000 })), { minLength: 1 });
  fc.assert(
    fc.property(blocks, (blocks) => {
      const all = blocks.flat();
      fc.pre(all.length > 1);
      const moments = new Moments(1);
      const large = (values) => values.map((value) => 1e6 + value);
      moments.add(blocks.flatMap((values) => reduce(large(values), [...values.keys()])));
      const mean = all.reduce((sum, value) => sum + value) / all.length;
      const variance = all.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (all.length - 1);
      expectClose([moments.mean(0) - 1e6, moments.error(0)], [mean, Math.sqrt(variance / all.length)], 1e-8);
    }),
    { seed: 1 },
  );
});

test('the CSV files have a column for each number and its error, and nothing for a missing value', () => {
  expect(finalCsv(mixed).split('\n')).toEqual([
    'timestep,started,finished,unfinished,failed,transmitted_0,transmitted_0_error,transmitted_1,transmitted_1_error,position_0,position_0_error',
    '2,100,100,0,0,0.25,0.01,,,3,0.5',
    '',
  ]);
  expect(seriesCsv(mixed)).toBe('timestep,time,position_0,position_0_error\n2,0,-1,0\n2,10,3,0.5\n');
});

test("a series' last frame is no final value if it counts unfinished trajectories", () => {
  const trajectories = { started: 100, finished: 90, unfinished: 10, failed: 0 };
  expect(finalCsv({ points: [{ ...mixed.points[0], trajectories }] })).toMatch(
    /\n2,100,90,10,0,0.25,0.01,,,,\n$/,
  );
});

test('text in a CSV stays text', () => {
  expect(formatCsv([['=1+1', 'a,"b"', -1]])).toBe(`'=1+1,"a,""b""",-1\n`);
});

test('a density matrix says which coherences are drawn, and shows rounding as 0', async () => {
  const filled = (value) => Array(3).fill(Array(3).fill([value, value]));
  const html = await page(
    resultWith({ diabaticDensityMatrix: { mean: filled(-3e-17), error: filled(1e-17) } }),
  );
  expect(html).toMatch(/only ρ\(0, 1\) and ρ\(0, 2\)[^]*(<td>0<\/td>){18}/);
});

test('bonds and angles have their units', async () => {
  const observe = [
    { name: 'r', formula: 'bond(0, 1)' },
    { name: 'a', formula: 'angle(0, 1, 2)' },
    { name: 'sum', formula: 'bond(0, 1) + bond(1, 2)' },
  ];
  const value = { mean: 1, error: 0.1 };
  const html = await page({
    ...resultWith({ r: value, a: value, sum: value }),
    job: { ...mixed.job, observe },
  });
  expect(html).toContain('<th>r (bohr)</th><th>a (rad)</th><th>sum</th>');
  expect(html).toMatch(/>r \(bohr\)<\/text>/);
});

test('the report draws its plots, loads nothing, and keeps text as text', async () => {
  const markup = '</pre><script src="x"></script>';
  const { document } = parseHTML(
    await page({ ...mixed, job: { ...mixed.job, model: markup }, warnings: [markup] }),
  );
  expect(document.querySelectorAll('figure > svg')).toHaveLength(2);
  expect(document.querySelectorAll('script, link, [src], [href]')).toHaveLength(0);
  expect(document.querySelector('.warnings').textContent).toBe(markup);
  expect(document.querySelector('.figures').textContent).toContain('Position (bohr)');
});

test.each([
  [0.66362, 0.00334, '0.6636 ± 0.0033'],
  [1234.5, 25, '1235 ± 25'],
  [-76.3844975, 2e-9, '-76.384497500 ± 2e-9'],
  [1, 0, '1'],
  [1.000000000000001, 2e-16, '1'],
  [-1e-6, 0.0012, '0.0000 ± 0.0012'],
  [1.234e-20, 2e-22, '1.234e-20 ± 2.0e-22'],
  [0.25, NaN, '0.25 ± n/a'],
  [1.23456e15, 2e12, '1.2346e+15 ± 2.0e+12'],
  [3e12, 0, '3e+12'],
  [NaN, NaN, 'n/a'],
])('%d with error %d is shown as %s', (mean, error, text) => {
  expect(formatEstimate(mean, error)).toBe(text);
});

test.each([
  [0.54, 0.01, true],
  [0.57, 0.01, false],
  [0.5005, 0, true],
  [0.502, 0, false],
  [NaN, NaN, false],
])('verify: %d against 0.5, each with error %d, agrees: %s', (mean, error, agrees) => {
  const result = (mean) => resultWith({ transmitted: { mean: [0, mean], error: [0, error] } });
  expect(compareResults(result(mean), result(0.5), [0]).agrees).toBe(agrees);
});

test('verify does not call two missing values an agreement', () => {
  const empty = resultWith({ totalEnergy: { mean: NaN, error: NaN } });
  expect(compareResults(empty, empty, [0]).agrees).toBe(false);
});

test('verify notices rows that fail on one backend only', () => {
  const failing = resultWith({}, { trajectories: { started: 100, finished: 60, unfinished: 0, failed: 40 } });
  expect(compareResults(failing, resultWith({}), [0]).differences).toMatchObject([
    { name: 'failed', agrees: false },
  ]);
});

test('text is read alike in UTF-8 and UTF-16, with any mark and line ending', () => {
  const encodings = {
    utf8: (text) => Buffer.from(text),
    le: (text) => Buffer.from(text, 'utf16le'),
    be: (text) => Buffer.from(text, 'utf16le').swap16(),
  };
  const lines = ['model: tully1', 'x: 1 Å', ''];
  for (const encode of Object.values(encodings)) {
    for (const mark of ['', '\ufeff']) {
      for (const ending of ['\n', '\r\n', '\r'])
        expect(decodeText(encode(mark + lines.join(ending)))).toBe(lines.join('\n'));
    }
  }
});
