import { describe, expect, test } from 'vitest';
import { BACKENDS, runPoint } from '../support/physics.js';
import {
  DIRECTIONS,
  expectAttempts,
  expectWorkedByHand,
  hop,
  kineticEnergy,
  startOf,
  stepped,
  swarm,
} from './support.js';

// The levels are 0 and ±√(x² + 0.18), so all three gaps are least in the same frame. y only carries kinetic energy.
// prettier-ignore
const FAN = {
  mass: [2, 5],
  constant: [[0, 0.3, 0], [0.3, 0, 0.3], [0, 0.3, 0]],
  slopes: [[[1, 0, 0], [0, 0, 0], [0, 0, -1]], [[0, 0, 0], [0, 0, 0], [0, 0, 0]]],
};

const TIMESTEP = 0.125;

/** A pass through the crossing, with the frame of the least gap to state 1, and Belyaev and Lebedev's P there. */
function crossing(state, momentum = [3, 2]) {
  const position = [-0.5, 0];
  const frames = [startOf(FAN, { position: [position], momentum: [momentum], activeState: [state] })];
  while (frames.length < 8) frames.push(stepped(frames.at(-1), TIMESTEP));
  const gaps = frames.map(({ states: { energies } }) => Math.abs(energies[1] - energies[state]));
  const step = gaps.indexOf(Math.min(...gaps));
  // The crossing is linear, so Z and Z̈ are those at the vertex of the parabola through Z².
  const [before, at, after] = gaps.slice(step - 1, step + 2).map((z) => z * z);
  const second = before - 2 * at + after;
  const gap = Math.sqrt(at - (after - before) ** 2 / (8 * second));
  const curvature = second / (2 * gap * TIMESTEP ** 2);
  return {
    step,
    probability: Math.exp((-Math.PI / 2) * Math.sqrt(gap ** 3 / curvature)),
    gapsAfforded: kineticEnergy(frames[step]) / gaps[step],
    job: (options) => ({
      ...swarm(FAN, { name: 'lzbl', ...options }, undefined, 1),
      initial: { position, momentum, state: { adiabatic: state } },
      timestep: TIMESTEP,
      until: { time: (step + 2) * TIMESTEP },
    }),
  };
}

describe.each(BACKENDS)('%s', (backend) => {
  function expectAttemptAt(step, job) {
    const { rescale = 'velocity', frustrated } = job.method;
    return expectWorkedByHand(backend, FAN, job, (old, dt) => {
      const path = stepped(old, dt);
      // LZBL takes the states of the frame itself, and not those of mid-step.
      if (path.step === step) hop(path, 1, DIRECTIONS[rescale]({ ...path, old: path }, 1), frustrated);
      return path;
    });
  }

  async function expectNoAttempt(job) {
    const { recorded } = await runPoint(backend, job);
    expect(recorded[0].events).toEqual([]);
  }

  // P is tested to 0.1%. In f32 the second difference of the gap is good to about 1e-5.
  test.each([0, 2])(
    'state %i hops to its likeliest neighbour at the least gap, if the threshold is below P',
    async (state) => {
      const { step, probability, job } = crossing(state);
      await expectAttemptAt(step, job({ thresholds: [0.999 * probability] }));
      await expectNoAttempt(job({ thresholds: [1.001 * probability] }));
    },
  );

  test('the kinetic divisor bars an upward hop just where it should, and no downward one', async () => {
    const [up, down] = [crossing(0), crossing(2)];
    await expectAttemptAt(up.step, up.job({ thresholds: [0], kineticDivisor: 0.999 * up.gapsAfforded }));
    await expectNoAttempt(up.job({ thresholds: [0], kineticDivisor: 1.001 * up.gapsAfforded }));
    await expectAttemptAt(down.step, down.job({ thresholds: [0], kineticDivisor: 100 }));
  });

  test('a hop that only the motion across the coupling could pay for is frustrated, and reflects', async () => {
    const { step, job } = crossing(0, [1.5, 4]);
    const { ends } = await expectAttemptAt(
      step,
      job({ thresholds: [0, 0.999], rescale: 'coupling', frustrated: 'reverse' }),
    );
    expectAttempts(ends, ['frustrated']);
  });
});
