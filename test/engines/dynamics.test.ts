// A built-in model that is served as an engine must give the built-in model's trajectories.
import { describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { served } from '../support/engines.js';
import { expectClose, runPoint } from '../support/physics.js';

const PASS = {
  initial: { position: -4, momentum: 30 },
  timestep: 8,
  until: { time: 560 },
  trajectories: 6,
  record: { trajectories: 6, every: 560 },
};

async function endsOf(model, job) {
  const { recorded } = await runPoint('cpu', { ...PASS, ...job, model }, { threads: 1 });
  return recorded.map(({ position, momentum, amplitudes, events = [], status }) => ({
    nuclei: [position.at(-1), momentum.at(-1)],
    populations: amplitudes?.at(-1).map(([re, im]) => re * re + im * im) ?? [],
    hops: [status, ...events.map(({ time, from, to, accepted }) => [time, from, to, accepted])],
  }));
}

async function expectSame(name, model, job, tolerance) {
  const [own, provided] = [await endsOf(name, job), await endsOf(model, job)];
  expect(provided.map(({ hops }) => hops)).toEqual(own.map(({ hops }) => hops));
  for (const key of ['nuclei', 'populations'])
    expectClose(
      provided.map((end) => end[key]),
      own.map((end) => end[key]),
      tolerance,
      key,
    );
  return own;
}

const TULLY2 = {
  states: 2,
  coordinates: ['x'],
  mass: 2000,
  engine: {
    gives: ['diabatic'],
    evaluateBatch: (requests) =>
      requests.map(({ position: [x] }) => {
        const [well, c] = [0.1 * Math.exp(-0.28 * x * x), 0.015 * Math.exp(-0.06 * x * x)];
        return {
          diabatic: {
            matrix: [0, c, c, 0.05 - well],
            gradients: [0, -0.12 * x * c, -0.12 * x * c, 0.56 * x * well],
          },
        };
      }),
  },
};

test.each(['fssh', 'afssh', 'mash', 'spin-mapping', { name: 'fssh', representation: 'diabatic' }])(
  'a diabatic engine repeats the trajectories of %j',
  async (method) => {
    await expectSame('tully2', TULLY2, { method }, 1e-9);
  },
);

describe.each(['tully2', 'superexchange'])('%s, with arbitrary signs', (name) => {
  test.each(['fssh', 'ehrenfest'])('overlaps and couplings repeat the trajectories of %s', async (method) => {
    await expectSame(name, await served(name, ['overlaps', 'couplings']), { method }, 1e-8);
  });

  // The coupling of tully2 changes sign at x = 0. That of superexchange has a peak 0.15 wide, which takes 10 to cross.
  test('couplings alone converge on the same populations as the step squared', async () => {
    const errors = [];
    for (const timestep of [4, 2]) {
      const job = { method: 'ehrenfest', timestep, trajectories: 1, record: { trajectories: 1, every: 560 } };
      const [[own], [provided]] = [
        await endsOf(name, job),
        await endsOf(await served(name, ['couplings']), job),
      ];
      errors.push(Math.hypot(...own.populations.map((share, i) => share - provided.populations[i])));
    }
    expect(errors[0]).toBeLessThan(0.01);
    expectClose(errors[0] / errors[1], 4, 0.3);
  });
});

test('a coupling keeps its sign down a flank so steep that a line would overshoot zero', async () => {
  const coupling = '0.001 * (exp(-4 * (x + 2)^2) - exp(-4 * (x - 2)^2))';
  const name = {
    coordinates: ['x'],
    mass: 2000,
    potential: [
      [0, coupling],
      [coupling, 0.02],
    ],
  };
  // Each of the two peaks moves a share of 0.005, and a wrong sign between them would turn their interference round.
  await expectSame(
    name,
    await served(name, ['couplings']),
    { method: 'ehrenfest', trajectories: 1, record: { trajectories: 1 } },
    1e-3,
  );
});

test('overlaps follow a state through a crossing that has no coupling', async () => {
  const name = {
    coordinates: ['x'],
    mass: 2000,
    potential: [
      ['0.01 * x', 0],
      [0, '-0.01 * x'],
    ],
  };
  const job = { method: { name: 'fssh', rescale: 'velocity' } };
  const ends = await expectSame(name, await served(name, ['overlaps']), job, 1e-9);
  expectClose(ends[0].populations, [0, 1], 1e-12);
});

test('lzbl on energies alone costs one evaluation a step, and recording costs none', async () => {
  const requests = [];
  const job = { method: 'lzbl' };
  const own = await expectSame('tully2', await served('tully2', [], requests), job, 1e-9);
  const hops = own.flatMap(({ hops }) => hops.slice(1)).length;
  expect(hops).toBeGreaterThan(0);
  expect(requests.every(({ gradients, wanted }) => gradients.length === 1 && wanted.length === 0)).toBe(true);
  // A hop wastes the look ahead, and needs the new state's gradient.
  expect(requests.length).toBe(6 * (560 / 8 + 1) + 2 * hops);
});

test('no more evaluations run at once than there are threads, and one that throws fails alone', async () => {
  let [running, most] = [0, 0];
  async function evaluate({ position: [x], trajectory }) {
    most = Math.max(most, ++running);
    await new Promise((resolve) => setImmediate(resolve));
    running--;
    if (trajectory === 2 && x > 0) throw new Error('no convergence');
    return { energies: [0], gradients: [[0]] };
  }
  const job = {
    model: { engine: { evaluate }, coordinates: ['x'], mass: 1 },
    method: 'classical',
    trajectories: 8,
  };
  const start = {
    initial: { position: -1.5, momentum: 1 },
    timestep: 1,
    until: { time: 3 },
    observe: ['position'],
  };
  const { trajectories, warnings, position } = await runPoint('auto', { ...job, ...start }, { threads: 3 });
  expect([most, trajectories.finished, trajectories.failed, position.mean]).toEqual([3, 7, 1, [1.5]]);
  expect(warnings[0]).toBe('trajectory 2 failed: no convergence');
});

test('a drift is not hidden by the size of a total energy', async () => {
  const evaluate = ({ position: [x] }) => ({ energies: [-1000 + 0.01 * x * x], gradients: [[0.01 * x]] });
  const model = { engine: { evaluate }, coordinates: ['x'], mass: 2000 };
  const job = {
    model,
    method: 'classical',
    initial: { position: 1 },
    timestep: 10,
    until: { time: 500 },
    trajectories: 1,
  };
  expect((await runPoint('auto', job)).warnings.join()).toMatch(/total energy drifts/);
});

test('a surface has continuous couplings, whatever signs the engine gives', async () => {
  const job = { task: 'surface', along: { from: -2, to: -0.5, points: 12 } };
  const own = (await run({ ...job, model: 'superexchange' })).points;
  const { points } = await run({ ...job, model: await served('superexchange', ['couplings']) });
  const signs = [0, 1, 2].map((j) =>
    j === 0 ? 1 : Math.sign(points[0].couplings[0][j] * own[0].couplings[0][j]),
  );
  points.forEach(({ energies, forces, couplings }, n) => {
    const aligned = couplings.map((row, i) => row.map(([d], j) => d * signs[i] * signs[j]));
    expectClose([energies, forces, aligned], [own[n].energies, own[n].forces, own[n].couplings], 1e-10);
  });
});

test.each([
  [[], { method: 'fssh' }, /fssh needs couplings .* Use lzbl or classical/],
  [
    [],
    { method: { name: 'lzbl', rescale: 'coupling' } },
    /method.rescale: this model gives no coupling vectors/,
  ],
  [['overlaps'], { method: 'ehrenfest' }, /gives only overlaps/],
  [['couplings'], { method: 'fssh', observe: ['diabaticPopulation'] }, /needs a diabatic basis/],
  [['couplings'], { method: 'fssh', observe: ['adiabaticDensityMatrix'] }, /same signs/],
  [
    ['couplings'],
    { method: 'fssh', initial: { position: 0, state: { diabatic: 0 } } },
    /a diabatic start needs/,
  ],
  [['couplings'], { method: 'exact', record: undefined }, /exact needs a model that is written as formulas/],
])('an engine that gives %j is refused %j before any evaluation', async (gives, job, message) => {
  const requests = [];
  await expect(run({ ...PASS, ...job, model: await served('tully1', gives, requests) })).rejects.toThrow(
    message,
  );
  expect(requests).toEqual([]);
});
