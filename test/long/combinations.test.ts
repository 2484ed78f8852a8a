// Features that other tests cover singly, run together.
import { expect, test } from 'vitest';
import { run } from '#src/index.js';
import { prepareJob } from '#src/job/prepare.js';
import { writeMolecule, writeSeededModel } from '../support/ani.js';
import { scratchFolder } from '../support/cli.js';
import { written } from '../support/molecules.js';
import { BACKENDS, expectClose, referenceCases, runPoint } from '../support/physics.js';
import { knownDensity } from '../support/sampling.js';

test.each(BACKENDS)(
  '%s: a diatomic on a tabulated curve starts at its level, with or without Langer',
  async (backend) => {
    const [{ morse, masses, levels }] = referenceCases('ebk');
    const { v, J, energy, energyLanger } = levels[4];
    const rows = Array.from({ length: 600 }, (_, n) => 0.4 + n / 50).map(
      (r) => `${r},${morse.De * (1 - Math.exp(-morse.a * (r - morse.x0))) ** 2}\n`,
    );
    const model = {
      name: 'diatomic',
      bond: { name: 'table', file: written('bond.csv', rows.join('')) },
      masses,
    };
    for (const langer of [false, true]) {
      const { totalEnergy } = await runPoint(backend, {
        model,
        initial: { diatomic: { v, J, langer, energy: 0.03 } },
        ...{
          method: 'classical',
          timestep: 1e-3,
          until: { time: 1e-3 },
          trajectories: 16,
          observe: ['totalEnergy'],
        },
      });
      // Langer's term, 1 / 8μr², is about 6e-5 hartree.
      expectClose(totalEnergy.mean, 0.03 + (langer ? energyLanger : energy), 2e-6);
    }
  },
);

test('on a network, a diatomic is optimised, and has the frequency of its curvature', async () => {
  const folder = scratchFolder();
  const ani = writeSeededModel(folder, 'pair', { widths: { H: [9, 5] }, activation: 'Tanh' }).file;
  const model = {
    ani,
    molecule: writeMolecule(
      folder,
      ['H', 'H'],
      [
        [0, 0, 0],
        [0, 0, 1.3],
      ],
    ),
  };
  const pointOf = async (job) => (await run({ model, ...job }, { backend: 'cpu' })).points[0];
  const { position, converged, energy } = await pointOf({ task: 'optimise' });
  expect(converged).toBe(true);
  const energyAt = async (shift) =>
    (await pointOf({ task: 'frequencies', optimise: false, position: position.with(5, position[5] + shift) }))
      .energy;
  const curvature = ((await energyAt(0.01)) + (await energyAt(-0.01)) - 2 * energy) / 0.01 ** 2;
  const { frequencies } = await pointOf({ task: 'frequencies' });
  expect(curvature).toBeGreaterThan(0);
  // Both are differences, with errors of the order of the step squared.
  expectClose(
    frequencies.map((omega) => (omega ** 2 * 1837.15) / 2 / curvature),
    [1],
    1e-3,
  );
});

test.each(BACKENDS)(
  '%s: hmc with tempering resumes exactly, in the warm-up and after it',
  async (backend) => {
    const chain = {
      sampler: 'hmc',
      tempering: { replicas: 2, hottest: 4 },
      walkers: 16,
      warmup: 20,
      steps: 30,
    };
    const prepared = await prepareJob({ task: 'sample', ...knownDensity(), ...chain, seed: 1 });
    const saved = [];
    const save = async (snapshot) => void saved.push(structuredClone(snapshot));
    const { points } = await prepared.run({ backend, checkpoints: { isDue: () => true, save } });
    for (const resumed of [saved[5], saved.at(-4)]) {
      const again = await prepared.run({
        backend,
        checkpoints: { resumed, isDue: () => false, async save() {} },
      });
      expect(again.points).toEqual(points);
    }
  },
);
