// In a harmonic well each normal mode of the ring takes a linear step, so its second moments have a closed form.
// The ring starts free, far from equilibrium in the well, and so shows how it moves and not only where it settles.
import { describe, test } from 'vitest';
import { BACKENDS, expectClose, expectEstimate, rounding, runPoint, sampleSize } from '../support/physics.js';
import { sum } from './complex.js';

// So long a step tells these maps from others of the same order.
const [BEADS, MASS, KT, OMEGA, DT, STEPS] = [4, 2, 0.25, 1.75, 1, 3];
const [POSITION, MOMENTUM] = [0.1, 0.3];

/** ω_k = 2 n kT sin(πk/n) */
const FREQUENCIES = Array.from({ length: BEADS }, (_, k) => 2 * BEADS * KT * Math.sin((Math.PI * k) / BEADS));

/** ⟨q²⟩, ⟨qv⟩ and ⟨v²⟩, after q ← a q + b v and v ← c q + d v. */
const mapped = ([qq, qv, vv], [a, b, c, d]) => [
  a * a * qq + 2 * a * b * qv + b * b * vv,
  a * c * qq + (a * d + b * c) * qv + b * d * vv,
  c * c * qq + 2 * c * d * qv + d * d * vv,
];

const HALF_KICK = [1, 0, (-(OMEGA ** 2) * DT) / 2, 1];

/** Korol, Bou-Rabee and Miller, J. Chem. Phys. 151, 124103 (2019). */
function cayley(moments, omega) {
  const s = ((omega * DT) / 2) ** 2;
  return mapped(
    moments,
    [1 - s, DT, -(omega ** 2) * DT, 1 - s].map((value) => value / (1 + s)),
  );
}

/** Korol and others, J. Chem. Phys. 152, 104102 (2020). */
function thermostatted(moments, omega, friction) {
  const root = [1, DT / 2, (-(omega ** 2) * DT) / 2, 1].map(
    (value) => value / Math.hypot(1, (omega * DT) / 2),
  );
  const kept = Math.exp(-(omega > 0 ? 2 * omega : friction) * DT);
  const [qq, qv, vv] = mapped(mapped(moments, root), [1, 0, 0, kept]);
  return mapped([qq, qv, vv + ((1 - kept ** 2) * KT) / MASS], root);
}

/** The observables, by frame. */
function expectedSeries(freeStep, friction) {
  const speed = MOMENTUM / MASS;
  let modes = FREQUENCIES.map((omega) =>
    omega > 0 ? [KT / (MASS * omega ** 2), 0, KT / MASS] : [POSITION ** 2, POSITION * speed, speed ** 2],
  );
  const frames = [];
  for (let n = 0; n <= STEPS; n++) {
    const potential = modes.map(([qq]) => (MASS * OMEGA ** 2 * qq) / 2);
    const kinetic = sum(modes.map(([, , vv]) => (MASS * vv) / 2));
    const springs = sum(modes.map(([qq], k) => (MASS * FREQUENCIES[k] ** 2 * qq) / 2));
    frames.push({
      centroid: modes[0][0],
      potentialEnergy: sum(potential),
      kineticEnergy: KT / 2 + sum(potential.slice(1)),
      temperature: (2 * kinetic) / BEADS,
      extendedEnergy: kinetic + springs + sum(potential),
    });
    modes = modes.map((moments, k) =>
      mapped(freeStep(mapped(moments, HALF_KICK), FREQUENCIES[k], friction), HALF_KICK),
    );
  }
  return frames;
}

describe.each(BACKENDS)('%s', (backend) => {
  const energies = ['potentialEnergy', 'kineticEnergy', 'temperature'];
  const runRing = (method, observed, parameters = { square: (MASS * OMEGA ** 2) / 2, fourth: 0 }) =>
    runPoint(backend, {
      model: { coordinates: ['x'], mass: MASS, parameters, potential: [['square * x^2 + fourth * x^4']] },
      method: { ...method, beads: BEADS, temperature: `${KT} hartree` },
      initial: { position: POSITION, momentum: MOMENTUM },
      timestep: DT,
      until: { time: STEPS * DT },
      every: DT,
      trajectories: sampleSize(backend, 100_000),
      observe: [...observed, { name: 'centroid', formula: 'x^2' }],
    });

  function expectSeries(point, frames, names) {
    for (const name of names)
      expectEstimate(
        point[name],
        frames.map((frame) => frame[name]),
        rounding(backend),
        name,
      );
  }

  test('the springs of RPMD act through the Cayley map', async () => {
    const observed = [...energies, 'extendedEnergy'];
    const [point, frames] = [await runRing({ name: 'rpmd' }, observed), expectedSeries(cayley)];
    expectSeries(point, frames, observed);
    expectClose(
      point.centroid.mean,
      frames.map(({ centroid }) => centroid),
      rounding(backend),
      'centroid',
    );
  });

  test('the potential is the mean over the beads, and not that of the centroid', async () => {
    const { potentialEnergy } = await runRing({ name: 'rpmd' }, [...energies, 'extendedEnergy'], {
      square: 0,
      fourth: 0.01,
    });
    // Each bead of a free ring is normal about the centroid.
    const variance = (1 - 1 / BEADS ** 2) / (12 * MASS * KT);
    const expected = 0.01 * (POSITION ** 4 + 6 * POSITION ** 2 * variance + 3 * variance ** 2);
    expectEstimate({ mean: potentialEnergy.mean[0], error: potentialEnergy.error[0] }, expected);
  });

  test.each([undefined, 0.4])(
    'TRPMD damps each inner mode at twice its frequency, and the centroid by a friction of %s',
    async (friction) => {
      const point = await runRing({ name: 'trpmd', friction }, energies);
      expectSeries(point, expectedSeries(thermostatted, friction ?? 0), [...energies, 'centroid']);
    },
  );
});
