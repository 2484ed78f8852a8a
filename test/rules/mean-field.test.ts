import { describe, test } from 'vitest';
import { BACKENDS, expectClose, rounding } from '../support/physics.js';
import { densityOf, populations } from './complex.js';
import {
  diabaticAmplitudes,
  drawStarts,
  expectUniformPhases,
  expectWorkedByHand,
  FIELD,
  fieldCoupling,
  meanDiabaticDensity,
  stepped,
  swarm,
  THREE_STATES,
  TWO_STATES,
} from './support.js';

describe.each(BACKENDS)('%s', (backend) => {
  const observe = ['diabaticDensityMatrix'];

  test("Ehrenfest's nuclei feel c c†, coherences included, while a field turns c at mid-step", async () => {
    const job = { ...swarm(TWO_STATES, 'ehrenfest', { diabatic: 1 }, 4), field: FIELD, observe };
    const { starts, ends, diabaticDensityMatrix } = await expectWorkedByHand(
      backend,
      TWO_STATES,
      job,
      (path, dt) => stepped(path, dt, { coupling: fieldCoupling(dt) }),
    );
    expectClose(populations(diabaticAmplitudes(starts[0])), [0, 1], rounding(backend), 'start');
    expectClose(
      diabaticDensityMatrix.mean,
      meanDiabaticDensity(ends, ({ c }) => densityOf(c)),
      rounding(backend),
      'ρ',
    );
  });

  // The W sphere of Runeson and Richardson, J. Chem. Phys. 152, 084110 (2020).
  const alpha = Math.sqrt(3 + 1);
  const mapped = { ...swarm(THREE_STATES, 'spin-mapping', { diabatic: 1 }, 4), observe };

  test('spin mapping feels and reports √(F + 1) c c†, less its zero-point part', async () => {
    const { ends, diabaticDensityMatrix } = await expectWorkedByHand(
      backend,
      THREE_STATES,
      mapped,
      (path, dt) => stepped(path, dt, { alpha }),
    );
    expectClose(
      diabaticDensityMatrix.mean,
      meanDiabaticDensity(ends, ({ c }) => densityOf(c, alpha)),
      rounding(backend),
      'ρ',
    );
  });

  test('spin mapping starts focused, with uniform phases', async () => {
    const amplitudes = (await drawStarts(backend, THREE_STATES, mapped)).map(diabaticAmplitudes);
    for (const c of amplitudes) expectClose(populations(c), [1 / 6, 2 / 3, 1 / 6], rounding(backend));
    expectUniformPhases(amplitudes);
  });
});
