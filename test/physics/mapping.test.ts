import { describe, test } from 'vitest';
import { rabi, TWO_LEVELS } from '../support/models.js';
import { BACKENDS, expectClose, expectEstimate, runPoint, sampleSize } from '../support/physics.js';

const MANY_STATES = ['multistate-mash', { name: 'multistate-mash', sampling: 'focused' }, 'spin-mapping'];

describe.each(BACKENDS)('%s', (backend) => {
  const trajectories = sampleSize(backend, 100_000);
  const still = { timestep: 0.25, until: { time: 2 }, every: 0.5, trajectories };

  test.each(['mash', ...MANY_STATES])('%j gives the Rabi limit', async (method) => {
    const job = {
      ...still,
      model: TWO_LEVELS,
      method,
      observe: ['diabaticPopulation', 'adiabaticPopulation', 'kineticEnergy'],
    };
    const point = await runPoint(backend, {
      ...job,
      initial: { position: 0, width: 0.5, state: { diabatic: 0 } },
    });
    const lower = (1 - 0.5 / Math.hypot(0.5, 1)) / 2;
    expectEstimate(
      point.diabaticPopulation,
      point.time.map((t) => [rabi(t), 1 - rabi(t)]),
      1e-6,
    );
    expectEstimate(
      point.adiabaticPopulation,
      point.time.map(() => [lower, 1 - lower]),
      1e-6,
    );
    // p²/2 of a standard normal p has a spread of 1/√2, whatever the rows' weights. Its kurtosis is 15, and the weights double the variance.
    expectClose(
      point.kineticEnergy.spread[0],
      Math.SQRT1_2,
      4 * Math.SQRT1_2 * Math.sqrt((2 * 14) / (4 * trajectories)),
    );
  });

  test.each(MANY_STATES)('%j follows three constant levels', async (method) => {
    // A chain with equal couplings: the first level's amplitude is (1 + cos √2 t) / 2, and the last's 1 less.
    const potential = [
      [0, 1, 0],
      [1, 0, 1],
      [0, 1, 0],
    ];
    const { time, diabaticPopulation } = await runPoint(backend, {
      ...still,
      model: { coordinates: ['x'], mass: 1, potential },
      method,
      initial: { position: 0, state: { diabatic: 0 } },
      observe: ['diabaticPopulation'],
    });
    const exact = (cos) => [((1 + cos) / 2) ** 2, (1 - cos * cos) / 2, ((1 - cos) / 2) ** 2];
    expectEstimate(
      diabaticPopulation,
      time.map((t) => exact(Math.cos(Math.SQRT2 * t))),
      1e-5,
    );
  });

  // With diabatic populations, mash weighs its rows.
  test.each([
    ['mash', ['adiabaticPopulation']],
    ['mash', ['adiabaticPopulation', 'diabaticPopulation']],
    ['multistate-mash', ['adiabaticPopulation', 'diabaticPopulation']],
  ])('%s follows the states as they turn along a set path, observing %j', async (method, observe) => {
    // In a field that turns at the rate 2 with a gap of 1, a spin flips as two levels with a bias of 1/2 and a coupling of 1.
    const potential = [
      ['0.5 * cos(x)', '0.5 * sin(x)'],
      ['0.5 * sin(x)', '-0.5 * cos(x)'],
    ];
    const point = await runPoint(backend, {
      model: { coordinates: ['x'], mass: 1e6, potential },
      method,
      initial: { position: 0, momentum: 2e6 },
      timestep: 0.02,
      until: { time: 1 },
      trajectories,
      observe,
    });
    expectEstimate(point.adiabaticPopulation, [rabi(1), 1 - rabi(1)], 1e-4);
    if (!point.diabaticPopulation) return;
    // The spin starts along −z, and turns by 2Ω about (0, −1, 1/2) / Ω in the frame of the field, which has turned by 2.
    const omega = Math.hypot(0.5, 1);
    const [across, along] = [Math.sin(2 * omega) / omega, 1 - 2 * rabi(1)];
    const spinZ = along * Math.cos(2) - across * Math.sin(2);
    expectEstimate(point.diabaticPopulation, [(1 + spinZ) / 2, (1 - spinZ) / 2], 1e-4);
  });
});
