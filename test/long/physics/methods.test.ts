import { describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { HOT_SPIN_BOSON, OHMIC_SPIN_BOSON, PYRAZINE, sigmaZ } from '../../support/benchmarks.js';
import {
  BACKENDS,
  expectClose,
  expectEstimate,
  referenceCases,
  runPoint,
  sampleSize,
} from '../../support/physics.js';

const curve = (id) => referenceCases('spin-boson').find((one) => one.id === id);

function largestGap(values, others) {
  return Math.max(...values.map((value, k) => Math.abs(value - others[k])));
}

const TULLY3 = { model: 'tully3', timestep: 10, until: { outside: [-14, 10] } };
const LOW_MOMENTA = [10, 11, 13];
let exactReflection;

/** On the lower state, for Tully's packets of width 10 / momentum. */
function reflectedExactly() {
  const reflected = async (momentum) =>
    (
      await runPoint('cpu', {
        ...TULLY3,
        method: 'exact',
        initial: { position: -19, momentum, width: 10 / momentum },
      })
    ).reflected.mean[0];
  return (exactReflection ??= Promise.all(LOW_MOMENTA.map(reflected)));
}

describe.each(BACKENDS)('%s', (backend) => {
  test('Ehrenfest on the 100-mode spin-boson model follows an independent run', async () => {
    const job = {
      ...OHMIC_SPIN_BOSON,
      method: 'ehrenfest',
      every: 0.4,
      trajectories: sampleSize(backend, 8000),
    };
    const { diabaticPopulation, warnings } = await runPoint(backend, job);
    const { mean, error } = sigmaZ(diabaticPopulation);
    const { sigmaZ: expected, standardError } = curve('ehrenfest-ohmic-sym');
    // The table has four decimals.
    expectEstimate({ mean, error: error.map((own, k) => Math.hypot(own, standardError[k])) }, expected, 3e-4);
    expect(warnings).toEqual([]);
  });

  test.each(['mash', 'multistate-mash'])('%s stays within 0.05 of HEOM', async (method) => {
    const { diabaticPopulation } = await runPoint(backend, {
      ...HOT_SPIN_BOSON,
      method,
      trajectories: sampleSize(backend, 30_000),
    });
    expectEstimate(sigmaZ(diabaticPopulation), curve('debye-asym-hot').sigmaZ, 0.05);
  });

  test('Ehrenfest is off by 0.17 there', async () => {
    const { diabaticPopulation } = await runPoint(backend, {
      ...HOT_SPIN_BOSON,
      method: 'ehrenfest',
      trajectories: sampleSize(backend, 10_000),
    });
    const { mean, error } = sigmaZ(diabaticPopulation);
    // The figure itself has an error of 0.013.
    expectClose(
      largestGap(mean, curve('debye-asym-hot').sigmaZ),
      0.17,
      4 * Math.hypot(0.013, Math.max(...error)),
    );
  });

  test('multi-state MASH on pyrazine stays within 0.1 of MCTDH', async () => {
    const { diabaticPopulation } = await runPoint(backend, {
      ...PYRAZINE,
      method: 'multistate-mash',
      trajectories: sampleSize(backend, 20_000),
    });
    const [{ diabaticPopulation1 }] = referenceCases('pyrazine-mctdh');
    expectEstimate(
      diabaticPopulation,
      diabaticPopulation1.map((p) => [1 - p, p]),
      0.1,
    );
  });

  test("on Tully 3, A-FSSH removes the false oscillations of FSSH's reflection", async () => {
    const trajectories = sampleSize(backend, 5000);
    const reflected = async (method) => {
      const job = {
        ...TULLY3,
        method,
        initial: { position: -15 },
        trajectories,
        sweep: { 'initial.momentum': LOW_MOMENTA },
        seed: 1,
      };
      return (await run(job, { backend })).points.map(({ observables }) => observables.reflected.mean[0]);
    };
    const [plain, augmented, exact] = [
      await reflected('fssh'),
      await reflected('afssh'),
      await reflectedExactly(),
    ];
    const noise = 4 * Math.sqrt((0.12 * 0.88) / trajectories);
    expectClose(augmented, exact, 0.02 + noise);
    expect(Math.min(plain[0], plain[2]) - plain[1]).toBeGreaterThan(0.23 - 2 * noise);
    expect(largestGap(augmented, exact)).toBeLessThan(largestGap(plain, exact));
  });

  test.each(['fssh', 'lzbl', 'multistate-mash', 'ehrenfest'])(
    '%s keeps the diabatic state at the trivial crossings of three-state Morse',
    async (method) => {
      // From x = 5.5 on, no coupling is above 1e-6, and two pairs of states have yet to cross.
      const point = await runPoint(backend, {
        model: 'three-state-morse',
        method,
        initial: { position: 5.7, momentum: 60, width: 0.02, state: { diabatic: 0 } },
        timestep: 2,
        until: { time: 3000 },
        trajectories: 400,
        observe: ['diabaticPopulation'],
      });
      expectEstimate(point.diabaticPopulation, [1, 0, 0], 4 / 400);
    },
  );

  test.each(referenceCases('fssh-scattering').filter(({ p0 }) => p0 === 20))(
    'even sampling on $model converges to FSSH',
    async (reference) => {
      const { model, x0, p0, bounds } = reference;
      const nodes = backend === 'cpu' ? 32 : 512;
      const point = await runPoint(backend, {
        model,
        method: { name: 'even-sampling', quadrature: 'midpoint', nodes },
        initial: { position: x0, momentum: p0 },
        timestep: 4 * reference.dt,
        until: { outside: bounds },
        trajectories: 12,
      });
      // Each of a few jumps costs at most half a node. The 0.002 is that of the other scattering tests, and the step is four times theirs.
      for (const side of ['reflected', 'transmitted'])
        expectEstimate(point[side], reference[side], 2 / nodes + 4 * 0.002, side);
    },
  );
});

test.each([
  [
    'fmo',
    {
      model: 'fmo',
      initial: { boltzmann: { temperature: '77 K' }, state: { diabatic: 0 } },
      timestep: '0.25 fs',
      until: { time: '50 fs' },
    },
  ],
  [
    'spin-boson with 1,000 modes',
    { ...OHMIC_SPIN_BOSON, model: { ...OHMIC_SPIN_BOSON.model, modes: 1000 }, until: { time: 3 } },
  ],
])('%s gives the same rows on webgpu and the reference', async (_, given) => {
  const job = {
    ...given,
    method: 'ehrenfest',
    trajectories: 32,
    observe: ['diabaticPopulation', 'kineticEnergy'],
  };
  const [device, reference] = [await runPoint('webgpu', job), await runPoint('cpu', job)];
  expectClose(device.diabaticPopulation.mean, reference.diabaticPopulation.mean, 1e-4);
  expectClose(device.kineticEnergy.mean / reference.kineticEnergy.mean, 1, 1e-5);
  expect(device.warnings).toEqual([]);
});
