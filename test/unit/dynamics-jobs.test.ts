import { describe, expect, test } from 'vitest';
import { InputError, run } from '#src/index.js';
import { resolveJob } from '#src/tasks/dynamics/resolve.js';
import { figuresOf } from '#src/tasks/dynamics/report/figures.js';
import { files } from '#src/tasks/dynamics/report/presenter.js';
import { TULLY2_JOB } from '../support/models.js';

const PACKET = { position: -5, momentum: 20, width: 0.5 };
const FIELD = {
  formula: 'cos(t)',
  dipole: [
    [0, 1],
    [1, 0],
  ],
};

test.each([
  [
    { model: 'superexchange', method: 'mash' },
    'mash is defined for two states, and the model has 3. Use multistate-mash',
  ],
  [{ model: 'morse', method: 'lzbl' }, 'lzbl needs two states or more'],
  [{ field: { formula: 'cos(t)' } }, 'field.dipole: missing'],
  [
    {
      field: {
        ...FIELD,
        dipole: [
          [0, 1],
          [2, 0],
        ],
      },
    },
    'not symmetric',
  ],
  [{ field: { ...FIELD, dipole: [[1]] } }, 'a matrix of 2 by 2'],
  [{ field: { ...FIELD, formula: 'cos(x)' } }, 'field.formula'],
  [{ field: FIELD, method: 'mash' }, 'field needs fssh'],
  [{ method: { name: 'fssh', substeps: 4 } }, 'substeps needs the integrator exp or rk4'],
  [{ method: { name: 'fssh', representation: 'diabatic', rescale: 'coupling' } }, 'no derivative coupling'],
  [{ method: { name: 'fssh', decoherenceEnergy: 0.2 } }, 'needs decoherence: energy-based'],
  [{ method: { name: 'even-sampling', quadrature: 'simpson', nodes: 4 } }, 'odd number of nodes'],
  [{ method: { name: 'even-sampling', nodes: [100, 100] } }, 'too many leaves in a spawn tree'],
  [{ method: { name: 'classical', remove: 'rotation' } }, 'needs two atoms or more'],
  [
    { method: { name: 'classical', thermostat: { name: 'langevin', temperature: 300, friction: 1 } } },
    'a temperature with its unit',
  ],
  [{ method: { name: 'rpmd', beads: 4, temperature: '300 K' } }, 'Use the model adiabatic-state'],
  [{ method: 'mash', observe: ['amplitudePopulation'] }, 'whose amplitudes are populations'],
  [{ method: 'exact' }, 'exact needs a Gaussian packet'],
  [{ method: 'exact', initial: PACKET, observe: ['hops'] }, 'hops needs a trajectory method'],
  [{ method: 'exact', initial: PACKET, record: { trajectories: 1 } }, 'record needs a trajectory method'],
  [{ method: 'exact', model: 'pyrazine' }, 'one or two coordinates, and the model has 4'],
  [{ method: ['fssh', 'fssh'] }, 'fssh is listed twice'],
  [{ method: ['ehrenfest', 'spin-mapping'], observe: ['hops', 'position'] }, 'hops needs a hopping method'],
  [
    {
      model: { name: 'diatomic', bond: 'morse', masses: [1, 1] },
      method: 'classical',
      cell: { vectors: [[6]] },
    },
    'not periodic',
  ],
  [{ constraints: ['x'] }, 'leave no motion'],
  [{ initial: { ...PACKET, wigner: {} } }, 'give width or wigner, not both'],
  [{ initial: { position: 0, wigner: {} } }, 'give a frequency'],
  [{ initial: { position: 0, state: { diabatic: [0.5, 0.6] } } }, 'add up to 1.1'],
  [{ initial: { position: 0, state: { diabatic: 0, adiabatic: 0 } } }, 'not both'],
  [{ initial: { sample: { temperature: '1 K', walker: 3 } } }, 'initial.sample'],
  [{ initial: { diatomic: { v: 0, J: 1 } }, model: 'morse' }, 'has no rotation'],
  [{ observe: ['quantumNumbers'] }, 'needs initial.diatomic'],
  [{ observe: [{ name: 'position', formula: 'x' }] }, 'a name that results do not use already'],
  [{ observe: [{ name: 'a', formula: 'p_y' }] }, 'observe[0].formula'],
  [{ observe: [{ name: 'scattering', coordinate: 'z' }] }, 'unknown coordinate "z"'],
  [{ record: { trajectories: [100] } }, "the job's are 0 to 99"],
])('%j is refused', async (change, message) => {
  const error = await run({ ...TULLY2_JOB, ...change }).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test.each([
  { method: { name: 'fssh', integrator: 'rk4', decoherence: 'energy-based' }, field: FIELD },
  {
    method: ['mash', { name: 'even-sampling', nodes: 3 }, 'exact'],
    initial: PACKET,
    sweep: { timestep: [1, 2] },
  },
  { method: 'even-sampling', sweep: { 'method.nodes': [3, 5] } },
  {
    model: 'harmonic',
    method: { name: 'classical', thermostat: { name: 'nose-hoover', temperature: '300 K' } },
    initial: { boltzmann: { temperature: '1 K' } },
    sweep: { 'initial.boltzmann.temperature': { from: '100 K', to: '300 K', step: '100 K' } },
  },
])('the resolved form of %j resolves to itself', (change) => {
  const { job } = resolveJob({ ...TULLY2_JOB, ...change });
  expect(resolveJob(JSON.parse(JSON.stringify(job))).job).toEqual(job);
});

test('a formula may name a coordinate that cancels', async () => {
  const { points } = await run(
    {
      model: 'free',
      method: 'classical',
      initial: { position: 3, momentum: 2 },
      timestep: 1,
      until: { time: 1 },
      trajectories: 1,
      observe: [{ name: 'a', formula: '0 * x + p_x * v_x^0' }],
    },
    { backend: 'cpu' },
  );
  expect(points[0].observables.a.mean).toBe(2);
});

describe('a job of several methods', async () => {
  const result = await run(
    {
      model: 'tully1',
      method: ['fssh', { name: 'fssh', frustrated: 'reverse' }, 'ehrenfest', 'exact'],
      initial: PACKET,
      timestep: 5,
      until: { time: 1000 },
      every: 500,
      trajectories: 20,
      observe: [
        'adiabaticPopulation',
        'hops',
        'totalEnergy',
        { name: 'place', formula: 'x', histogram: { from: -10, to: 10, bins: 4 } },
      ],
      record: { trajectories: 2 },
      seed: 1,
    },
    { backend: 'cpu' },
  );

  test('names each point, and gives each the observables that it can have', () => {
    expect(result.points.map(({ at, observables }) => [at.method, Object.keys(observables).length])).toEqual([
      ['fssh (frustrated: keep)', 4],
      ['fssh (frustrated: reverse)', 4],
      ['ehrenfest', 3],
      ['exact', 2],
    ]);
  });

  test('draws them together', () => {
    const { samples } = figuresOf(result).find(({ caption }) => caption === 'Adiabatic population, state 1');
    expect(new Set(samples.map(({ curve }) => curve)).size).toBe(4);
  });

  test('writes its histograms and recorded trajectories', async () => {
    const written = await files(result);
    const lines = (name) => written[name].trimEnd().split('\n');
    expect(lines('histograms.csv')).toHaveLength(1 + 3 * 3 * 4);
    expect(lines('series.csv')[0]).toContain('totalEnergy,totalEnergy_error,totalEnergy_spread');
    expect(lines('trajectories.csv')).toHaveLength(1 + 3 * 2 * 3);
    expect(lines('trajectories.csv')[0]).toMatch(
      /^method,trajectory,time,position_0,.*amplitudes_1_im,activeState$/,
    );
    expect(lines('events.csv')).toHaveLength(
      1 + result.points.flatMap(({ recorded = [] }) => recorded.flatMap(({ events = [] }) => events)).length,
    );
    expect(Buffer.from(written['trajectories.h5']).toString('latin1', 1, 4)).toBe('HDF');
  });
});

test('a cell that the model does not have is a warning', () => {
  const [{ plan }] = resolveJob({ ...TULLY2_JOB, cell: { vectors: [[10]] } }).points;
  expect(plan.warnings).toEqual([
    expect.stringContaining('changes when an atom is moved by cell.vectors[0]'),
  ]);
});
