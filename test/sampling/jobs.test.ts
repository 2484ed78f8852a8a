import { expect, test } from 'vitest';
import { InputError } from '#src/errors.js';
import { run } from '#src/index.js';
import { prepareJob } from '#src/job/prepare.js';
import { files, page, summary } from '#src/tasks/sample/report/presenter.js';
import { expectEstimate, sample } from '../support/sampling.js';

const SHORT = { walkers: 16, warmup: 20, steps: 40 };
const DENSITY = { ...SHORT, density: { parameters: { a: 1, b: 1 }, log: '-a^2 - b^2' } };
const MODEL = { ...SHORT, model: { name: 'harmonic', dimensions: 2 }, temperature: '1 hartree' };
const DIMER = {
  ...MODEL,
  model: { name: 'diatomic', bond: { name: 'harmonic', forceConstant: 400, equilibrium: 2 }, masses: [1, 1] },
};
const logOf = (log) => ({ density: { ...DENSITY.density, log } });
const onALine = Array.from({ length: 16 }, (_, n) => [n, 2 * n]);

test.each([
  [SHORT, /give a model with a temperature, or a density/],
  [{ ...SHORT, densty: {} }, /Did you mean "density"/],
  [{ ...DENSITY, beads: 4 }, /^beads: it belongs with a model/],
  [{ ...DENSITY, sampler: 'strech' }, /Did you mean "stretch"/],
  [{ ...DENSITY, steps: 'forever' }, /^steps: must be a number of steps, or converged/],
  [{ ...DENSITY, thin: 50 }, /^thin: 50 would keep none/],
  [{ ...DENSITY, walkers: 5 }, /needs an even number, at least 6, not 5/],
  [{ ...DENSITY, walkers: 1e6 }, /too many numbers in the walkers/],
  [{ ...DENSITY, ...logOf('-a^2 - c') }, /^density.log: .*"c"/s],
  [
    { ...DENSITY, ...logOf('log(a - 2) - b^2') },
    /^walker 0 starts at a = 1, b = 1, where the log-density is NaN/,
  ],
  [{ ...DENSITY, ...logOf(() => Promise.resolve(0)) }, /must return a number, and it returned a promise/],
  [
    { ...DENSITY, ...logOf(({ a }) => (a === 0 ? 0 : -Infinity)), start: 0 },
    /^walker \d+ finds no room near a = 0/,
  ],
  [
    {
      ...DENSITY,
      bounds: { b: [0, 2] },
      start: [
        [0, 1],
        [0, 3],
      ],
    },
    /^walker 1 starts at a = 0, b = 3, outside the bounds \[0, 2\] of b/,
  ],
  [{ ...DENSITY, bounds: { c: [0, 1] } }, /^bounds: unknown name "c"/],
  [{ ...DENSITY, bounds: { a: [1, 0] } }, /^bounds.a: the lower bound must be below/],
  [{ ...DENSITY, start: [1, 2, 3] }, /needs 2 numbers, not 3/],
  [{ ...DENSITY, start: onALine }, /span only 1 of 2 dimensions/],
  [{ ...DENSITY, observe: [{ name: 'totalEnergy', formula: 'a' }] }, /"totalEnergy" is taken/],
  [{ ...MODEL, temperature: 300 }, /^temperature: must be a temperature with its unit/],
  [{ ...MODEL, temperature: '0 K' }, /^temperature: must be above 0/],
  [{ ...MODEL, state: { adiabatic: 1 } }, /states count from 0 to 0/],
  [{ ...MODEL, atoms: ['H', 'H', 'H'] }, /2 coordinates cannot be shared among 3 atoms/],
  [{ ...MODEL, fixed: [2] }, /^fixed: there is no atom 2/],
  [{ ...MODEL, fixed: ['x0', 1] }, /nothing is left to sample/],
  [{ ...MODEL, atoms: ['H', 'O'], sampler: { name: 'metropolis', stepSize: { H: 1 } } }, /give a step for O/],
  [
    { ...MODEL, cell: { vectors: [[3]] } },
    /the potential is not periodic: it changes when atom 0 moves by vector 0/,
  ],
  [
    { ...MODEL, model: 'free', cell: { vectors: [[3]] }, sampler: 'stretch' },
    /cannot work in a periodic cell/,
  ],
  [{ ...MODEL, model: 'free', cell: { vectors: [[3]] }, bounds: { x: [-9, 9] } }, /x is periodic/],
  [
    {
      ...MODEL,
      model: { coordinates: ['x'], mass: 1, potential: [['-3 * exp(-x^2)']] },
      cell: { vectors: [[10]] },
      start: 5,
    },
    /the potential is not periodic/,
  ],
  [{ ...DIMER, sampler: 'stretch' }, /^sampler: nothing confines x0, so stretch would spread/],
  [{ ...DENSITY, start: 2e30 }, /must stay within ±1e\+30/],
])('bad job %# is refused', async (job, message) => {
  const error = await sample('cpu', job).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([
  [{ beads: 200 }, /400 dimensions, and the shaders take at most 256/],
  [{ beads: 100, sampler: { name: 'hmc', leapfrogSteps: 1000 } }, /longer than a shader may run/],
])('webgpu: a walker that is too large for a shader is refused', async (job, message) => {
  await expect(sample('webgpu', { ...MODEL, ...job })).rejects.toThrow(message);
});

test('a sweep gives a point for each temperature, and the resolved job repeats the result', async () => {
  const sweep = {
    temperature: { from: '1 hartree', to: '2 hartree', step: '1 hartree' },
    sampler: ['metropolis', 'hmc'],
  };
  const result = await run(
    { task: 'sample', ...MODEL, warmup: 20, steps: 200, thin: 4, sweep, seed: 1 },
    { backend: 'cpu' },
  );
  expect(result.points.map(({ at }) => at.sampler)).toEqual(['metropolis', 'hmc', 'metropolis', 'hmc']);
  for (const { at, observables } of result.points)
    expectEstimate(observables.potentialEnergy, at.temperature, 0.2);
  const again = await run(JSON.parse(JSON.stringify(result.job)), { backend: 'cpu' });
  expect(again.points).toEqual(result.points);
  expect(summary(result)).toMatch(
    /^metropolis, hmc on harmonic\n\ntemperature \(kT\) +sampler +potentialEnergy/,
  );
  expect(files(result)['result.csv'].split('\n')).toHaveLength(2 + 4 * 3);
});

test('the result does not depend on the threads of the reference', async () => {
  const [one, two] = [await sample('cpu', DENSITY), await sample('cpu', DENSITY, { threads: 2 })];
  expect(two.posterior).toEqual(one.posterior);
});

test.each([
  ['cpu', 1e29, /a comes near ±1e\+30/],
  ['webgpu', 1e17, /moved to the f64 CPU reference.* The size of a passes 1e\+16/],
])('%s: a density that the range of numbers would cut off is reported', async (backend, unit, message) => {
  const density = { parameters: { a: 9 * unit }, constants: { unit }, log: '-(a / unit - 9)^2 / 8' };
  const { warnings } = await run({ task: 'sample', ...SHORT, density, seed: 1 }, { backend });
  expect(warnings).toContainEqual(expect.stringMatching(message));
});

test('fixing a molecule’s coordinate by a number that looks like an atom’s is warned of', async () => {
  const warnings = async (keys) =>
    (await run({ task: 'sample', ...DIMER, fixed: [0], ...keys }, { backend: 'cpu' })).warnings.join();
  expect(await warnings({})).toMatch(/under fixed count single coordinates/);
  expect(await warnings({ atoms: ['H', 'H'] })).not.toMatch(/single coordinates/);
});

test('one walker and one step give a result that is not converged', async () => {
  const result = await run({ task: 'sample', ...MODEL, walkers: 1, warmup: 0, steps: 1 }, { backend: 'cpu' });
  expect(result.points[0].chain.converged).toBe(false);
  expect(summary(result) + (await page(result))).not.toMatch(/NaN|undefined/);
});

test('the report has a corner plot and traces, and keeps names as text', async () => {
  const observe = [{ name: '=<script>', formula: 'a' }];
  const result = await run({ task: 'sample', ...DENSITY, observe, seed: 1 }, { backend: 'cpu' });
  const html = await page(result);
  expect(html.match(/<figcaption>[^,<]*/g).map((text) => text.slice(12))).toEqual([
    'Distributions',
    'Trace of a',
    'Trace of b',
    'Trace of the log-density',
  ]);
  expect(html).not.toMatch(/<script|NaN/);
  expect(files(result)['result.csv']).toContain("'=<script>");
});

test("a sampler's name may be in any letter case, with options too", async () => {
  const { job } = await prepareJob({ ...DENSITY, task: 'sample', sampler: { name: 'HMC', jitter: 0 } });
  expect(job.sampler).toMatchObject({ name: 'hmc', jitter: 0 });
});
