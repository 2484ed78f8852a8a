import { describe, expect, test } from 'vitest';
import { quantiseDiatomic, run } from '#src/index.js';
import { bondRotor } from '#src/initial/beam.js';
import { levelOf } from '#src/initial/ebk.js';
import { buildModel, defineModel, modelSchema } from '#src/job/model/named.js';
import {
  BACKENDS,
  expectClose,
  expectEstimate,
  referenceCases,
  runPoint,
  sampleSize,
} from '../support/physics.js';

const MOLECULES = referenceCases('ebk').map(({ morse: { De, a, x0 }, masses, ...rest }) => ({
  ...rest,
  model: { name: 'diatomic', bond: { name: 'morse', depth: De, range: a, equilibrium: x0 }, masses },
}));
const [H2] = MOLECULES;

const ONE_STEP = { method: 'classical', timestep: 1e-3, until: { time: 1e-3 } };

function rotorOf(model, langer = false) {
  return bondRotor(buildModel(modelSchema.parse(model)).bond, langer);
}

test.each(MOLECULES)(
  'the levels of $name are those of an independent quadrature',
  ({ model, levels, reducedMass }) => {
    const [rotor, langer] = [rotorOf(model), rotorOf(model, true)];
    for (const { v, J, energy, energyLanger, turningPoints, period, meanR, meanRadialKinetic } of levels) {
      const level = levelOf(rotor, v, J);
      expectClose(
        [level.energy, levelOf(langer, v, J).energy, level.turningPoints],
        [energy, energyLanger, turningPoints],
        1e-8,
      );
      const points = level.phasePoints(64);
      const mean = (value) => points.reduce((sum, point) => sum + value(point), 0) / points.length;
      const kinetic = mean(([, p]) => p ** 2 / (2 * reducedMass));
      const ratios = [
        level.period / period,
        mean(([r]) => r) / meanR,
        kinetic / meanRadialKinetic,
        (kinetic * period) / (Math.PI * (v + 0.5)),
      ];
      expectClose(ratios, [1, 1, 1, 1], 1e-6);
    }
  },
);

test('harmonic and Kratzer bonds have their closed forms', () => {
  const [masses, mu] = [[2000, 2000], 1000];
  const harmonic = levelOf(
    rotorOf({ name: 'diatomic', bond: { name: 'harmonic', forceConstant: 0.4, equilibrium: 2 }, masses }),
    3,
    0,
  );
  expectClose(harmonic.energy, 3.5 * Math.sqrt(0.4 / mu), 1e-9);
  expectClose(
    harmonic.phasePoints(16).reduce((sum, [r]) => sum + (r - 2) ** 2 / 16, 0),
    harmonic.energy / 0.4,
    1e-8,
  );
  const kratzer = levelOf(
    rotorOf({ name: 'diatomic', bond: { name: 'kratzer', depth: 0.2, equilibrium: 2 }, masses }),
    4,
    30,
  );
  expectClose(
    kratzer.energy,
    0.2 - (2 * mu * 0.2 ** 2 * 4) / (4.5 + Math.sqrt(30 * 31 + 2 * mu * 0.2 * 4)) ** 2,
    1e-9,
  );
});

test.each(MOLECULES)(
  'states of $name are quantised singly, across a periodic boundary too',
  ({ model, quantise }) => {
    for (const {
      positions,
      velocities,
      cellVectors,
      vReal,
      JReal,
      v,
      J,
      internalEnergy,
      translationalEnergy,
    } of quantise) {
      const [found] = quantiseDiatomic(model, [{ positions, velocities }], {
        cell: cellVectors && { vectors: cellVectors },
      });
      expectClose([found.vReal, found.JReal, found.v, found.J], [vReal, JReal, v, J], 1e-6);
      expectClose(
        [found.rotationalEnergy + found.vibrationalEnergy, found.translationalEnergy],
        [internalEnergy, translationalEnergy],
        1e-9,
      );
    }
    const apart = {
      positions: [
        [0, 0, 0],
        [2, 0, 0],
      ],
      velocities: [
        [0, 0, 0],
        [0.1, 0, 0],
      ],
    };
    expect(quantiseDiatomic(model, [apart])).toMatchObject([{ bound: false, v: NaN }]);
  },
);

test.each([
  [{ v: 17, J: 0 }, 'not bound: the well ends at v = 16.9'],
  [{ v: 0, J: 60 }, 'leaves no well'],
])('%j of H2 is refused', async (diatomic, message) => {
  await expect(run({ ...ONE_STEP, model: H2.model, initial: { diatomic } })).rejects.toThrow(message);
});

describe.each(BACKENDS)('%s', (backend) => {
  const trajectories = sampleSize(backend, 25_000);
  const observe = [
    'quantumNumbers',
    'totalEnergy',
    'outgoingAngle',
    { name: 'off', formula: 'abs(vReal - vRounded) + abs(JReal - JRounded)' },
    { name: 'r', formula: 'bondLength' },
    { name: 'upright', formula: '((z0 - z1) / bondLength)^2' },
    { name: 'height', formula: '(z0 + z1) / 2' },
  ];

  test.each([H2.levels[4], H2.levels[5]])(
    'every molecule drawn in ($v, $J) has that state',
    async ({ v, J, energy, meanR }) => {
      const point = await runPoint(backend, {
        ...ONE_STEP,
        model: H2.model,
        initial: { diatomic: { v, J, energy: 0.03, angle: '30 deg', azimuth: 1, height: 7 } },
        trajectories,
        observe,
      });
      expectClose(
        [point.v.mean, point.J.mean, point.unbound.mean, point.stateDistribution.mean[v][J]],
        [v, J, 0, 1],
        0,
      );
      expectClose(point.off.mean, 0, backend === 'cpu' ? 1e-6 : 1e-4);
      expectClose(
        [point.totalEnergy.mean, point.totalEnergy.spread, point.translationalEnergy.mean],
        [energy + 0.03, 0, 0.03],
        1e-7,
      );
      expectClose(point.rotationalEnergy.mean + point.vibrationalEnergy.mean, energy, 1e-7);
      expectClose(
        [point.outgoingAngle.mean, point.outgoingAzimuth.mean, point.height.mean],
        [(5 * Math.PI) / 6, 0, 7],
        1e-5,
      );
      expectEstimate(point.r, meanR);
      expectEstimate(point.upright, 1 / 3);
    },
  );

  test('a molecule over a slab takes its curve from the model, and is quantised across the cell', async () => {
    // The first atom is the slab. The bond is that to the nearest image along x.
    const model = defineModel({
      coordinates: [0, 1, 2].flatMap((n) => [`x${n}`, `y${n}`, `z${n}`]),
      mass: [1e9, 1e9, 1e9, 2000, 2000, 2000, 6000, 6000, 6000],
      definitions: {
        dx: 'abs(x1 - x2) < 3 ? x1 - x2 : abs(x1 - x2) - 6',
        r: 'sqrt(dx^2 + (y1 - y2)^2 + (z1 - z2)^2)',
      },
      potential: [['0.2 * (r - 1.5)^2']],
    });
    const point = await runPoint(backend, {
      ...ONE_STEP,
      model,
      cell: {
        vectors: [
          [6, 0, 0],
          [0, 8, 0],
          [0, 0, 40],
        ],
        periodic: [true, false, false],
      },
      initial: { position: [1, 1, 2, 0, 0, 0, 0, 0, 0], diatomic: { v: 1, atoms: [1, 2], height: 5 } },
      trajectories: sampleSize(backend, 5000),
      observe: [
        'quantumNumbers',
        'totalEnergy',
        { name: 'x', formula: 'x1' },
        { name: 'z', formula: '(z1 + 3 * z2) / 4' },
      ],
    });
    expectClose(
      [point.v.mean, point.J.mean, point.z.mean, point.totalEnergy.mean],
      [1, 0, 7, 1.5 * Math.sqrt(0.4 / 1500)],
      1e-5,
    );
    expectEstimate(point.x, 3);
  });

  test('unbound molecules are counted, and left out of the means', async () => {
    const point = await runPoint(backend, {
      ...ONE_STEP,
      model: H2.model,
      initial: { position: [0, 0, 1.401, 0, 0, 0], boltzmann: { temperature: '0.05 hartree' } },
      trajectories,
      observe: [
        { name: 'quantumNumbers', maxV: 17, maxJ: 45 },
        'dissociation',
        { name: 'hot', formula: 'kineticEnergy - translationalEnergy > 0.1744' },
      ],
    });
    // Below the depth of the well all are bound. Above it, rotation holds some behind its barrier.
    expect(point.unbound.mean).toBeGreaterThan(point.hot.mean / 2);
    expect(point.unbound.mean).toBeLessThan(point.hot.mean);
    expect(point.dissociation.mean).toBe(point.unbound.mean);
    const shares = point.stateDistribution.mean.map((row) => row.reduce((a, b) => a + b));
    const bound = 1 - point.unbound.mean;
    expectClose(
      [shares.reduce((a, b) => a + b), shares.reduce((sum, share, v) => sum + v * share, 0) / bound],
      [bound, point.v.mean],
      1e-6,
    );
  });

  test('a mean with a condition has the error of the trajectories that meet it', async () => {
    const { positive } = await runPoint(backend, {
      ...ONE_STEP,
      model: 'free',
      initial: { position: 0, width: 1 },
      trajectories,
      observe: [{ name: 'positive', formula: '1e-6 * (5 + sqrt(x)^2)', where: 'x > 0' }],
    });
    expectEstimate(positive, 1e-6 * (5 + Math.sqrt(2 / Math.PI)));
    // An estimate of an error from N/2 values of kurtosis 3.9 is good to 1.3/√N, and their count adds 0.5/√N.
    expectClose(
      (1e6 * positive.error) / Math.sqrt((1 - 2 / Math.PI) / (trajectories / 2)),
      1,
      (4 * 1.4) / Math.sqrt(trajectories),
    );
  });

  test('an atom leaves a mirror at its angle of incidence', async () => {
    const point = await runPoint(backend, {
      model: { coordinates: ['x', 'y', 'z'], mass: 2000, potential: [['0.5 * exp(-3 * y)']] },
      method: 'classical',
      initial: { atom: { energy: 0.04, angle: '40 deg', azimuth: '70 deg', height: 8, normal: [0, 2, 0] } },
      timestep: 2,
      until: { when: 'y > 8.5' },
      trajectories: 1,
      observe: ['outgoingAngle', 'kineticEnergy', 'momentum', 'scattering'],
    });
    expect(point.reflected.mean).toEqual([1]);
    const angle = (40 * Math.PI) / 180;
    expectClose(
      [point.outgoingAngle.mean, point.outgoingAzimuth.mean, point.kineticEnergy.mean],
      [angle, 0, 0.04],
      1e-5,
    );
    expectClose(point.momentum.mean[1] ** 2 / 4000, 0.04 * Math.cos(angle) ** 2, 1e-6);
  });

  test('a bond alone is started and quantised', async () => {
    const model = { name: 'morse', mass: 100 };
    const point = await runPoint(backend, {
      ...ONE_STEP,
      model,
      initial: { diatomic: { v: 2 } },
      trajectories: 50,
      observe: ['quantumNumbers', 'totalEnergy'],
    });
    const quantum = 2.5 * Math.sqrt(2 / 100);
    expectClose([point.v.mean, point.totalEnergy.mean], [2, quantum - quantum ** 2 / 4], 1e-6);
  });
});
