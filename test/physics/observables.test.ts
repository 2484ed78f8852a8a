import { describe, expect, test } from 'vitest';
import { rabi, TULLY2_JOB, TWO_LEVELS } from '../support/models.js';
import {
  BACKENDS,
  expectClose,
  expectEstimate,
  expectShares,
  rounding,
  runPoint,
  sampleSize,
} from '../support/physics.js';

const FLIGHT = { model: { name: 'free', mass: 2 }, method: 'classical', timestep: 0.125 };

describe.each(BACKENDS)('%s', (backend) => {
  test.each(['ehrenfest', 'fssh'])('%s gives the density matrices of two constant levels', async (method) => {
    const point = await runPoint(backend, {
      model: TWO_LEVELS,
      method,
      initial: { position: 0, state: { diabatic: 0 } },
      timestep: 0.1,
      until: { time: 0.7 },
      trajectories: sampleSize(backend, 100_000),
      observe: ['diabaticDensityMatrix', 'adiabaticDensityMatrix'],
    });
    const [omega, t] = [Math.hypot(0.5, 1), 0.7];
    const [cos, sin] = [Math.cos(omega * t), Math.sin(omega * t)];
    // c = (cos − i sin ε/Ω, −i sin Δ/Ω), and ρ_01 = c_0 c_1*.
    const [real, imaginary] = [(0.5 * sin * sin) / omega ** 2, (cos * sin) / omega];
    const matrix = (p, re, im) => [p, 0, re, im, re, -im, 1 - p, 0];
    expectEstimate(point.diabaticDensityMatrix, matrix(rabi(t), real, imaginary), rounding(backend));
    // With the lower state (cos θ, sin θ) and the upper (−sin θ, cos θ), sin 2θ is −Δ/Ω.
    const coherence = 1 / (2 * omega);
    const adiabatic = matrix(
      (1 - 0.5 / omega) / 2,
      coherence * Math.cos(2 * omega * t),
      coherence * Math.sin(2 * omega * t),
    );
    expectEstimate(point.adiabaticDensityMatrix, adiabatic, rounding(backend));
  });

  test('adiabatic coherences of three states do not cancel between trajectories', async () => {
    // At x = 0 the solver's signs jump, since the largest components of two states change places.
    const potential = [
      ['x', 1, 0],
      [1, '-x', 0],
      [0, 0, 5],
    ];
    const { adiabaticDensityMatrix } = await runPoint(backend, {
      model: { coordinates: ['x'], mass: 1e9, potential },
      method: 'ehrenfest',
      initial: { position: 0, width: 0.01, state: { diabatic: 0 } },
      timestep: 0.01,
      until: { time: 0.01 },
      every: 0.01,
      trajectories: 500,
      observe: ['adiabaticDensityMatrix'],
    });
    expectClose(Math.abs(adiabaticDensityMatrix.mean[0][0][1][0]), 0.5, 1e-3);
  });

  test('velocity, temperature, formulas and histograms follow a spreading packet', async () => {
    const trajectories = sampleSize(backend, 100_000);
    const point = await runPoint(backend, {
      ...FLIGHT,
      initial: { position: 1, momentum: 3, width: 0.5 },
      until: { time: 2 },
      trajectories,
      observe: [
        'velocity',
        'temperature',
        'kineticEnergy',
        { name: 'origin', formula: 'x - v_x * t + totalEnergy - kineticEnergy' },
        { name: 'place', formula: '(x - 4) / sqrt(1.25)', histogram: { from: -1, to: 2, bins: 3 } },
        { name: 'root', formula: 'sqrt(x - 4)' },
      ],
    });
    expectEstimate(point.velocity, 1.5);
    expectEstimate(point.temperature, (9 + 1) / 2);
    expectEstimate(point.origin, 1);
    // For p = 3 + ξ, the variance of p² is 38, and its kurtosis is below 4.
    expectClose(point.kineticEnergy.spread / (Math.sqrt(38) / 4), 1, 4 * Math.sqrt(3 / (4 * trajectories)));
    expect(point.place.edges).toEqual([-1, 0, 1, 2]);
    expectShares(point.place.mean, [0.341345, 0.341345, 0.135905], trajectories);
    expect(point.root.mean).toBeNaN();
    expect(point.warnings).toEqual([
      expect.stringMatching(/1\d% .* outside the bins of place/),
      expect.stringMatching(/root has no value/),
    ]);
  });

  test('a formula stops a trajectory, which then keeps its last value', async () => {
    const point = await runPoint(backend, {
      ...FLIGHT,
      initial: { position: 0, momentum: 2 },
      until: { when: 'x > 0.9 and p_x > 0', time: 3 },
      every: 0.5,
      trajectories: 3,
      observe: ['position'],
    });
    expect(point.trajectories.finished).toBe(3);
    expect(point.position.mean.flat()).toEqual([0, 0.5, 1, 1, 1, 1, 1]);
  });

  test('a rule on the state stops a trajectory at the step of its hop', async () => {
    const job = {
      ...TULLY2_JOB,
      until: { when: 'state > 0', maxSteps: 400 },
      trajectories: 8,
      observe: ['hops'],
      record: { trajectories: 8, every: 800 },
    };
    const hopped = (await runPoint(backend, job)).recorded.filter(({ events }) => events.length > 0);
    expect(hopped.length).toBeGreaterThan(0);
    for (const { time, events } of hopped) expect(time.at(-1)).toBe(events[0].time);
  });

  test('scattering goes along a chosen coordinate, by state or by populations', async () => {
    const job = {
      model: { ...TWO_LEVELS, coordinates: ['x', 'y'] },
      method: 'fssh',
      initial: { position: [-3, -3], momentum: [0, 1], state: { diabatic: 0 } },
      timestep: 0.1,
      until: {
        outside: [
          [null, null],
          [-4, 4],
        ],
      },
      trajectories: 1,
    };
    const lower = (1 - 0.5 / Math.hypot(0.5, 1)) / 2;
    const byPopulations = await runPoint(backend, {
      ...job,
      observe: [{ name: 'scattering', coordinate: 'y', by: 'populations' }],
    });
    expectClose(
      [byPopulations.reflected.mean, byPopulations.transmitted.mean],
      [0, 0, lower, 1 - lower],
      rounding(backend),
    );
    const byState = await runPoint(backend, { ...job, observe: [{ name: 'scattering', coordinate: 1 }] });
    expect(byState.transmitted.mean.toSorted()).toEqual([0, 1]);
  });

  test('recorded trajectories are those of the ensemble, with their hops', async () => {
    const job = { ...TULLY2_JOB, trajectories: 12, observe: ['position', 'hops', 'scattering'] };
    const { recorded, position, hops, transmitted } = await runPoint(backend, {
      ...job,
      record: { trajectories: 12, every: 40 },
    });
    const mean = (value) => recorded.reduce((sum, one) => sum + value(one), 0) / 12;
    expectClose(
      mean((one) => one.position.at(-1)[0]),
      position.mean,
      1e-5,
    );
    expectClose(
      mean((one) => one.events.length),
      hops.mean,
      1e-12,
    );
    expectClose(
      mean((one) => one.activeState.at(-1)),
      transmitted.mean[1],
      1e-12,
    );
    for (const { time, activeState, events, energies, potentialEnergy, status } of recorded) {
      expect(status).toBe('finished');
      expect(activeState).toEqual(time.map((now) => events.findLast((event) => event.time <= now)?.to ?? 0));
      expectClose(
        potentialEnergy,
        energies.map((levels, frame) => levels[activeState[frame]]),
        1e-7,
      );
    }
    const chosen = await runPoint(backend, { ...job, record: { trajectories: [9, 3], every: 40 } });
    expect(chosen.recorded).toEqual([recorded[3], recorded[9]]);
  });
});
