import { expect } from 'vitest';
import { binomialError, expectClose, runPoint } from './physics.js';

/** Checks one case of the FSSH table, within 4 combined standard errors + 0.002. */
export async function checkScattering(backend, reference, method, trajectories) {
  const { model, x0, p0, dt, bounds, n } = reference;
  const point = await runPoint(backend, {
    model,
    method,
    initial: { position: x0, momentum: p0 },
    timestep: dt,
    until: { outside: bounds },
    trajectories,
    observe: ['scattering', 'hops', 'frustratedHops'],
  });
  expect(point.trajectories.finished).toBe(trajectories);
  expect(point.warnings).toEqual([]);
  for (const side of ['reflected', 'transmitted']) {
    reference[side].forEach((probability, state) => {
      const error = Math.hypot(binomialError(probability, trajectories), binomialError(probability, n));
      expectClose(point[side].mean[state], probability, 4 * error + 0.002, `${side} on state ${state}`);
    });
  }
  return point;
}
