// Jobs that would run to a clean-looking wrong answer, and what they are told.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { prepareJob } from '#src/job/prepare.js';
import { figuresOf } from '#src/tasks/dynamics/report/figures.js';
import { summary } from '#src/tasks/dynamics/report/presenter.js';
import { scratchFolder } from '../support/cli.js';
import { PYRAZINE, written } from '../support/molecules.js';
import { runPoint } from '../support/physics.js';
import { sample } from '../support/sampling.js';

const BRIEF = {
  method: 'classical',
  timestep: 1,
  until: { time: 1 },
  trajectories: 1,
  observe: ['position'],
};
const warningsOf = async (job) => (await runPoint('cpu', { ...BRIEF, ...job })).warnings.join('\n');

describe('a saved chain', () => {
  const saved = async (job) => {
    const folder = scratchFolder();
    const brief = { temperature: '300 K', walkers: 16, warmup: 20, steps: 4 };
    await (await prepareJob({ task: 'sample', seed: 1, ...brief, ...job })).run({ backend: 'cpu', folder });
    return { chain: { file: join(folder, 'chain.h5') } };
  };
  const well = (mass, omega) => ({ name: 'harmonic', mass, omega });

  test('is known to be of another model, or at another temperature than the thermostat', async () => {
    const model = well(2000, 0.005);
    const initial = await saved({ model });
    expect(await warningsOf({ model, initial })).not.toMatch('equilibrium');
    expect(await warningsOf({ model: well(2000, 0.006), initial })).toMatch('drawn for another model');
    const thermostat = { name: 'langevin', temperature: '500 K', friction: 0.01 };
    expect(await warningsOf({ model, initial, method: { name: 'classical', thermostat } })).toMatch(
      'is at 300 K, and the thermostat at 500 K',
    );
  });

  test('may be of another state than the dynamics', async () => {
    const initial = await saved({ model: 'double-well', state: { adiabatic: 1 } });
    expect(await warningsOf({ model: 'double-well', method: 'fssh', initial })).not.toMatch('equilibrium');
  });

  test("of a polymer is known by its springs to be of another isotope's", async () => {
    const initial = await saved({ model: well(2000, 0.004), beads: 3 });
    const method = { name: 'rpmd', beads: 3, temperature: '300 K' };
    expect(await warningsOf({ model: well(2000, 0.004), method, initial })).not.toMatch('equilibrium');
    expect(await warningsOf({ model: well(8000, 0.002), method, initial })).toMatch('another model');
  });
});

describe('listed configurations', () => {
  const model = { name: 'free', dimensions: 3, mass: '1.008 u' };
  const from = (text, more, name = 'a.xyz') =>
    warningsOf({ model, initial: { configurations: { file: written(name, text) }, ...more } });

  test("are known to be of another isotope's", async () => {
    expect(await from('1\n\nH 0 0 0\n')).toBe('');
    expect(await from('1\n\nD 0 0 0\n')).toMatch('a mass of 2.014 u, and the model 1.008 u');
    const atoms = [{ atomic_number: 1, xyz_coordinates: [0, 0, 0], nuclear_mass: 3.016 }];
    expect(await from(JSON.stringify({ atoms }), {}, 'a.json')).toMatch('a mass of 3.016 u');
  });

  test('may have been cut, if they end in a number', async () => {
    expect(await from('1\n\nH 0 0 -0.4')).toMatch('a.xyz ends in a number with no line end');
    expect(await from('x0,x1,x2\n1,5,3.0590232050182', {}, 'a.csv')).toMatch('a.csv ends in a number');
  });

  test('do not lose their velocities without a word', async () => {
    const columns = (name) => `1\nProperties=species:S:1:pos:R:3:${name}:R:3\nH 0 0 0 1 1 1\n`;
    for (const name of ['momentum', 'vel', 'velocities'])
      await expect(from(columns(name))).rejects.toThrow(`the column ${name} is not read`);
    expect(await from(columns('momenta'), { boltzmann: { temperature: '300 K' } })).toMatch('replaces');
    expect(await from(columns('forces'))).toBe('');
    expect(await from('1\n\nH 0 0 0 1 1 1\n')).toMatch('columns after the positions');
  });

  test('that were recorded as XYZ keep their state, and are known to lack velocities', async () => {
    const recorded = '1\ntime_fs=0.5 state=0\nH 0 0 0\n';
    expect(await from(recorded)).toMatch('has no velocities');
    expect(await from(recorded, { boltzmann: { temperature: '300 K' } })).toBe('');
    await expect(from(recorded.replace('state=0', 'state=1'))).rejects.toThrow(/state/);
    expect(await from('1\nstate=1\nH 0 0 0\n')).toBe('');
  });
});

test.each(['state == 1', 'state = 1', 'state != 1'])('%s is told what to write', async (formula) => {
  const job = {
    model: 'tully1',
    method: 'fssh',
    initial: { position: 0 },
    observe: [{ name: 'a', formula }],
  };
  await expect(warningsOf(job)).rejects.toThrow('abs(state - 1) < 0.5');
});

test('keys of a sampler that do nothing are named', async () => {
  const job = {
    model: 'harmonic',
    temperature: '1 hartree',
    classical: [0],
    walkers: 4,
    warmup: 2,
    steps: 2,
  };
  const idle = async (more) =>
    (await sample('cpu', { ...job, ...more })).warnings.filter((text) => /does nothing/.test(text));
  const sampler = { name: 'metropolis', stepSize: 1, internalRatio: 0.5, targetAcceptance: 0.5 };
  expect((await idle({ sampler })).map((text) => text.split(' ')[0])).toEqual([
    'sampler.targetAcceptance',
    'classical',
    'sampler.internalRatio',
  ]);
  expect(await idle({ sampler: { ...sampler, tune: true }, sweep: { beads: [1, 2] } })).toEqual([]);
});

test('a conditional mean over one weighted trajectory has no error', async () => {
  const job = {
    ...BRIEF,
    model: 'tully1',
    method: 'mash',
    initial: { position: 0, width: 1 },
    trajectories: 4,
  };
  const { recorded } = await runPoint('cpu', { ...job, record: { trajectories: 4 } });
  const furthest = Math.max(...recorded.map(({ position }) => position[0][0]));
  const observe = [{ name: 'lone', formula: 'x', where: `start_x > ${furthest - 1e-9}` }];
  expect((await runPoint('cpu', { ...job, observe })).lone).toEqual({
    mean: expect.closeTo(furthest, 2),
    error: NaN,
  });
});

describe('the report', () => {
  const job = {
    ...BRIEF,
    model: 'harmonic',
    initial: { position: 1 },
    timestep: '0.001 fs',
    until: { time: '0.002 fs' },
  };

  test('has the times of a job in fs, names kT, and draws recorded trajectories', async () => {
    const more = { every: '0.0012 fs', observe: ['temperature'], record: { trajectories: 1 } };
    const result = await run({ ...job, ...more }, { backend: 'cpu' });
    expect(summary(result)).toMatch(/time \(fs\) +temperature \(kT\)\n +0 +0\n +0.001 [^]*trajectories.csv/);
    expect(result.warnings[0]).toMatch(/every \(0.0012 fs\) .* 0.001 fs apart/);
    const figures = figuresOf(result);
    expect(figures.map(({ xLabel }) => xLabel)).toEqual(Array(3).fill('Time (fs)'));
    expect(figures[1].samples[2]).toMatchObject({ x: expect.closeTo(0.002, 9), curve: 'Trajectory 0' });
  });

  test('has no table of bare times for a histogram', async () => {
    const observe = [{ name: 'place', formula: 'x', histogram: { from: 0, to: 2 } }];
    const text = summary(await run({ ...job, every: '0.001 fs', observe }, { backend: 'cpu' }));
    expect(text).toMatch(/^classical on harmonic\n\nBackend[^]*histograms.csv/);
  });
});

test('a sweep over the short form of a group keeps its values, and drops no key', async () => {
  const files = ['H', 'D'].map((atom) => written('a.xyz', `2\n\n${atom} 0 0 0\nH 0 0 1\n`));
  const model = { engine: 'xtb', molecule: files[0] };
  const job = { ...BRIEF, model, initial: {}, sweep: { 'model.molecule': files } };
  const { job: resolved } = await prepareJob(job);
  expect(resolved.sweep).toEqual(job.sweep);
  expect((await prepareJob(resolved)).job).toEqual(resolved);
  await expect(
    prepareJob({ ...job, model: { ...model, molecule: { file: files[0], charge: 1 } } }),
  ).rejects.toThrow('would drop model.molecule.charge');
  const sweep = { steps: ['converged', 10] };
  const prepared = await prepareJob({
    task: 'sample',
    model: 'harmonic',
    temperature: '1 K',
    walkers: 2,
    sweep,
  });
  expect((await prepareJob(prepared.job)).job.sweep).toEqual(sweep);
});

test('exact says that it ran on the CPU, and what it left out', async () => {
  const job = { ...BRIEF, model: 'tully1', initial: { position: 0, width: 1 } };
  const { warnings } = await run({ ...job, method: 'exact' }, { backend: 'webgpu' });
  expect(warnings).toEqual([expect.stringContaining('ran on the CPU')]);
  const observe = ['position', { name: 'square', formula: 'x^2' }];
  expect(await warningsOf({ ...job, method: ['fssh', 'exact'], observe })).toMatch(
    'exact cannot give square',
  );
});

test('a bath that is too large for lzbl in a shader is told the way out', async () => {
  const job = {
    ...BRIEF,
    model: { name: 'spin-boson', modes: 257 },
    method: 'lzbl',
    initial: { wigner: {} },
  };
  await expect(run(job, { backend: 'webgpu' })).rejects.toThrow('rescale: gradient-difference');
});

test('a sampler observes the bonds of a molecule', async () => {
  const observe = [{ bond: [0, 1] }, { name: 'twice', formula: '2 * bond(0, 1)' }];
  const job = { model: PYRAZINE, temperature: '1 K', observe, walkers: 2, warmup: 0, steps: 2 };
  const { bond_0_1: bond, twice } = (await sample('cpu', job)).observables;
  expect(bond.mean).toBeGreaterThan(1);
  expect(twice.mean).toBeCloseTo(2 * bond.mean, 9);
});

test('a Hessian may give its atoms by number', async () => {
  const H0 = [0, 1, 2].map((i) => [0, 1, 2].map((j) => Number(i === j)));
  const file = written(
    'h.json',
    JSON.stringify({ x0: [0, 0, 0], H0, mass: [3e4, 3e4, 3e4], atom_types: [8] }),
  );
  const { molecule } = await runPoint('cpu', { ...BRIEF, model: { name: 'hessian', file }, initial: {} });
  expect(molecule.symbols).toEqual(['O']);
});
