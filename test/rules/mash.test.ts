// Mannouch and Richardson, J. Chem. Phys. 158, 104111 (2023).
import { describe, expect, test } from 'vitest';
import { BACKENDS, expectClose, rounding } from '../support/physics.js';
import { densityOf, dot, matrixOf, populations, scaled } from './complex.js';
import {
  DIRECTIONS,
  drawStarts,
  expectAttempts,
  expectUniform,
  expectUniformPhases,
  expectWorkedByHand,
  meanDiabaticDensity,
  overtaking,
  swarm,
  TWO_STATES,
} from './support.js';

const spinZ = ({ c }) => populations(c)[1] - populations(c)[0];
const spinX = ({ c }) => 2 * dot(c[0], c[1]);

describe.each(BACKENDS)('%s', (backend) => {
  const step = overtaking(DIRECTIONS.coupling);
  const weighted = (state) => ({ ...swarm(TWO_STATES, 'mash', state), observe: ['diabaticDensityMatrix'] });

  test('a hop is tried at the equator, and a frustrated one reflects', async () => {
    const job = swarm(TWO_STATES, 'mash', { adiabatic: [0.7, 0.3] });
    const { ends } = await expectWorkedByHand(backend, TWO_STATES, job, step);
    expectAttempts(ends);
  });

  test('a reflected trajectory is left alone while it is on its way back', async () => {
    // Slow, so that most hops are frustrated. At a long step, the way back often takes more than one.
    const job = { ...swarm(TWO_STATES, 'mash', { adiabatic: 0 }, 64), timestep: 1, until: { time: 12 } };
    job.initial.momentum = [0, 0];
    let returning = 0;
    await expectWorkedByHand(backend, TWO_STATES, job, (old, dt) => {
      const path = step(old, dt);
      if (path.active !== +(spinZ(path) > 0) && path.events.length === old.events.length) returning++;
      return path;
    });
    expect(returning).toBeGreaterThan(0);
  });

  test.each([0, 1])(
    'a start on adiabatic state %i has the density 2|S_z| in its hemisphere',
    async (state) => {
      const starts = await drawStarts(backend, TWO_STATES, swarm(TWO_STATES, 'mash', { adiabatic: state }));
      expect(starts.every((start) => start.active === state && +(spinZ(start) > 0) === state)).toBe(true);
      expectUniform(
        starts.map((start) => spinZ(start) ** 2),
        'S_z²',
      );
      expectUniformPhases(starts.map(({ c }) => c));
    },
  );

  test('a diabatic start covers the sphere evenly', async () => {
    const starts = await drawStarts(backend, TWO_STATES, weighted({ diabatic: 0 }));
    expect(starts.every((start) => start.active === +(spinZ(start) > 0))).toBe(true);
    expectUniform(
      starts.map((start) => (1 + spinZ(start)) / 2),
      'S_z',
    );
    expectUniformPhases(starts.map(({ c }) => c));
  });

  test.each([{ diabatic: 0 }, { diabatic: 1 }, { adiabatic: 1 }])(
    'from %j, populations carry the weight g_P and coherences g_C',
    async (state) => {
      const { starts, ends, recorded, diabaticDensityMatrix } = await expectWorkedByHand(
        backend,
        TWO_STATES,
        weighted(state),
        step,
      );
      const weights = starts.map((start) => {
        const u = start.states.vectors.map((vector, j) => vector[state.diabatic] ?? +(j === state.adiabatic));
        const [own, across] = [u[start.active] ** 2, u[0] * u[1] * spinX(start)];
        // An adiabatic start leaves out the hemisphere that has no weight.
        return scaled('diabatic' in state ? 2 : 1, [
          2 * Math.abs(spinZ(start)) * own + 2 * across,
          2 * own + 3 * across,
        ]);
      });
      expectClose(
        recorded.map(({ weight }) => weight.at(-1)),
        weights.map(([population]) => population),
        rounding(backend),
        'weight',
      );
      const estimator = ({ c, active }, row) => {
        const [population, coherence] = weights[row];
        return matrixOf(2, (i, j) =>
          i === j ? [i === active ? population : 0, 0] : scaled(coherence, densityOf(c)[i][j]),
        );
      };
      expectClose(diabaticDensityMatrix.mean, meanDiabaticDensity(ends, estimator), rounding(backend), 'ρ');
    },
  );
});
