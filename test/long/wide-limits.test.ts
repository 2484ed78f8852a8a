// Wide rows against closed forms, and at the sizes that they are meant for.
import { describe, expect, test } from 'vitest';
import seedrandom from 'seedrandom';
import { sum, times } from '#src/numerics/numbers.js';
import { linearCrossing } from '../support/models.js';
import { BACKENDS, expectShares, runPoint } from '../support/physics.js';
import { CONVENTIONS, matrixBlocks, randomCoupling, templateFile } from '../support/templates.js';
import { expectWithin, onNarrowRows, onWideRows, roundingOn } from '../wide/support.js';

const SHAPES = [
  ['wide', onWideRows],
  ['narrow', onNarrowRows],
];

const flat = (potential, parameters) => ({ coordinates: ['x'], mass: 2000, potential, parameters });

describe.each(BACKENDS)('%s', (backend) => {
  test('a resonant field makes Rabi oscillations, and its work is no drift', async () => {
    const [gap, strength, dipole] = [0.2, 4e-4, 1.5];
    const { diabaticPopulation, time, warnings } = await runPoint(backend, {
      model: flat([
        [0, 0],
        [0, gap],
      ]),
      method: 'ehrenfest',
      field: {
        formula: `${strength} * sin(${gap} * t)`,
        dipole: [
          [0, dipole],
          [dipole, 0],
        ],
        substeps: 25,
      },
      initial: { position: 0, momentum: 10, state: { diabatic: 0 } },
      timestep: 10,
      until: { time: 8000 },
      every: 500,
      trajectories: 1,
      observe: ['diabaticPopulation'],
    });
    const rabi = strength * dipole;
    // The counter-rotating term shakes the population by Ω / 4ω, and the substeps weaken the field by (ω δ)² / 24.
    const tolerance = rabi / (4 * gap) + (rabi * 4000 * (gap * 0.4) ** 2) / 24 + roundingOn(backend);
    expectWithin(
      diabaticPopulation.mean.map(([, upper]) => upper),
      time.map((t) => Math.sin((rabi * t) / 2) ** 2),
      tolerance,
    );
    expect(warnings).toEqual([]);
  });

  test.each(SHAPES)("SHARC's decoherence has half the rate, on %s rows", async (_, shaped) => {
    const [gap, kinetic] = [0.02, 20 ** 2 / 4000];
    for (const [decoherence, rate] of [
      ['energy-based', 2],
      ['energy-based-populations', 1],
    ]) {
      const job = {
        model: flat([
          [0, gap / 2],
          [gap / 2, 0],
        ]),
        method: { name: 'fssh', decoherence, decoherenceEnergy: 0.3 },
        initial: { position: 0, momentum: 20, state: { diabatic: 0 } },
        timestep: 5,
        until: { time: 200 },
        trajectories: 1,
        observe: ['amplitudePopulation'],
      };
      const { amplitudePopulation } = await runPoint(backend, await shaped(job));
      const expected = 0.5 * Math.exp((-rate * 200 * gap) / (1 + 0.3 / kinetic));
      expectWithin(Math.min(...amplitudePopulation.mean), expected, roundingOn(backend), decoherence);
    }
  });

  const [slope, coupling, speed] = [0.01, 0.004, 0.02];
  const passage = Math.exp((-Math.PI * coupling ** 2) / (slope * speed));
  const crossing = (method, trajectories) => ({
    model: linearCrossing(slope, coupling),
    method: { name: 'fssh', ...method },
    initial: { position: -12, momentum: 1e8 * speed, state: { adiabatic: 0 } },
    timestep: 4,
    until: { time: 1200 },
    trajectories,
    observe: ['adiabaticPopulation', 'amplitudePopulation', 'hops'],
  });

  test.each(SHAPES)(
    'without hopping, the amplitudes cross and the trajectory does not, on %s rows',
    async (_, shaped) => {
      const point = await runPoint(backend, await shaped(crossing({ hopping: 'none' }, 16)));
      expect([point.hops.mean, point.adiabaticPopulation.mean]).toEqual([0, [1, 0]]);
      expectWithin(point.amplitudePopulation.mean, [1 - passage, passage], 1e-3);
    },
  );

  test.each(['tully', 'sharc'])("the probability %s gives Landau and Zener's share", async (probability) => {
    const { adiabaticPopulation } = await runPoint(
      backend,
      await onWideRows(crossing({ probability }, 2048)),
    );
    expectShares(adiabaticPopulation.mean, [1 - passage, passage], 2048, 1e-3);
  });

  test('a step that aliases a gap, a degenerate start and an undefined potential are each reported', async () => {
    const job = {
      model: flat(
        [
          ['top', '0.1 * x', 0],
          ['0.1 * x', 0, 0],
          [0, 0, 'third + 1e-9 * sqrt(edge - x)'],
        ],
        { top: 0.1, third: 0.05, edge: 100 },
      ),
      method: 'fssh',
      initial: { position: 0, momentum: 2, state: { adiabatic: 0 } },
      timestep: 4,
      until: { time: 200 },
      trajectories: 4,
      observe: ['diabaticPopulationQuantum'],
    };
    const runWith = (parameters, keys) =>
      runPoint(backend, {
        ...job,
        model: { ...job.model, parameters: { ...job.model.parameters, ...parameters } },
        ...keys,
      });
    expect((await runWith({})).warnings).toEqual([]);
    expect((await runWith({ top: 1.4 })).warnings).toContainEqual(
      expect.stringContaining('electronic phase turns'),
    );
    expect((await runWith({ top: 0 })).warnings).toContainEqual(
      expect.stringContaining('start is degenerate'),
    );
    expect((await runWith({ edge: 0.1 })).trajectories.failed).toBe(4);
  });
});

/** 32 singlets and 32 triplets. Each mode tunes one state of each, and couples it to another. */
function largestTemplate(modes) {
  const random = seedrandom('largest');
  const small = (size) => size * (random() - 0.5);
  const block = (name, lines) =>
    [name, 2 * lines.length, ...[1, 3].flatMap((spin) => lines.map((line) => `${spin} ${line(spin)}`))].join(
      '\n',
    );
  const text = [
    block(
      'epsilon',
      times(32, (n) => () => `${n + 1} ${0.1 + 0.002 * n + small(0.002)}`),
    ),
    block(
      'kappa',
      times(modes, (k) => () => `${1 + (k % 32)} ${k + 1} ${small(1e-3)}`),
    ),
    block(
      'lambda',
      times(modes, (k) => () => `${1 + (k % 16)} ${17 + ((k >> 4) % 16)} ${k + 1} ${small(1e-3)}`),
    ),
    matrixBlocks('SOC', randomCoupling([32, 0, 32], random, CONVENTIONS['Condon and Shortley'], 3e-4)),
  ];
  return templateFile([32, 0, 32], text.join('\n'), modes);
}

test('128 states and 1,000 modes take the same steps on webgpu and on the reference', async () => {
  const job = {
    model: { file: largestTemplate(1000), spinOrbit: true },
    method: {
      name: 'fssh',
      thresholds: [1e-4],
      rescale: 'coupling',
      decoherence: 'energy-based-populations',
    },
    initial: { wigner: { temperature: '0 K' }, state: { mch: 12, active: 'largest' } },
    timestep: 2,
    until: { time: 16 },
    trajectories: 3,
    observe: ['position', 'momentum', 'adiabaticPopulation', 'amplitudePopulation', 'mchPopulation', 'hops'],
  };
  const [device, reference] = [await runPoint('webgpu', job), await runPoint('cpu', job, { threads: 1 })];
  expect(reference.hops.mean).toBeGreaterThan(0);
  expectWithin(sum(reference.mchPopulation.mean), 1, 1e-12);
  for (const name of job.observe)
    expectWithin(device[name].mean, reference[name].mean, roundingOn('webgpu'), name);
});
