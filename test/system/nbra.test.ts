// Libra's TiO2 series and its results on them, from the folder that HOPSWARM_SHARED names.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { decoherenceRates, decoherenceTimes, energyGaps, readEnergies, run } from '#src/index.js';
import { hopswarm } from '../support/cli.js';
import { BACKENDS, expectClose, runPoint } from '../support/physics.js';

const shared = process.env.HOPSWARM_SHARED;
if (!shared) throw new Error('Set HOPSWARM_SHARED to the folder that holds jobs/ and reference/.');

const reference = (name) => JSON.parse(readFileSync(join(shared, `reference/libra/${name}.json`), 'utf8'));
const sample = (name) => ({ directory: join(shared, 'samples/hvib', name) });

function expectRelative(actual, expected) {
  const wanted = expected.flat();
  const ratios = actual.flat().map((value, k) => (value === wanted[k] ? 1 : value / wanted[k]));
  expectClose(
    ratios,
    wanted.map(() => 1),
    1e-9,
  );
}

test('tio2-decoherence.yaml runs unchanged', () => {
  const { stdout, stderr } = hopswarm(['run', join(shared, 'jobs/tio2-decoherence.yaml'), '--json']);
  expect(stderr).not.toMatch(/error|warning/);
  const { decoherenceTimes } = JSON.parse(stdout).points[0].observables;
  expectRelative(decoherenceTimes.mean, reference('decoherence-tio2-sd').decoherence_times.times_au);
});

test.each([
  ['tio2-sd', 'tio2-sd'],
  ['tio2-ci', 'tio2-ci-npz'],
])('the gaps, times and rates of %s', (name, folder) => {
  const expected = reference(`decoherence-${name}`);
  const energies = readEnergies(sample(folder));
  expectRelative([energies[0], energies.at(-1)], [expected.energies_first_step, expected.energies_last_step]);
  expectRelative(energyGaps(energies)[0], expected.gaps_first_step);
  for (const { itimes, nsteps, ...one } of [expected.decoherence_times, ...expected.decoherence_times_ave]) {
    const windows = { starts: itimes, steps: nsteps };
    const times = decoherenceTimes(energies, windows);
    expectRelative(times, one.times_au);
    expectRelative(decoherenceRates(times), one.rates_au);
    if (itimes) expectRelative(energyGaps(energies, windows).at(-1), one.gaps_ave_last_step);
  }
});

test('two data sets in a job', async () => {
  const expected = reference('decoherence-tio2-sd').two_data_sets;
  const { points } = await run({
    task: 'nbra',
    hamiltonians: [0, 49].map((first) => ({ ...sample('tio2-sd'), first, last: first + 48 })),
    windows: { starts: expected.itimes, steps: expected.nsteps },
    observe: ['decoherenceTimes', 'decoherenceRates', 'energyGaps'],
  });
  const { observables } = points[0];
  expectRelative(observables.decoherenceTimes.mean, expected.times_au);
  expectRelative(observables.decoherenceRates.mean, expected.rates_au);
  expectRelative(observables.energyGaps.mean[0], expected.gaps_ave_first_step);
});

describe.each(BACKENDS)('%s', (backend) => {
  const libra = reference('nbra-tio2-ci-populations');

  test.each([
    ['fssh', 'FSSH', 3000],
    ['id-a', 'IDA', 256],
    ['msdm', 'mSDM', 256],
  ])("%s gives Libra's populations", async (name, key, trajectories) => {
    const point = await runPoint(backend, {
      task: 'nbra',
      hamiltonians: sample('tio2-ci-npz'),
      timestep: 41.339396444811904,
      method: { name, acceptance: 'maxwell' },
      temperature: '300 K',
      initial: { state: 10 },
      until: { steps: 399 },
      trajectories,
    });
    const { se_pop, sh_pop } = libra.methods[key];
    // Of 4400 correlated numbers, one passes five standard errors with a chance below 0.003. A share that lies
    // between 0 and 1 scatters no more than a count does.
    const expectSampled = ({ mean }, expected) => {
      const wanted = expected.flat();
      const scores = mean.flat().map((share, k) => {
        const pooled = Math.min(1, (share * trajectories + wanted[k] * 500) / (trajectories + 500));
        return (
          (share - wanted[k]) / Math.sqrt((pooled * (1 - pooled) + 1 / 500) * (1 / 500 + 1 / trajectories))
        );
      });
      expectClose(
        scores,
        wanted.map(() => 0),
        5,
      );
    };
    expectSampled(point.adiabaticPopulation, sh_pop);
    if (name === 'fssh') expectClose(point.amplitudePopulation.mean, se_pop, 1e-8);
    else expectSampled(point.amplitudePopulation, se_pop);
  });
});
