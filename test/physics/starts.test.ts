import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { BACKENDS, expectClose, expectEstimate, rounding, runPoint, sampleSize } from '../support/physics.js';

const folder = mkdtempSync(join(tmpdir(), 'hopswarm-starts-'));
afterAll(() => rmSync(folder, { recursive: true }));

const [MASS, OMEGA] = [3, 0.7];

/** Frame 0 is the start itself. */
const FIRST_STEP = { method: 'classical', timestep: 0.01, until: { time: 0.01 }, every: 0.01 };

const MOMENTS = [
  'position',
  'momentum',
  'totalEnergy',
  { name: 'xx', formula: '(x - 1)^2' },
  { name: 'pp', formula: 'p_x^2' },
  { name: 'xp', formula: '(x - 1) * p_x' },
];

function atStart({ mean, error }) {
  return { mean: mean[0], error: error[0] };
}

describe.each(BACKENDS)('%s', (backend) => {
  const trajectories = sampleSize(backend, 200_000);
  const inWell = (initial) =>
    runPoint(backend, {
      ...FIRST_STEP,
      model: { name: 'harmonic', mass: MASS, omega: OMEGA, equilibrium: 1 },
      initial,
      trajectories,
      observe: MOMENTS,
    });

  test('a packet has the spreads of its Wigner function', async () => {
    const point = await inWell({ position: 1, momentum: 2, width: 0.25 });
    const expected = { position: 1, momentum: 2, xx: 0.25 ** 2, pp: 4 + 1 / (2 * 0.25) ** 2, xp: 0 };
    for (const [name, value] of Object.entries(expected))
      expectEstimate(atStart(point[name]), value, 0, name);
  });

  test.each([0, 0.2, 50])(
    'a harmonic Wigner start at kT = %s has the energy (ω/2) coth(ω/2kT)',
    async (kT) => {
      const point = await inWell({ wigner: { temperature: `${kT} hartree` } });
      const energy = OMEGA / 2 / Math.tanh(OMEGA / (2 * kT));
      const expected = {
        position: 1,
        totalEnergy: energy,
        xx: energy / (MASS * OMEGA ** 2),
        pp: MASS * energy,
      };
      for (const [name, value] of Object.entries(expected))
        expectEstimate(atStart(point[name]), value, 0, name);
      // The energy is exponential, so its spread is its mean, with a relative error of √(2/N).
      expectClose(point.totalEnergy.spread[0] / energy, 1, 4 * Math.sqrt(2 / trajectories));
    },
  );

  test('a Boltzmann start fills the well, or keeps a position that is given', async () => {
    const boltzmann = { temperature: '0.4 hartree' };
    expectEstimate(atStart((await inWell({ boltzmann })).totalEnergy), 0.4);
    const fixed = await inWell({ boltzmann, position: 3, momentum: 1 });
    expect(fixed.xx.mean[0]).toBe(4);
    expectEstimate(atStart(fixed.pp), 1 + MASS * 0.4);
  });

  test('normal modes give each its zero-point energy, and a free molecule no motion', async () => {
    // Two masses on a spring, in one dimension: ω² = k / μ.
    const file = join(folder, 'spring.json');
    const hessian = [
      [2, -2],
      [-2, 2],
    ];
    writeFileSync(file, JSON.stringify({ x0: [0, 1], E0: 0, H0: hessian, mass: [1, 3] }));
    const point = await runPoint(backend, {
      ...FIRST_STEP,
      model: { name: 'hessian', file },
      initial: { wigner: { temperature: '0 K' } },
      trajectories,
      observe: ['kineticEnergy', 'potentialEnergy', 'momentum'],
    });
    for (const name of ['kineticEnergy', 'potentialEnergy'])
      expectEstimate(atStart(point[name]), Math.sqrt(2 / 0.75) / 4);
    expectClose(point.momentum.mean[0][0] + point.momentum.mean[0][1], 0, rounding(backend));
  });

  test('configurations are taken in turn, with their own momenta', async () => {
    const file = join(folder, 'starts.csv');
    writeFileSync(file, '\ufeffv_x;x\r\n1,5;2\r\n-1;4\r\n0;9\r\n');
    const job = {
      ...FIRST_STEP,
      model: { name: 'harmonic', mass: 2 },
      initial: { configurations: { file } },
      observe: ['position', { name: 'xp', formula: 'x * p_x' }],
    };
    const two = await runPoint(backend, { ...job, trajectories: 2 });
    expectClose([two.position.mean[0], two.xp.mean[0]], [3, (2 * 3 - 4 * 2) / 2], 1e-6);
    expect(two.warnings).toEqual([expect.stringContaining('only the first 2 of the 3')]);
    const many = await runPoint(backend, { ...job, trajectories: 600 });
    expectClose(many.position.mean[0], 5, 1e-6);
    expect(many.warnings).toEqual([expect.stringContaining('600 trajectories share 3 configurations')]);
  });

  test.each(['fssh', 'ehrenfest'])('%s starts pure or mixed in either basis', async (method) => {
    const start = async (state, position) => {
      const observe = ['adiabaticPopulation', 'diabaticPopulation'];
      const point = await runPoint(backend, {
        ...FIRST_STEP,
        model: 'double-well',
        method,
        initial: { position, state },
        trajectories,
        observe,
      });
      return observe.map((name) => atStart(point[name]));
    };
    // The lower state has this share of diabatic state 0, from V = √2 x σz + σx / 2.
    const share = (x) => (1 - (Math.SQRT2 * x) / Math.hypot(Math.SQRT2 * x, 0.5)) / 2;
    for (const [x, first] of [
      [0, 1],
      [0.3, 1],
      [0.3, 0.2],
    ]) {
      const mixed = first * share(x) + (1 - first) * (1 - share(x));
      const [given, other] = [
        [first, 1 - first],
        [mixed, 1 - mixed],
      ];
      const [fromDiabatic, fromAdiabatic] = [
        await start({ diabatic: given }, x),
        await start({ adiabatic: given }, x),
      ];
      for (const estimate of [fromDiabatic[1], fromAdiabatic[0]]) expectEstimate(estimate, given, 1e-6);
      for (const estimate of [fromDiabatic[0], fromAdiabatic[1]]) expectEstimate(estimate, other, 1e-6);
    }
  });
});
