import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defineModel, InputError, run } from '#src/index.js';
import { withValue } from '#src/job/keys/paths.js';
import { resolveJob } from '#src/tasks/dynamics/resolve.js';
import { parseQuantity } from '#src/job/keys/units.js';
import { linearCrossing, THREE_WELLS, TULLY2_JOB } from '../support/models.js';
import { expectClose } from '../support/physics.js';

const withCoupling = (upper, lower) => ({
  coordinates: ['x'],
  mass: 1,
  potential: [
    [0, upper],
    [lower, 1],
  ],
});

test.each([
  [{ timestep: undefined, timestpe: 1 }, 'job: unknown key "timestpe". Did you mean "timestep"?'],
  [{ swep: {} }, 'Did you mean "sweep"?'],
  [{ initial: { position: 0, momentun: 1 } }, 'initial: unknown key "momentun". Did you mean "momentum"?'],
  [{ model: 'tuly2' }, 'model: unknown model "tuly2". Did you mean "tully2"?'],
  [{ model: 'constructor' }, 'unknown model'],
  [{ model: { name: 'tully2', e0: 1 } }, 'Did you mean "E0"?'],
  [{ model: { name: 'tully2', A: '1 fs' } }, 'model.A: fs is a unit of time, not of energy'],
  [{ model: undefined }, 'model: missing'],
  [{ method: 'erenfest' }, 'method: unknown method "erenfest". Did you mean "ehrenfest"?'],
  [{ method: { name: 'ehrenfest', frustrated: 'keep' } }, 'method: unknown key "frustrated"'],
  [
    { method: { name: 'fssh', thresholds: [0.5, 1] } },
    'method.thresholds[1]: must be at least 0 and below 1',
  ],
  [{ method: { name: 'fssh', hopping: 'instantaneous', thresholds: [0] } }, 'thresholds need cumulative'],
  [{ method: 'ehrenfest', observe: ['hops'] }, 'hops needs a hopping method'],
  [{ observe: ['scatering'] }, 'observe[0]: unknown observable "scatering". Did you mean "scattering"?'],
  [{ timestep: -1 }, 'timestep: must be positive, not -1'],
  [{ timestep: NaN }, 'timestep: must be a number'],
  [{ timestep: undefined }, 'timestep: missing'],
  [{ timestep: '0,5 fs' }, 'Write decimals with a point'],
  [{ timestep: 1e-9, until: { time: 1e6 } }, 'too many steps'],
  [{ until: { time: 1e8 }, every: 4, observe: ['position'] }, 'too many numbers in the series'],
  [{ trajectories: 2.5 }, 'trajectories: must be a whole number'],
  [
    { initial: { position: 0, state: { adiabatic: 2 } } },
    "is 2, out of range: the model's states are 0 to 1",
  ],
  [{ initial: { position: 0, state: 1 } }, 'initial.state: must be a state with its basis'],
  [{ model: THREE_WELLS }, 'initial.position needs one value for each coordinate: 2, not 1'],
  [{ until: {} }, 'until: give a time, bounds'],
  [{ until: { outside: [5, -5] } }, 'until.outside: the lower bound must be below'],
  [
    {
      until: {
        outside: [
          [0, 1],
          [0, 1],
        ],
      },
    },
    'one interval for each coordinate: 1, not 2',
  ],
  [{ model: withCoupling('0.1 * x', '0.2 * x') }, 'model.potential is not symmetric'],
  [{ model: withCoupling('exp(-50 * (x - 7)^2)', 0) }, 'not symmetric'],
  [{ model: withCoupling('x +', 0) }, 'model.potential[0][1]: at position 4: syntax error'],
  [{ model: withCoupling('x / 0 + 1 / 0', 'x / 0 + 1 / 0') }, 'infinite or undefined'],
  [{ model: withCoupling('log(x)', 'log(x)') }, 'undefined at initial.position'],
  [{ model: { ...THREE_WELLS, potential: [[0, 1]] } }, 'must be square'],
  [{ model: { ...THREE_WELLS, mass: [1] } }, 'model.mass needs one value for each coordinate'],
  [{ model: { ...THREE_WELLS, parameters: { x: 1 } } }, '"x" is defined twice'],
  [{ model: { ...THREE_WELLS, coordinates: ['x', 'y)'] } }, '"y)" is not a name'],
  [{ sweep: { 'initial.momentun': [1] } }, 'Did you mean "momentum"?'],
  [{ sweep: { timestep: [1, -1] } }, 'timestep: must be positive, not -1'],
  [{ sweep: { timestep: { from: 2, to: 1, step: 1 } } }, 'steps of 1 do not lead from 2 to 1'],
  [
    { sweep: { timestep: { from: '1 eV', to: '2 eV', step: '1 eV' } } },
    'eV is a unit of energy, not of time',
  ],
  [{ sweep: { timestep: { from: 1, to: 2, step: 1e-12 } } }, 'too many sweep points'],
  [{ model: { name: 'tully1', mass: 1 }, sweep: { model: ['tully2'] } }, 'would drop model.mass'],
  [{ sweep: { 'model.C': { from: '0.1 eV', to: '0.2 eV', step: 0.05 } } }, 'all with units, or all without'],
  [{ sweep: { momentum: [1] } }, 'such as initial.momentum'],
  [{ sweep: { 'timestep.x': [1] } }, 'names nothing in the job'],
  [{ sweep: { 'initial.__proto__.x': [1] } }, 'names nothing in the job'],
])('bad job %#: $1', async (change, message) => {
  const error = await run({ ...TULLY2_JOB, ...change }).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test('a misspelt option of run is refused', async () => {
  await expect(run(TULLY2_JOB, { backend: 'gpu' })).rejects.toThrow(/options.backend: unknown backend "gpu"/);
});

test('any value at any key gives a plan or an input error', () => {
  const paths = [
    'task',
    'model',
    'model.mass',
    'model.name',
    'model.potential',
    'model.potential.0.1',
    'model.parameters',
  ]
    .concat([
      'method',
      'method.thresholds',
      'initial',
      'initial.position',
      'initial.state',
      'timestep',
      'every',
      'seed',
    ])
    .concat(['until', 'until.outside', 'until.time', 'observe', 'trajectories', 'sweep', 'sweep.timestep']);
  const base = { ...TULLY2_JOB, model: linearCrossing(1, 1) };
  const value = fc.oneof(fc.anything({ maxDepth: 2 }), fc.double(), fc.array(fc.double()));
  fc.assert(
    fc.property(fc.constantFrom(...paths), value, (path, value) => {
      try {
        expect(resolveJob(withValue(base, path, value)).points.length).toBeGreaterThan(0);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test('a resolved job has every default, in atomic units', () => {
  const given = {
    model: 'tully3',
    method: 'fssh',
    initial: { position: '-1 bohr' },
    timestep: '2 au',
    until: { outside: [-5, 5] },
  };
  expect(resolveJob(given).job).toEqual({
    task: 'dynamics',
    model: { name: 'tully3', mass: 2000, A: 0.0006, B: 0.1, C: 0.9 },
    method: {
      name: 'fssh',
      hopping: 'cumulative',
      frustrated: 'keep',
      probability: 'tully',
      representation: 'adiabatic',
      rescale: 'coupling',
      integrator: 'local-diabatisation',
      decoherence: 'none',
    },
    initial: { position: -1, momentum: 0, state: { adiabatic: 0 } },
    timestep: 2,
    until: { outside: [-5, 5], maxSteps: 1e6 },
    trajectories: 1000,
    observe: ['scattering'],
    seed: expect.any(Number),
  });
});

test('a sweep has every combination, with ranges that keep their ends', () => {
  const sweep = { method: ['fssh', 'ehrenfest'], 'initial.position': { from: 0.3, to: -0.1, step: -0.1 } };
  const { job, points } = resolveJob({ ...TULLY2_JOB, sweep });
  expect(job.sweep).toEqual({ ...sweep, 'initial.position': [0.3, 0.2, 0.1, 0, -0.1] });
  expect(points).toHaveLength(10);
  expect(points[6].at).toEqual({ method: 'ehrenfest', 'initial.position': 0.2 });
  expect(resolveJob(job).job).toEqual(job);
});

test.each([
  ['1 fs', 41.341373335],
  ['27.211386245988eV', 1],
  ['−0.529177210903 Å', -1],
  ['0.529177210903 Angstrom', 1],
  ['219474.6313632 cm⁻¹', 1],
  ['219474.6313632 cm-1', 1],
  ['627.5094740631 kcal/mol', 1],
  ['1 Å^-2', 0.529177210903 ** 2],
  ['1 u', 1822.888486209],
  ['1e-3', 0.001],
])('%s in atomic units', (text, expected) => {
  expectClose(parseQuantity(text) / expected, 1, 1e-10);
});

test('defineModel checks at once, and accepts a matrix that is symmetric in value only', async () => {
  expect(() => defineModel(withCoupling('x', '-x'))).toThrow(/not symmetric/);
  const model = defineModel({ ...withCoupling('0.01 * (1 - x^2)', '(1 - x) * (x + 1) / 100'), mass: '1 u' });
  expectClose(model.mass, 1822.888486, 1e-6);
  const { points } = await run({ ...TULLY2_JOB, model, initial: { position: 0 }, until: { time: 4 } });
  expect(points[0].trajectories.finished).toBe(100);
});

test('a parameter that changes nothing is a warning', async () => {
  const job = {
    ...TULLY2_JOB,
    model: linearCrossing(1e-4, 0.01),
    until: { time: 4 },
    sweep: { 'model.parameters.Slope': [1] },
  };
  expect((await run(job)).warnings).toEqual([
    expect.stringContaining('does not depend on the parameter Slope'),
  ]);
});

test('auto leaves a small run, and one that f32 cannot hold, to the reference', async () => {
  expect(await run(TULLY2_JOB)).toMatchObject({ backend: { kind: 'cpu', precision: 'f64' }, warnings: [] });
  const beyond = { ...TULLY2_JOB, model: { name: 'tully2', C: 1e-50 }, trajectories: 6000 };
  expect((await run(beyond)).warnings).toEqual([expect.stringMatching(/CPU reference.*1e-50.*range of f32/)]);
  await expect(run(beyond, { backend: 'webgpu' })).rejects.toThrow(InputError);
});
