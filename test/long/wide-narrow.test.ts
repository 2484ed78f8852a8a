// A job that fits both shapes of row has the same answer on each. Narrow rows run on the reference here.
import { describe, expect, test } from 'vitest';
import { square, times } from '#src/numerics/numbers.js';
import { THREE_WELLS } from '../support/models.js';
import { written } from '../support/molecules.js';
import { BACKENDS, expectEstimate, runPoint } from '../support/physics.js';
import { randomTemplate } from '../support/templates.js';
import { expectWithin, onNarrowRows, onWideRows, roundingOn } from '../wide/support.js';

const sharedNames = (wide, narrow) =>
  Object.keys(wide.observables).filter((name) => name in narrow.observables);

/** The means of a few rows, which agree only if every row does. */
async function expectSameRows(backend, job, scales = {}) {
  const [wide, narrow] = [
    await runPoint(backend, await onWideRows(job)),
    await runPoint('cpu', await onNarrowRows(job), { threads: 1 }),
  ];
  expect(wide.trajectories).toEqual(narrow.trajectories);
  expect(wide.steps).toBe(narrow.steps);
  for (const name of sharedNames(wide, narrow))
    expectWithin(wide[name].mean, narrow[name].mean, (scales[name] ?? 1) * roundingOn(backend), name);
  return wide;
}

/** Both are estimates, with independent errors at worst. */
async function expectSameEnsemble(backend, job) {
  const [wide, narrow] = [
    await runPoint(backend, await onWideRows(job)),
    await runPoint('cpu', await onNarrowRows(job)),
  ];
  for (const name of sharedNames(wide, narrow)) {
    const errors = [narrow[name].error].flat(2);
    const error = [wide[name].error].flat(2).map((own, k) => Math.hypot(own, errors[k]));
    expectEstimate({ mean: wide[name].mean, error }, narrow[name].mean, 1e-3, name);
  }
}

describe.each(BACKENDS)('%s', (backend) => {
  test.each([
    ['ehrenfest', 'ehrenfest'],
    ['spin mapping', 'spin-mapping'],
    [
      'Langevin dynamics',
      { name: 'classical', thermostat: { name: 'langevin', temperature: '500 K', friction: 1e-3 } },
    ],
  ])('%s on a template of 18 states and 21 modes is the same row by row', (_, method) =>
    expectSameRows(
      backend,
      {
        model: { file: randomTemplate({ counts: [18], modes: 21 }).file },
        method,
        // A narrow row draws its active state in the order of its eigensolver.
        initial: { wigner: { temperature: '300 K' }, state: { [method.name ? 'adiabatic' : 'diabatic']: 5 } },
        timestep: 20,
        until: { time: 600 },
        every: 200,
        trajectories: 3,
        observe: [
          'position',
          'momentum',
          'velocity',
          'kineticEnergy',
          'totalEnergy',
          'temperature',
          'adiabaticPopulation',
          'diabaticDensityMatrix',
        ],
      },
      { velocity: 0.01, kineticEnergy: 0.01, totalEnergy: 0.01, temperature: 0.001 },
    ),
  );

  test('a Hessian with a Wigner start is the same row by row', () => {
    const H0 = square(21, (i, j) => (i === j ? 0.5 + 0.01 * i : 0.02 * Math.cos(i * j)));
    const file = written(
      'hessian.json',
      JSON.stringify({ x0: times(21, Math.sin), E0: -76, H0, mass: times(21, (k) => 2000 + 500 * k) }),
    );
    return expectSameRows(
      backend,
      {
        model: { name: 'hessian', file },
        method: 'classical',
        initial: { wigner: { temperature: '1000 K' } },
        timestep: 10,
        until: { time: 400 },
        every: 200,
        trajectories: 3,
        observe: ['position', 'momentum', 'kineticEnergy', 'potentialEnergy'],
      },
      { kineticEnergy: 0.01, potentialEnergy: 0.01 },
    );
  });

  test("listed starts, bounds, a stopping rule and a job's formulas are the same row by row", async () => {
    const file = written(
      'starts.csv',
      'x,y,p_x,p_y\n-1,0.1,25,3\n-0.5,0,-30,1\n0.2,-0.2,1,60\n0,0.1,0.5,0\n',
    );
    const { trajectories, steps } = await expectSameRows(backend, {
      model: THREE_WELLS,
      method: 'ehrenfest',
      initial: { configurations: { file }, state: { diabatic: [0.5, 0.2, 0.3] } },
      timestep: 4,
      until: {
        outside: [
          [-1.5, 1],
          [null, null],
        ],
        when: 'y - start_y > 0.5',
        maxSteps: 60,
      },
      trajectories: 8,
      observe: [
        'scattering',
        {
          name: 'work',
          formula: 'v_x * p_x + t * 1e-3 + 10 * totalEnergy - potentialEnergy',
          where: 'x > 0',
        },
        { name: 'spread', formula: 'x', histogram: { from: -2, to: 2, bins: 4 } },
      ],
    });
    expect([trajectories.finished, trajectories.unfinished]).toEqual([6, 2]);
    expect(steps).toBeLessThan(8 * 60);
  });

  test.each(['fssh', 'multistate-mash'])('%s gives the same ensemble on three wells', (method) =>
    expectSameEnsemble(backend, {
      model: THREE_WELLS,
      method,
      initial: {
        position: [-1, 0.1],
        momentum: [12, 3],
        boltzmann: { temperature: '1000 K' },
        state: { diabatic: 0 },
      },
      timestep: 4,
      until: { time: 400 },
      every: 200,
      trajectories: 4096,
      observe: ['adiabaticPopulation', 'diabaticPopulation', 'hops', 'frustratedHops', 'momentum'],
    }),
  );
});
