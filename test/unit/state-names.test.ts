import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { run } from '#src/index.js';
import { seriesCsv } from '#src/tasks/dynamics/report/csv.js';
import { figuresOf } from '#src/tasks/dynamics/report/figures.js';
import { page, summary } from '#src/tasks/dynamics/report/presenter.js';
import { spinEntry } from '#src/tasks/dynamics/state-names.js';
import { TRIATOMIC } from '../support/initconds.js';
import { TULLY2_JOB } from '../support/models.js';

function spinOf(singlets, triplets) {
  const blocks = [
    { multiplicity: 1, count: singlets, components: 1, firstNumber: 0 },
    { multiplicity: 3, count: triplets, components: 3, firstNumber: 1 },
  ];
  return spinEntry({ spin: { blocks, isCoupled: true } }).spin;
}

/** The same populations at two times. */
const series = (mean) => ({ mean: [mean, mean], error: [0, 0.01].map((error) => mean.map(() => error)) });

function resultOf(...points) {
  const trajectories = { started: 100, finished: 100, unfinished: 0, failed: 0 };
  return {
    job: { model: 'tully1', method: 'fssh', seed: 1 },
    backend: { kind: 'cpu', adapter: 'f64 reference' },
    timing: { setupSeconds: 0, steppingSeconds: 1, steps: 1 },
    warnings: [],
    points: points.map((point) => ({ at: {}, trajectories, time: [0, 10], ...point })),
  };
}

const curvesOf = ({ samples }) => [...new Set(samples.map(({ curve }) => curve))];
const lastOf = ({ samples }, name) => samples.findLast(({ curve }) => curve === name);

const SMALL = {
  spin: spinOf(2, 1),
  observables: {
    multiplicityPopulation: series([0.7, 0.3]),
    mchPopulationQuantum: series([0, 0.7, 0.3]),
    diabaticPopulation: series([0, 0.7, 0.1, 0.1, 0.1]),
    adiabaticPopulation: series([0, 0.1, 0.1, 0.1, 0.7]),
  },
};

test('each population is named in its own basis, and diagonal states have only numbers', () => {
  expect(figuresOf(resultOf(SMALL)).map(curvesOf)).toEqual([
    ['Singlet', 'Triplet'],
    ['S₀', 'S₁', 'T₁'],
    ['S₀', 'S₁', 'T₁(−1)', 'T₁(0)', 'T₁(+1)'],
    [0, 1, 2, 3, 4].map((n) => `Diagonal state ${n}`),
  ]);
  const text = summary(resultOf(SMALL));
  expect(text).toMatch(/mchPopulationQuantum\ntime +S₀ +S₁ +T₁\n/);
  expect(text).toContain('2 singlets and 1 triplet, in 5 spin components with spin-orbit coupling');
  expect(text).toContain('Adiabatic and active states are diagonal ones');
});

test('CSV columns keep their numbers', () => {
  expect(seriesCsv(resultOf(SMALL))).toMatch(
    /^time,multiplicityPopulation_0,multiplicityPopulation_0_error,/,
  );
});

test('singlets are drawn in cool colours, and triplets in warm ones', () => {
  const { samples } = figuresOf(resultOf(SMALL))[2];
  for (const { curve, colour } of samples) {
    const hue = Number(/\d+/.exec(colour)[0]);
    expect(hue > 150 && hue < 270, curve).toBe(curve.startsWith('S'));
  }
  expect(new Set(samples.map(({ colour }) => colour)).size).toBe(5);
});

test('a state has one colour in all figures', () => {
  const [, mch, diabatic] = figuresOf(resultOf(SMALL));
  expect(lastOf(mch, 'S₁').colour).toBe(lastOf(diabatic, 'S₁').colour);
});

test('a column has the decimals of its largest error, and no error is rounded to 0', () => {
  const mchPopulation = {
    mean: [
      [1e-13, 0.99991, 0.00009],
      [1e-12, 0.7, 0.3],
    ],
    error: [
      [1e-13, 0.00002, 0.00002],
      [1e-13, 0.012, 0.012],
    ],
  };
  expect(summary(resultOf({ ...SMALL, observables: { mchPopulation } }))).toMatch(
    /\n +0 +0 +1.000 ± 0.001 +0\n +10 +0 +0.700 ± 0.012 +0.300 ± 0.012\n/,
  );
});

test('the summary explains an MCH start that shows as a mixture', () => {
  const result = resultOf(SMALL);
  const from = (state) => summary({ ...result, job: { ...result.job, initial: { state } } });
  expect(from({ mch: 1 })).toContain('The start is on one MCH state');
  expect(from({ diagonal: 1 })).not.toContain('The start is on one MCH state');
});

test('states that stay empty are left out of a large model, and the caption says so', () => {
  const mean = Array.from({ length: 40 }, (_, n) => ({ 1: 0.6, 21: 0.4 })[n] ?? 0);
  const [figure] = figuresOf(
    resultOf({ spin: spinOf(20, 20), observables: { mchPopulation: series(mean) } }),
  );
  expect(curvesOf(figure)).toEqual(['S₁', 'T₂']);
  expect(figure.caption).toBe('MCH population (the 2 of 40 states that reach 0.002)');
});

test('a large model without a finished trajectory shows that it has no values', () => {
  const none = new Array(40).fill(NaN);
  const observables = { mchPopulation: { mean: none, error: none } };
  expect(summary(resultOf({ spin: spinOf(20, 20), time: undefined, observables }))).toMatch(
    /the first 6 of 40 states\)\n +S₀ .*\nn\/a /,
  );
});

test('of 128 states the fullest are shown, summed over Ms, and no population is lost', () => {
  const weights = Array.from({ length: 128 }, (_, n) => 1 + ((n % 32) - 16) ** 2 / 200);
  const total = weights.reduce((a, b) => a + b);
  const result = resultOf({
    spin: spinOf(32, 32),
    observables: { diabaticPopulation: series(weights.map((weight) => weight / total)) },
  });
  const [figure] = figuresOf(result);
  const curves = curvesOf(figure);
  expect(figure.caption).toContain('the 10 most populated of 64 states; summed over Ms');
  expect(curves.slice(9)).toEqual(['T₃₂', 'Other singlets', 'Other triplets']);
  expect(lastOf(figure, 'T₁')).toMatchObject({
    mean: expect.closeTo((3 * weights[0]) / total, 12),
    error: 0.03,
  });
  expect(curves.reduce((sum, name) => sum + lastOf(figure, name).mean, 0)).toBeCloseTo(1, 12);
  const table = summary(result).split('\n\n')[1].split('\n');
  expect(table).toHaveLength(4);
  expect(table[3].length).toBeLessThan(140);
});

test('points of a sweep are matched by the names of their states', () => {
  const point = (n, mean) => ({
    at: { 'model.file': `file${n}` },
    time: undefined,
    spin: spinOf(n, 1),
    observables: { mchPopulation: { mean, error: mean.map(() => 0) } },
  });
  expect(summary(resultOf(point(2, [0, 0.25, 0.75]), point(1, [0.5, 0.5])))).toMatch(
    /model.file +S₀ +S₁ +T₁\n +file2 +0 +0.25 +0.75\n +file1 +0.5 +0.5\n/,
  );
});

test('methods are compared in a figure for each named state', () => {
  const figures = figuresOf(
    resultOf(...['fssh', 'ehrenfest'].map((method) => ({ ...SMALL, at: { method } }))),
  );
  expect(curvesOf(figures.find(({ caption }) => caption === 'MCH population, quantum, T₁'))).toEqual([
    'fssh',
    'ehrenfest',
  ]);
});

test('a template without spin-orbit coupling names its states too, from result.json alone', async () => {
  const job = {
    model: { ...TRIATOMIC, multiplicity: 3 },
    method: 'fssh',
    initial: { wigner: {}, state: { mch: 1 } },
    timestep: 10,
    until: { time: 20 },
    every: 10,
    trajectories: 4,
    observe: ['adiabaticPopulation', 'diabaticDensityMatrix'],
    record: { trajectories: 1 },
    seed: 1,
  };
  const result = JSON.parse(JSON.stringify(await run(job, { backend: 'cpu', threads: 1 })));
  expect(result.points[0].spin.states[1]).toEqual({ name: 'T₂', multiplicity: 3, spinFreeState: 1 });
  const { document } = parseHTML(await page(result));
  const figures = [...document.querySelectorAll('figure')].map(({ textContent }) => textContent);
  expect(figures[0]).toContain('Adiabatic populationT₁T₂T₃');
  expect(figures[1]).toContain('Re ρ(T₁, T₂)');
  expect(figures.find((text) => text.startsWith('Active state'))).toContain('T₁T₂');
});

test.each([{}, { every: 100 }])(
  'a formula with the name of a population stays a formula (%j)',
  async (keys) => {
    const observe = [
      { name: 'mchPopulation', formula: 'x' },
      { name: 'multiplicityPopulation', formula: 'x', histogram: { from: -20, to: 20, bins: 2 } },
    ];
    const result = await run(
      { ...TULLY2_JOB, trajectories: 4, observe, ...keys },
      { backend: 'cpu', threads: 1 },
    );
    expect(summary(result)).toMatch(/mchPopulation\n/);
    expect(figuresOf(result).map(({ caption }) => caption)).toEqual([
      ...('every' in keys ? ['mchPopulation'] : []),
      'Histogram of multiplicityPopulation',
    ]);
    await page(result);
  },
);
