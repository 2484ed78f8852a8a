import { describe, test } from 'vitest';
import { BACKENDS, expectClose, expectEstimate, rounding, runPoint, sampleSize } from '../support/physics.js';
import { added, dot, scaled, sum } from './complex.js';

const [MASS, KT, DT, STEPS] = [[2, 5], 0.3, 0.25, 8];
const START = { position: [0.7, -0.4], momentum: [1, -2] };

const well = (k) => ({
  coordinates: ['x', 'y'],
  mass: MASS,
  parameters: { k },
  potential: [['k * (x^2 + x * y + y^4)']],
});
const potential = ([x, y]) => x * x + x * y + y ** 4;
const velocity = (p) => p.map((value, k) => value / MASS[k]);
const kicked = (p, [x, y]) => added(p, scaled(-DT / 2, [2 * x + y, x + 4 * y ** 3]));
const drifted = (x, p, time) => added(x, scaled(time, velocity(p)));

/** Martyna, Tuckerman, Tobias and Klein, Mol. Phys. 87, 1117 (1996), with their masses Q, positions η and velocities ξ. */
function noseHooverChain({ timescale, links = 3, cycles = 1, weights = 3 }) {
  const counts = Array.from({ length: links }, (_, j) => (j === 0 ? MASS.length : 1));
  const q = scaled(KT * timescale ** 2, counts);
  const [xi, eta] = [counts.map(() => 0), counts.map(() => 0)];
  const [w3, w5] = [1 / (2 - Math.cbrt(2)), 1 / (4 - Math.cbrt(4))];
  const shares = { 3: [w3, 1 - 2 * w3, w3], 5: [w5, w5, 1 - 4 * w5, w5, w5] }[weights];
  const kick = (j, p, h) => {
    const force = ((j === 0 ? dot(p, velocity(p)) : q[j - 1] * xi[j - 1] ** 2) - counts[j] * KT) / q[j];
    const s = Math.exp((-(xi[j + 1] ?? 0) * h) / 8);
    xi[j] = xi[j] * s * s + (force * s * h) / 4;
  };
  return {
    energy: () => sum(q.map((mass, j) => (mass * xi[j] ** 2) / 2 + counts[j] * KT * eta[j])),
    halfStep(p) {
      for (const h of Array(cycles)
        .fill(scaled(DT / cycles, shares))
        .flat()) {
        for (let j = links - 1; j >= 0; j--) kick(j, p, h);
        p = scaled(Math.exp((-xi[0] * h) / 2), p);
        for (let j = 0; j < links; j++) eta[j] += (xi[j] * h) / 2;
        for (let j = 0; j < links; j++) kick(j, p, h);
      }
      return p;
    },
  };
}

const cross = ([a, b, c], [d, e, f]) => [b * f - c * e, c * d - a * f, a * e - b * d];

describe.each(BACKENDS)('%s', (backend) => {
  const inWell = {
    model: well(1),
    initial: START,
    timestep: DT,
    until: { time: STEPS * DT },
    trajectories: 1,
  };
  const friction = 0.6;
  const langevin = (kT) => ({
    ...inWell,
    method: { name: 'classical', thermostat: { name: 'langevin', temperature: `${kT} hartree`, friction } },
    observe: [
      'position',
      'momentum',
      ...['p_x^2', 'p_y^2', 'p_x * p_y'].map((formula, n) => ({ name: `moment${n}`, formula })),
    ],
  });

  test('Langevin friction takes the momentum down by exp(−γ dt), between the two half drifts', async () => {
    const { position, momentum } = await runPoint(backend, langevin(0));
    let { position: x, momentum: p } = START;
    for (let n = 0; n < STEPS; n++) {
      p = kicked(p, x);
      x = drifted(x, p, DT / 2);
      p = scaled(Math.exp(-friction * DT), p);
      x = drifted(x, p, DT / 2);
      p = kicked(p, x);
    }
    expectClose([position.mean, momentum.mean], [x, p], rounding(backend));
  });

  test('Langevin noise warms each free momentum, on its own, as m kT (1 − exp(−2γt))', async () => {
    const time = 3 * DT;
    const point = await runPoint(backend, {
      ...langevin(KT),
      model: well(0),
      initial: { position: 0 },
      until: { time },
      trajectories: sampleSize(backend, 200_000),
    });
    const variances = [...scaled(KT * (1 - Math.exp(-2 * friction * time)), MASS), 0];
    variances.forEach((variance, n) => expectEstimate(point[`moment${n}`], variance));
  });

  // At time scales near the step, the weights and the cycles show in f32 too.
  test.each([{ timescale: 0.6 }, { timescale: 0.4, links: 2, cycles: 2, weights: 5 }])(
    'a Nosé-Hoover chain with %j takes the steps of Martyna and others',
    async (options) => {
      const { position, momentum, extendedEnergy } = await runPoint(backend, {
        ...inWell,
        method: {
          name: 'classical',
          thermostat: { name: 'nose-hoover', temperature: `${KT} hartree`, ...options },
        },
        observe: ['position', 'momentum', 'extendedEnergy'],
      });
      const chain = noseHooverChain(options);
      let { position: x, momentum: p } = START;
      for (let n = 0; n < STEPS; n++) {
        p = kicked(chain.halfStep(p), x);
        x = drifted(x, p, DT);
        p = chain.halfStep(kicked(p, x));
      }
      expectClose([position.mean, momentum.mean], [x, p], rounding(backend));
      expectClose(
        extendedEnergy.mean,
        dot(p, velocity(p)) / 2 + potential(x) + chain.energy(),
        rounding(backend),
        'energy',
      );
    },
  );

  test.each(['translation', 'rotation'])(
    'removing the %s leaves the other motions, at the start and at every step',
    async (remove) => {
      const masses = [1, 3, 2];
      const atoms = [
        [3, 1, 2],
        [5, 1.5, 2],
        [4, 2.7, 1],
      ];
      const fromCentre = (positions) => {
        const centre = scaled(1 / sum(masses), added(...positions.map((r, n) => scaled(masses[n], r))));
        return positions.map((r) => added(r, scaled(-1, centre)));
      };
      // Breathing has neither momentum nor angular momentum.
      const motions = {
        breathing: (r) => scaled(0.2, r),
        translation: () => [0.3, -0.1, 0.2],
        rotation: (r) => cross([0.1, 0.3, -0.2], r),
      };
      const momentaOf = (names) =>
        fromCentre(atoms).flatMap((r, n) =>
          scaled(masses[n], added(...names.map((name) => motions[name](r)))),
        );
      const mass = masses.flatMap((m) => [m, m, m]);
      const { position, momentum, temperature } = await runPoint(backend, {
        // A pull on one atom, which brings both motions back.
        model: {
          coordinates: [0, 1, 2].flatMap((n) => [`x${n}`, `y${n}`, `z${n}`]),
          mass,
          potential: [['x0 + y0']],
        },
        method: { name: 'classical', remove },
        initial: { position: atoms.flat(), momentum: momentaOf(Object.keys(motions)) },
        timestep: DT,
        until: { time: 2 * DT },
        every: 2 * DT,
        trajectories: 1,
        observe: ['position', 'momentum', 'temperature'],
      });
      const left = momentaOf(Object.keys(motions).filter((name) => name !== remove));
      expectClose(momentum.mean[0], left, rounding(backend), 'momentum');
      expectClose(
        temperature.mean[0],
        sum(left.map((p, k) => p ** 2 / mass[k])) / (9 - 3),
        rounding(backend),
        'kT',
      );
      const [r, p] = [position, momentum].map(({ mean }) =>
        atoms.map((_, n) => mean[1].slice(3 * n, 3 * n + 3)),
      );
      const parts = remove === 'translation' ? p : fromCentre(r).map((arm, n) => cross(arm, p[n]));
      expectClose(added(...parts), [0, 0, 0], rounding(backend), remove);
    },
  );
});
