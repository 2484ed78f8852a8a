import { describe, expect, test } from 'vitest';
import { BACKENDS, expectClose, referenceCases, rounding, runPoint } from '../../support/physics.js';

/** Tully's model 2 on its lower surface: the threshold is never reached. */
async function upperPopulation(backend, options, timestep) {
  const { amplitudePopulation } = await runPoint(backend, {
    model: 'tully2',
    method: { name: 'fssh', thresholds: [0.999999], ...options },
    initial: { position: -8, momentum: 20 },
    timestep,
    until: { time: 800 },
    trajectories: 1,
    observe: ['amplitudePopulation'],
  });
  return amplitudePopulation.mean[1];
}

/** From the errors at steps that halve. */
function orderOf([coarse, middle, fine]) {
  return Math.log2((coarse - middle) / (middle - fine));
}

/** mudslide's corrected midpoint rule at dt = 2 and 1, extrapolated to 0. */
const CONVERGED = 0.1004 + (0.1004 - 0.10029) / 3;

describe.each(BACKENDS)('%s', (backend) => {
  test.each(referenceCases('fssh-midpoint'))(
    'exp takes the steps of the corrected mudslide in $id',
    async (reference) => {
      const { model, x0, p0, state0, dt, steps, zeta_list: thresholds, hops, end } = reference;
      const { recorded } = await runPoint(backend, {
        model,
        // Padded, so that the cases share a kernel. The last ones are never reached.
        method: {
          name: 'fssh',
          integrator: 'exp',
          probability: 'poisson',
          thresholds: [...thresholds, 0.999999, 0.999999].slice(0, 5),
        },
        initial: { position: x0, momentum: p0, state: { adiabatic: state0 } },
        timestep: dt,
        until: { time: dt * steps },
        trajectories: 1,
        record: { trajectories: 1, every: dt * steps },
      });
      const [{ events, position, momentum, amplitudes }] = recorded;
      expect(events.map(({ time, from, to, accepted }) => ({ t: time, from, to, accepted }))).toEqual(hops);
      const populations = amplitudes[1].map(([real, imaginary]) => real ** 2 + imaginary ** 2);
      expectClose(
        [position[1], momentum[1], populations],
        [end.x, end.p, end.populations],
        backend === 'cpu' ? 1e-8 : 2e-4,
      );
    },
  );

  test.each([
    {},
    { integrator: 'exp' },
    { integrator: 'exp', couplings: 'overlaps' },
    { integrator: 'rk4' },
    { integrator: 'rk4', couplings: 'overlaps' },
  ])('%j is of second order in the nuclear step', async (options) => {
    const values = [];
    for (const timestep of [4, 2, 1]) values.push(await upperPopulation(backend, options, timestep));
    expectClose(orderOf(values), 2, 0.15, 'order');
    expectClose(values[2] + (values[2] - values[1]) / 3, CONVERGED, 5e-6 + rounding(backend));
  });

  test.each([
    ['exp', 2],
    ['rk4', 4],
  ])('%s is of order %i in its substeps', async (integrator, order) => {
    const values = [];
    for (const substeps of [1, 2, 4])
      values.push(await upperPopulation(backend, { integrator, substeps }, 20));
    expectClose(orderOf(values), order, 0.3, 'order');
  });
});
