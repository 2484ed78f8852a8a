// A method outside its range gives the right answer, or says that it cannot.
import { describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { DALTON, WAVENUMBERS_PER_HARTREE } from '#src/numerics/constants.js';
import { mean, square } from '#src/numerics/numbers.js';
import { scratchFolder } from '../support/cli.js';
import { written } from '../support/molecules.js';
import { BACKENDS, expectClose, expectEstimate, runPoint } from '../support/physics.js';
import { sample, SAMPLERS } from '../support/sampling.js';

const KT = 0.001;
const temperature = `${KT} hartree`;
const [SOFT, STIFF] = [20, 3000].map((wavenumber) => wavenumber / WAVENUMBERS_PER_HARTREE);

/** Of C–H along z. Mode 4 is soft and moves H across the bond, and mode 6 moves it along. */
function template(blocks) {
  const folder = scratchFolder();
  const identity = square(6, (i, j) => Number(i === j)).map((row) => row.join(' '));
  const geometry = 'Geometry\nC 6.0 0.0 0.0 0.0 12.0\nH 1.0 0.0 0.0 2.0 1.0';
  written(
    'V0.txt',
    [geometry, 'Frequencies', `0 0 0 ${SOFT} 0 ${STIFF}`, 'Mass-weighted normal modes', ...identity, ''].join(
      '\n',
    ),
    folder,
  );
  return written('LVC.template', `V0.txt\n0 2\n${blocks.replaceAll('; ', '\n')}\n`, folder);
}

const EVEN = 'epsilon; 1; 2 2 0.1; kappa; 0; lambda; 0';
const BRIEF = { method: 'classical', timestep: 1e-3, until: { time: 1e-3 }, trajectories: 1 };

/** Three atoms joined by springs of length 2. */
const TRIANGLE = {
  coordinates: [0, 1, 2].flatMap((atom) => ['x', 'y', 'z'].map((axis) => axis + atom)),
  mass: 2000,
  potential: [
    [
      [
        [0, 1],
        [1, 2],
        [0, 2],
      ]
        .map(([a, b]) => `0.1 * (sqrt((x${a} - x${b})^2 + (y${a} - y${b})^2 + (z${a} - z${b})^2) - 2)^2`)
        .join(' + '),
    ],
  ],
};

const thermostatted = { name: 'classical', thermostat: { name: 'nose-hoover', temperature, timescale: 150 } };

/** The degrees of freedom that `temperature` divides by. */
async function counted(backend, job) {
  const observe = ['temperature', 'kineticEnergy'];
  const point = await runPoint(backend, {
    method: thermostatted,
    timestep: 10,
    until: { time: 50 },
    trajectories: 1,
    observe,
    ...job,
  });
  return Math.round((2 * point.kineticEnergy.mean) / point.temperature.mean);
}

describe.each(BACKENDS)('%s', (backend) => {
  // The pair ±slope · x is coupled, and the third state is not.
  const threeStates = (parameters, state) =>
    runPoint(backend, {
      model: {
        coordinates: ['x'],
        mass: 1e9,
        parameters: { tilt: 0, coupling: 0.003, ...parameters },
        potential: [
          ['0.01 * x', 0, 'coupling'],
          [0, 'level + tilt * x', 0],
          ['coupling', 0, '-0.01 * x'],
        ],
      },
      method: { name: 'lzbl', thresholds: [1e-3] },
      initial: { position: -2.003, momentum: 1.5e7, state: { adiabatic: state } },
      timestep: 1,
      until: { time: 260 },
      trajectories: 1,
      observe: ['hops'],
    });

  test.each([{ level: 0 }, { level: 0.001, tilt: 0.002 }])(
    'lzbl warns of two likely hops at once, with %o',
    async (parameters) => {
      expect((await threeStates(parameters, 0)).warnings).toEqual([
        expect.stringContaining('two states were likely at once'),
      ]);
    },
  );

  test('lzbl makes nothing of the corner that a crossing leaves in the gap to a third state', async () => {
    const [onlooker, crossing] = [
      await threeStates({ level: -0.022, coupling: 1e-5 }, 0),
      await threeStates({ level: 0.022, coupling: 1e-5 }, 0),
    ];
    expect([onlooker.hops.mean, onlooker.warnings]).toEqual([0, []]);
    expect([crossing.hops.mean, crossing.warnings]).toEqual([1, []]);
  });

  test('Nosé-Hoover brings the vibration of a molecule at rest to its temperature', async () => {
    const point = await runPoint(backend, {
      model: {
        name: 'diatomic',
        bond: { name: 'harmonic', forceConstant: 0.1, equilibrium: 5 },
        masses: [2000, 2000],
      },
      method: thermostatted,
      initial: { wigner: { temperature } },
      timestep: 10,
      until: { time: 8000 },
      trajectories: backend === 'cpu' ? 100 : 4000,
      observe: ['temperature', 'potentialEnergy'],
    });
    // Velocity Verlet is off by (ω dt)² / 4, which is 0.25%.
    expectEstimate(point.potentialEnergy, KT / 2, 0.0025 * KT);
    expectEstimate(point.temperature, KT, 0.0025 * KT);
    expect(point.warnings).toEqual([]);
  });

  test('a Wigner start is not displaced along a frozen mode, and not moving along a dropped one', async () => {
    const start = (keys) =>
      runPoint(backend, {
        ...BRIEF,
        model: { file: template(EVEN) },
        initial: { wigner: keys },
        trajectories: 2000,
        observe: ['q4', 'p_q4', 'q6'].map((name) => ({ name: `square_${name}`, formula: `${name}^2` })),
      });
    const squares = (point) => ['q4', 'p_q4', 'q6'].map((name) => point[`square_${name}`].mean);
    const [plain, frozen, dropped] = [
      await start({ temperature }),
      await start({ freezeBelow: '21 cm^-1' }),
      await start({ dropBelow: '21 cm^-1' }),
    ];
    expect(plain.warnings).toEqual([
      expect.stringMatching(/mode of 20.0 cm⁻¹.* C0–H1 .*initial.wigner.freezeBelow: 2[01] cm/),
    ]);
    // Four standard errors of a variance of ½.
    expectClose([squares(frozen), squares(dropped)], [0, 0.5, 0.5, 0, 0, 0.5], 2 * Math.sqrt(2 / 2000));
    expect([...frozen.warnings, ...dropped.warnings]).toEqual([]);
  });

  test("a template's false well is named with its depth, and its mode can be dropped", async () => {
    const file = template('epsilon; 1; 2 2 0.1; kappa; 0; lambda; 1; 2 1 2 4 0.01');
    const warningsOf = async (keys) =>
      (await runPoint(backend, { ...BRIEF, model: { file, ...keys }, initial: {} })).warnings;
    // The least of ω q² / 2 + Δ / 2 − √(Δ² / 4 + λ² q²).
    const depth = 0.01 ** 2 / (2 * SOFT) + (0.1 ** 2 * SOFT) / (8 * 0.01 ** 2) - 0.05;
    expect(await warningsOf({})).toEqual([
      expect.stringContaining(`false well ${(27.2114 * depth).toFixed(1)} eV below`),
    ]);
    expect(await warningsOf({ dropBelow: '21 cm^-1' })).toEqual([]);
  });

  // The density is broad, so that many moves go past the far side, and is not periodic as it is typed.
  test.each(SAMPLERS)('%s samples a periodic parameter beside a plain one', async (sampler) => {
    const { observables, warnings } = await sample(backend, {
      density: {
        parameters: { w: 3, a: 0 },
        log: 'log(1 + 0.8 * cos(min(max(w, -1), 2 * pi - 1) + 1)) - (a - sin(w + 1))^2 / 2',
      },
      bounds: { w: [-1, 2 * Math.PI - 1] },
      periodic: ['w'],
      sampler,
      walkers: 64,
      warmup: 300,
      observe: [
        { name: 'c', formula: 'cos(w + 1)' },
        { name: 'product', formula: 'a * sin(w + 1)' },
      ],
    });
    expectEstimate(observables.c, 0.4);
    expectEstimate(observables.product, 0.5);
    expect(warnings).toEqual([]);
  });

  test('hmc passes through the bounds of a periodic parameter', async () => {
    const { observables } = await sample(backend, {
      density: { parameters: { w: 0.1 }, log: '20 * cos(w)' },
      bounds: { w: [0, 2 * Math.PI] },
      periodic: ['w'],
      sampler: 'hmc',
      walkers: 16,
      warmup: 200,
      observe: [{ name: 's', formula: 'sin(w)' }],
    });
    expectEstimate(observables.s, 0);
  });
});

test('lzbl leaves f32 where a constant cannot be taken out of the formulas', async () => {
  const mixed = (sign) => `level * cos(x)^2 + level * sin(x)^2 ${sign} 0.01 * x`;
  const job = (level) => ({
    ...BRIEF,
    model: {
      coordinates: ['x'],
      mass: 2000,
      parameters: { level },
      potential: [
        [mixed('+'), 0.001],
        [0.001, `level - 0.01 * x`],
      ],
    },
    method: 'lzbl',
    initial: { position: -1 },
  });
  await expect(run(job(-230), { backend: 'webgpu' })).rejects.toThrow('takes the digits of the gaps');
  await run(job(-0.1), { backend: 'webgpu' });
});

test('the degrees of freedom are those that can move', async () => {
  const position = [0, 0, 0, 2.2, 0, 0, 0.7, 1.8, 0];
  const count = (initial, job = {}) =>
    counted('cpu', { model: TRIANGLE, initial: { position, ...initial }, ...job });
  expect(await count({})).toBe(3);
  expect(await count({}, { method: 'classical' })).toBe(3);
  expect(await count({ boltzmann: { temperature } })).toBe(9);
  expect(await count({ position: [0, 0, 0, 0, 0, 2.2, 0, 0, 3] })).toBe(2);
  const pinned = {
    ...TRIANGLE,
    potential: [[`${TRIANGLE.potential[0][0]} + (x0 - 1)^2 + 2 * (y1 - 1)^2 + z2^2 + z1 * x0`]],
  };
  expect(await count({}, { model: pinned })).toBeGreaterThan(6);
  const well = { coordinates: ['x', 'y'], mass: 2000, potential: [['0.1 * (x^2 + 2 * y^2)']] };
  expect(await count({ position: [0.3, 0] }, { model: well })).toBe(1);
  expect(await count({ position: [0.3, 0.1] }, { model: well })).toBe(2);
  const { warnings } = await runPoint('cpu', {
    ...BRIEF,
    model: well,
    method: thermostatted,
    initial: { position: 0 },
  });
  expect(warnings).toEqual([expect.stringContaining('only scales momenta')]);
});

test('a bond is measured across the faces of a cell', async () => {
  const H0 = square(6, () => 0);
  const file = written(
    'h.json',
    JSON.stringify({ x0: [0, 0, -1, 0, 0, 1], H0, mass: Array(6).fill(2000), atom_types: [1, 1] }),
  );
  const cell = {
    vectors: [
      [9, 0, 0],
      [0, 9, 0],
      [2, 0, 9],
    ],
  };
  const point = await runPoint('cpu', {
    ...BRIEF,
    model: { name: 'hessian', file },
    cell,
    initial: {},
    observe: [{ bond: [0, 1] }],
  });
  expectClose(point.bond_0_1.mean, 2, 1e-9);
  expect(point.warnings).toEqual([]);
});

test('Boltzmann starts and initial conditions freeze soft modes too', async () => {
  const model = { file: template(EVEN) };
  const boltzmann = async (keys) =>
    (await runPoint('cpu', { ...BRIEF, model, initial: { boltzmann: { temperature, ...keys } } })).warnings;
  expect(await boltzmann({})).toEqual([expect.stringContaining('initial.boltzmann.freezeBelow')]);
  expect(await boltzmann({ freezeBelow: '21 cm^-1' })).toEqual([]);
  await expect(boltzmann({ freezeBelow: 100 })).rejects.toThrow('as in 100 cm^-1');

  const job = { task: 'initial-conditions', model, count: 2000, seed: 1 };
  const plain = await run(job);
  const length = Math.sqrt(mean(plain.points.map(({ position }) => 4 + position[0] ** 2 / (SOFT * DALTON))));
  expect(plain.warnings).toEqual([expect.stringContaining(`to ${(0.529177 * length).toFixed(1)} Å`)]);
  const frozen = await run({ ...job, freezeBelow: '21 cm^-1' });
  expect([frozen.warnings, frozen.points.some(({ position }) => position[0] !== 0)]).toEqual([[], false]);
});

test('a template whose gamma outweighs a frequency has no lowest energy', async () => {
  const model = { file: template(`${EVEN}; gamma; 1; 2 2 2 4 4 -0.001`) };
  expect((await runPoint('cpu', { ...BRIEF, model, initial: {} })).warnings).toEqual([
    expect.stringMatching(/mode 4 .* falls without bound/),
  ]);
});

test('samples that pile up at a bound get a warning, and others none', async () => {
  const warningsOf = async (log, bounds) =>
    (
      await sample('cpu', {
        density: { parameters: { w: 0.5 }, log },
        bounds: { w: bounds },
        sampler: 'metropolis',
        walkers: 64,
      })
    ).warnings;
  expect(await warningsOf('20 * cos(w - 0.3)', [0, 6.283])).toEqual([
    expect.stringMatching(/goes on from its other .* periodic: \[w\]/),
  ]);
  expect(await warningsOf('-(w - 5)^2', [null, 3])).toEqual([
    expect.stringMatching(/pile up at its bound 3.* widen/),
  ]);
  expect(await warningsOf('-20 * cos(w)', [0, 6.283])).toEqual([]);
  expect(await warningsOf('-8 * log(w) - 0.1 / w^2', [0, 0.6])).toEqual([]);
  expect(await warningsOf('-w^2', [-1, 1])).toEqual([]);
  expect(await warningsOf('0 * w', [0, 1])).toEqual([]);
  await expect(
    sample('cpu', { density: { parameters: { w: 0 }, log: 'cos(w)' }, periodic: ['w'] }),
  ).rejects.toThrow('needs two bounds');
});
