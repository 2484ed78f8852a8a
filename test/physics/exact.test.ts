import { expect, test } from 'vitest';
import { exact, scatterExactly } from '../support/exact.js';
import { expectClose, referenceCases } from '../support/physics.js';
import { scratchFile } from '../support/surfaces.js';

const TULLY1 = referenceCases('exact-scattering').find(({ model, p0 }) => model === 'tully1' && p0 === 20);

test('a packet scatters as in an independent calculation, and what is absorbed keeps its energy', async () => {
  const observe = ['reflected', 'transmitted', 'adiabaticPopulation', 'totalEnergy'];
  const found = await scatterExactly(TULLY1, { observe, every: 100 });
  expectClose([found.reflected, found.transmitted], [TULLY1.reflected, TULLY1.transmitted], 1e-4);
  expectClose(
    [found.adiabaticPopulation[0], found.adiabaticPopulation.at(-1)],
    [[1, 0], TULLY1.transmitted],
    1e-4,
  );
  expectClose(
    found.totalEnergy,
    found.time.map(() => 401 / 4000 - 0.01),
    1e-6,
  );
  expect(found.warnings).toEqual([]);
});

test.each(referenceCases('exact-morse'))(
  'three-state Morse $variant has the exact populations',
  async ({ variant, x0, populations }) => {
    const { diabaticPopulation, warnings } = await exact(
      { name: 'three-state-morse', variant },
      [x0, 0, Math.sqrt(0.005)],
      {
        state: { basis: 'diabatic', weights: [1, 0, 0] },
        timestep: 4,
        every: 500,
        until: { time: 3000 },
        observe: ['diabaticPopulation'],
      },
    );
    expectClose(diabaticPopulation, populations, 1e-4);
    expect(warnings).toEqual([]);
  },
);

test('the grid follows a packet that swings far in two coordinates', async () => {
  const model = { coordinates: ['x', 'y'], mass: [1, 4], potential: [['x^2 / 2 + 2 * y^2 - 76']] };
  const observe = ['position', 'momentum', 'totalEnergy'];
  const found = await exact(
    model,
    [
      [6, 0],
      [0, 8],
      [0.7, 0.4],
    ],
    { timestep: 0.04, every: 0.8, until: { time: 3.2 }, observe },
  );
  // The phase error of the splitting is t dt² / 24.
  expectClose(
    found.position,
    found.time.map((t) => [6 * Math.cos(t), 2 * Math.sin(t)]),
    2e-3,
  );
  expectClose(
    found.momentum,
    found.time.map((t) => [-6 * Math.sin(t), 8 * Math.cos(t)]),
    3e-3,
  );
  expectClose(found.totalEnergy[0], 26 - 76 + 0.49 / 2 + 1 / (8 * 0.49) + 2 * 0.16 + 1 / (32 * 0.16), 1e-7);
  expect(found.warnings).toEqual([]);
});

test('a mixture of diabatic states follows the Rabi formula', async () => {
  const model = {
    coordinates: ['x'],
    mass: 1,
    potential: [
      [0, 0.5],
      [0.5, 0],
    ],
  };
  const request = {
    state: { basis: 'diabatic', weights: [0.8, 0.2] },
    timestep: 0.1,
    every: 0.3,
    until: { time: 1 },
    observe: ['diabaticPopulation'],
  };
  const { time, diabaticPopulation } = await exact(model, [0, 0, 1], request);
  expect(time).toEqual([0, 0.3, 0.6, 0.9, 1]);
  expectClose(
    diabaticPopulation,
    time.map((t) => [0.5 + 0.3 * Math.cos(t), 0.5 - 0.3 * Math.cos(t)]),
    1e-12,
  );
});

test("tunnelling through Eckart's barrier has its closed form", async () => {
  const [height, p0, width] = [2, 2, 2];
  const transmission = (k) =>
    1 / (1 + (Math.cosh((Math.PI / 2) * Math.sqrt(8 * height - 1)) / Math.sinh(Math.PI * k)) ** 2);
  let expected = 0;
  for (let z = -6; z < 6; z += 0.1)
    expected += (0.1 * transmission(p0 + z / (2 * width)) * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
  const model = { coordinates: ['x'], mass: 1, potential: [[`${height} * sech(x)^2`]] };
  const { transmitted, warnings } = await exact(model, [-16, p0, width], {
    timestep: 0.025,
    until: { outside: [[-15, 15]] },
  });
  expectClose(transmitted, expected, 2e-4);
  expect(warnings).toEqual([]);
});

const FREE = { name: 'free', mass: 100 };
const flat = () => ({ name: 'table', mass: 100, file: scratchFile('flat.csv', '-5,0\n0,0\n1,0\n5,0\n') });

test('a table need reach only as far as the box', async () => {
  const { transmitted, warnings } = await exact(flat(), [0, 10, 0.5], {
    timestep: 1,
    until: { outside: [[-5, 5]] },
  });
  expectClose(transmitted, 1, 1e-4);
  expect(warnings).toEqual([]);
});

test.each([
  [() => FREE, { range: [[-5, 5]] }, /reached the end of its grid along x/],
  [() => FREE, { range: [[-40, 40]], points: [256] }, /too coarse along x/],
  [() => FREE, { until: { outside: [[-4, 4]], time: 100 }, absorber: { width: 0.3 } }, /absorber along x/],
  [() => FREE, { until: { outside: [[-4, 4]], time: 30 } }, /had not left the box/],
  [() => ({ coordinates: ['x'], mass: 100, potential: [['x > 4']] }), {}, /smooth any step/],
  [
    () => ({ coordinates: ['x'], mass: 100, potential: [['20 * exp(-((x - 4.06) / 0.001)^2)']] }),
    {},
    /feature near x = 4.0/,
  ],
  [flat, {}, /where the model is undefined/],
  [() => ({ name: 'harmonic', mass: 100, omega: 0.5 }), {}, /energy drifted/],
])('a calculation that is not good enough says so: %#', async (model, request, message) => {
  const { warnings } = await exact(model(), [0, 10, 0.5], { timestep: 1, until: { time: 100 }, ...request });
  expect(warnings.join('\n')).toMatch(message);
});

test.each([
  [FREE, { range: [[-1, 1]] }, /must hold the packet/],
  [FREE, { range: [[-9, 9]], points: [100] }, /power of two/],
  [FREE, { points: [64] }, /needs method.range/],
  [FREE, { packet: { position: [0], momentum: [1e6], width: [1] } }, /would need a grid of/],
])('a faulty request is refused: %#', async (model, request, message) => {
  await expect(exact(model, [0, 10, 0.5], { timestep: 1, until: { time: 1 }, ...request })).rejects.toThrow(
    message,
  );
});

test('a signal stops a long propagation', async () => {
  await expect(
    exact('harmonic', [0, 0, 1], { timestep: 0.01, until: { time: 1e4 } }, AbortSignal.timeout(50)),
  ).rejects.toThrow(/timeout/);
});
