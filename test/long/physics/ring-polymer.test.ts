import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { hopswarm } from '../../support/cli.js';
import { BACKENDS, expectClose, expectEstimate, runPoint, sampleSize } from '../../support/physics.js';

const folder = mkdtempSync(join(tmpdir(), 'hopswarm-ring-'));
afterAll(() => rmSync(folder, { recursive: true }));

const WELL = { name: 'harmonic', mass: 1, omega: 1 };
const RING = { beads: 4, temperature: '0.125 hartree' };
const WALKERS = { walkers: 256, warmup: 300, steps: 600 };

/** ⟨x²⟩ of four beads at β = 8, which is also their energy. */
const ENERGY = 0.3541667;

describe.each(BACKENDS)('%s', (backend) => {
  test('rpmd from a sampler gives the Kubo correlation of a harmonic well, and conserves its energy', async () => {
    const point = await runPoint(backend, {
      model: WELL,
      method: { name: 'rpmd', ...RING },
      initial: { sample: WALKERS },
      timestep: 0.02,
      until: { time: 3 },
      every: 1,
      trajectories: sampleSize(backend, 25_000),
      observe: [
        { name: 'kubo', formula: 'start_x * x' },
        'kineticEnergy',
        'potentialEnergy',
        'temperature',
        'extendedEnergy',
      ],
    });
    expectEstimate(
      point.kubo,
      point.time.map((t) => 0.125 * Math.cos(t)),
    );
    for (const name of ['kineticEnergy', 'potentialEnergy'])
      expectEstimate(
        point[name],
        point.time.map(() => ENERGY / 2),
        0,
        name,
      );
    expectEstimate(
      point.temperature,
      point.time.map(() => 0.125),
    );
    expectClose(point.extendedEnergy.mean.at(-1), point.extendedEnergy.mean[0], 1e-5);
  });

  test('trpmd brings a free ring to equilibrium, and leaves its centroid alone unless it has friction', async () => {
    const job = {
      model: WELL,
      initial: { position: 1 },
      timestep: 0.1,
      until: { time: 20 },
      trajectories: sampleSize(backend, 25_000),
      observe: ['position', 'totalEnergy'],
    };
    const free = await runPoint(backend, { ...job, method: { name: 'trpmd', ...RING } });
    // Verlet's phase runs ahead by (ω dt)² / 24.
    expectClose(free.position.mean, Math.cos(20 * (1 + 0.01 / 24)), 1e-4);
    expectEstimate(
      (await runPoint(backend, { ...job, method: { name: 'trpmd', ...RING, friction: 1 } })).totalEnergy,
      ENERGY,
    );
  });
});

test('dynamics starts from a saved chain, and refuses one of other beads or another temperature', async () => {
  const [path, out] = [join(folder, 'sample.json'), join(folder, 'out')];
  writeFileSync(path, JSON.stringify({ task: 'sample', model: WELL, ...RING, ...WALKERS, seed: 1 }));
  expect(hopswarm(['run', path, '--out', out, '--backend', 'cpu']).status).toBe(0);
  const job = {
    model: WELL,
    initial: { chain: { file: join(out, 'chain.h5') } },
    timestep: 0.1,
    until: { time: 0.1 },
    trajectories: 1000,
    observe: ['totalEnergy'],
  };
  expectEstimate((await runPoint('cpu', { ...job, method: { name: 'rpmd', ...RING } })).totalEnergy, ENERGY);
  await expect(run({ ...job, method: 'classical' })).rejects.toThrow('4 beads, and the job 1 and 1');
  await expect(run({ ...job, method: { name: 'rpmd', ...RING, temperature: '1 hartree' } })).rejects.toThrow(
    "but the method's is 1",
  );
});

test('classical trajectories from a sampler are canonical', async () => {
  const initial = { sample: { temperature: '0.4 hartree', ...WALKERS } };
  const job = {
    model: WELL,
    method: 'classical',
    initial,
    timestep: 0.1,
    until: { time: 1 },
    trajectories: 2000,
    observe: ['totalEnergy'],
  };
  expectEstimate((await runPoint('cpu', job)).totalEnergy, 0.4);
});
