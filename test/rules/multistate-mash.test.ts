// Runeson and Manolopoulos, J. Chem. Phys. 159, 094115 (2023).
import { describe, expect, test } from 'vitest';
import { BACKENDS, expectClose, rounding } from '../support/physics.js';
import { added, densityOf, dot, populations, scaled } from './complex.js';
import {
  diabaticAmplitudes,
  drawStarts,
  expectAttempts,
  expectUniform,
  expectUniformPhases,
  expectWorkedByHand,
  gradient,
  meanDiabaticDensity,
  overtaking,
  swarm,
  THREE_STATES,
} from './support.js';

const ALPHA = (3 - 1) / (1 / 2 + 1 / 3);

const leader = (c) => populations(c).indexOf(Math.max(...populations(c)));

/** δ = Σ_k Re c_k* (d_ka c_a − d_kb c_b), with the amplitudes of mid-step. */
function direction(path, b) {
  const { after: c, active: a, states } = path;
  const term = (k, j) =>
    k === j
      ? [0, 0]
      : scaled(dot(c[k], c[j]) / (states.energies[j] - states.energies[k]), gradient(path, k, j));
  return added(...c.map((_, k) => added(term(k, a), scaled(-1, term(k, b)))));
}

describe.each(BACKENDS)('%s', (backend) => {
  const jobOf = (sampling) => ({
    ...swarm(THREE_STATES, { name: 'multistate-mash', sampling }, { diabatic: 1 }),
    observe: ['diabaticDensityMatrix'],
  });

  test('a hop goes along the direction that changes the lead fastest, and ρ is scaled by α', async () => {
    const { ends, diabaticDensityMatrix } = await expectWorkedByHand(
      backend,
      THREE_STATES,
      jobOf('sphere'),
      overtaking(direction),
    );
    expectAttempts(ends);
    expectClose(
      diabaticDensityMatrix.mean,
      meanDiabaticDensity(ends, ({ c }) => densityOf(c, ALPHA)),
      rounding(backend),
      'ρ',
    );
  });

  test('the sphere start is uniform where the chosen state leads', async () => {
    const starts = await drawStarts(backend, THREE_STATES, jobOf('sphere'));
    const amplitudes = starts.map(diabaticAmplitudes);
    expect(new Set(amplitudes.map(leader))).toEqual(new Set([1]));
    expect(starts.map(({ active }) => active)).toEqual(starts.map(({ c }) => leader(c)));
    // The populations are uniform on a triangle, and this is the share of it on which none exceeds m.
    const below = (m) => 1 - 3 * (1 - m) ** 2 + 3 * Math.max(0, 1 - 2 * m) ** 2;
    expectUniform(
      amplitudes.map((c) => below(populations(c)[1])),
      'the largest population',
    );
    expectUniformPhases(amplitudes);
  });

  test('the focused start gives the population 1 to the chosen state on every trajectory', async () => {
    const amplitudes = (await drawStarts(backend, THREE_STATES, jobOf('focused'))).map(diabaticAmplitudes);
    for (const c of amplitudes)
      expectClose(
        populations(c).map((size) => ALPHA * size + (1 - ALPHA) / 3),
        [0, 1, 0],
        rounding(backend),
      );
    expectUniformPhases(amplitudes);
  });
});
