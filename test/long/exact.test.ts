import { expect, test } from 'vitest';
import { run } from '#src/index.js';
import { exact, scatterExactly } from '../support/exact.js';
import { expectClose, referenceCases } from '../support/physics.js';

test.each(referenceCases('exact-scattering'))(
  '$model at p = $p0 has the exact probabilities',
  async (reference) => {
    const { reflected, transmitted } = await scatterExactly(reference);
    // The two calculations give up a slow remnant at different times.
    expectClose([reflected, transmitted], [reference.reflected, reference.transmitted], 1e-3);
  },
);

test('a rotated model of two coordinates scatters as its one coordinate does', async () => {
  const reference = referenceCases('exact-scattering').find(
    ({ model, p0 }) => model === 'tully1' && p0 === 15,
  );
  const [c, s] = [Math.cos(0.3), Math.sin(0.3)];
  const model = {
    coordinates: ['x', 'y'],
    mass: 2000,
    definitions: {
      u: `${c} * x + ${s} * y`,
      step: 'sign(u) * 0.01 * (1 - exp(-1.6 * abs(u)))',
      peak: '0.005 * exp(-u^2)',
    },
    potential: [
      ['step', 'peak'],
      ['peak', '-step'],
    ],
  };
  const packet = [
    [-6 * c, -6 * s],
    [15 * c, 15 * s],
    [2 / 3, 2 / 3],
  ];
  const { transmitted, warnings } = await exact(model, packet, {
    timestep: 10,
    until: {
      outside: [
        [-5, 5],
        [-6, 6],
      ],
      time: 2500,
    },
  });
  expectClose(transmitted, reference.transmitted, 1e-3);
  expect(warnings).toEqual([]);
});

test('without a force, the density matrices and the velocity are those of one Ehrenfest trajectory', async () => {
  const observe = ['adiabaticDensityMatrix', 'diabaticDensityMatrix', 'velocity'];
  for (const [bias, coupling] of [
    [0.02, 0.01],
    [-0.02, 0.01],
    [0.02, -0.01],
  ]) {
    const { points } = await run(
      {
        model: {
          coordinates: ['x'],
          mass: 2000,
          potential: [
            [bias, coupling],
            [coupling, 0],
          ],
        },
        method: ['exact', 'ehrenfest'],
        initial: { position: 0, momentum: 4, width: 1, state: { diabatic: 0 } },
        ...{ timestep: 5, until: { time: 80 }, every: 40, trajectories: 1, observe },
      },
      { backend: 'cpu' },
    );
    const [wave, classical] = points.map(({ observables }) => observables);
    for (const name of observe.slice(0, 2)) expectClose(wave[name].mean, classical[name].mean, 1e-9, name);
    expectClose(wave.velocity.mean, [0.002, 0.002, 0.002], 1e-9);
  }
});
