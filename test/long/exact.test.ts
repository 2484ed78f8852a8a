import { expect, test } from 'vitest';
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
