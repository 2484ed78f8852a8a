// Single trajectories beside SHARC's.
import { describe, expect, test } from 'vitest';
import { createKernel } from '#fallback/dynamics/wide/methods/fssh.js';
import { tableLayout } from '#src/ensemble/fields.js';
import { largestMagnitude } from '#src/numerics/numbers.js';
import { uniforms } from '#src/numerics/random.js';
import { BACKENDS, runPoint } from '../support/physics.js';
import { expectWithin, planOf, SHIFT } from '../wide/support.js';
import { casesOf, jobOf, trajectoryOf } from './spin-orbit-support.js';

const pairSums = (values) => values.flatMap((value, i) => (i % 2 ? [] : [value + values[i + 1]]));

/** The levels of a triplet can be 1e-7 hartree apart, and f32 cannot tell which of them is which. */
function multipletSums(shares, energies) {
  const sums = [];
  shares.forEach((share, i) => sums.push(share + (energies[i] - energies[i - 1] < 1e-5 ? sums.pop() : 0)));
  return sums;
}

/** How far SHARC's end-point substeps are from midpoints, by the spec. */
const END_POINTS = 1e-3;

/**
 * Rounding in f32 acts like a shift of the start, which SO₂'s narrow crossings magnify and the other models hardly do.
 * This is four times what such a shift does on the reference, for the motion and, by slopes of 0.01, for the energies.
 */
async function roundingOf(expected) {
  const Q0 = expected.Q0.map((value, k) => value + SHIFT * (-1) ** k);
  const job = trajectoryOf({ ...expected, Q0 }, { hopping: 'none' });
  const { position } = await runPoint('cpu', { ...job, observe: ['position'] });
  const moved = largestMagnitude(
    position.mean.flatMap((Q, n) => Q.map((value, k) => value - expected.Q[n][k])),
  );
  return [4 * moved, 0.04 * moved];
}

describe.each(BACKENDS)('%s', (backend) => {
  // SHARC's own trajectories are within 3e-8 of an independent code's.
  const tolerancesOf = (expected) => (backend === 'cpu' ? [2e-7, 2e-8] : roundingOf(expected));
  // How far the split step is from midpoint substeps, and what f32 adds.
  const ofSplitting = backend === 'cpu' ? 2e-4 : 3e-4;
  const observe = ['position', 'momentum', 'kineticEnergy', 'amplitudePopulation', 'mchPopulationQuantum'];

  test.each(casesOf('hop-free'))('a trajectory without hops on $files', async (expected) => {
    const job = { ...trajectoryOf(expected, { hopping: 'none' }), observe, record: { trajectories: 1 } };
    const point = await runPoint(backend, job);
    const [{ energies, activeState }] = point.recorded;
    const [ofMotion, ofEnergies] = await tolerancesOf(expected);
    const isPaired = 'kramers_pair_populations' in expected;
    expect(new Set(activeState)).toEqual(new Set([expected.active]));
    expectWithin(point.position.mean, expected.Q, ofMotion, 'Q');
    expectWithin(point.momentum.mean, expected.P, ofMotion, 'P');
    expectWithin(point.kineticEnergy.mean, expected.kinetic_energy, ofEnergies, 'kinetic energy');
    expectWithin(energies, expected.diagonal_energies, ofEnergies, 'energies');
    const midpoints = expected.populations_with_midpoint_substeps;
    const resolved = (frames) =>
      isPaired || backend === 'cpu'
        ? frames
        : frames.map((shares, n) => multipletSums(shares, expected.diagonal_energies[n]));
    expectWithin(
      resolved(point.amplitudePopulation.mean.map((all) => (isPaired ? pairSums(all) : all))),
      resolved(midpoints ?? expected.diagonal_populations),
      midpoints ? ofSplitting : END_POINTS,
      'populations',
    );
    expectWithin(
      point.mchPopulationQuantum.mean,
      expected.mch_populations_summed_over_Ms,
      END_POINTS + ofSplitting,
      'MCH populations',
    );
  });

  test("a laser pulse drives SO2 as SHARC's does", async () => {
    const [expected] = casesOf('laser');
    const { amplitude_au, photon_eV, centre_fs, fwhm_fs, polarisation } = expected.field;
    const point = await runPoint(backend, {
      ...trajectoryOf(expected, { hopping: 'none' }),
      field: {
        formula: `${amplitude_au} * exp(-4 * log(2) * ((t - centre) / width)^2) * cos(photon * (t - centre))`,
        parameters: { centre: `${centre_fs} fs`, width: `${fwhm_fs} fs`, photon: `${photon_eV} eV` },
        polarisation,
      },
      observe,
    });
    const ofMotion = backend === 'cpu' ? 2e-7 : 2e-4;
    expectWithin(point.position.mean, expected.Q, ofMotion, 'Q');
    expectWithin(point.momentum.mean, expected.P, ofMotion, 'P');
    // With end-point substeps, SHARC's ψ is that of half a substep later. That leaves the dressed populations alone,
    // and moves the MCH ones by up to δ μ ε / 2, for the dipole of 0.23.
    expectWithin(point.amplitudePopulation.mean, expected.diagonal_populations, 3e-5, 'populations');
    expectWithin(
      point.mchPopulationQuantum.mean,
      expected.mch_populations_summed_over_Ms,
      (0.83 * 0.23 * amplitude_au) / 2,
      'MCH populations',
    );
  });

  test('on parallel surfaces every trajectory has the exact amplitudes', async () => {
    const [expected] = casesOf('exact');
    const { diabaticPopulationQuantum: found } = await runPoint(backend, {
      ...jobOf(expected),
      method: 'fssh',
      initial: { wigner: { temperature: '0 K' }, state: { diabatic: expected.start_diabatic_state } },
      trajectories: 8,
      observe: ['diabaticPopulationQuantum'],
    });
    expectWithin(found.mean, expected.diabatic_populations, backend === 'cpu' ? 1e-8 : 1e-4, 'populations');
    expect(Math.max(...found.error.flat())).toBeLessThan(backend === 'cpu' ? 1e-8 : 1e-4);
  });
});

/** A row of the reference, to be stepped by hand. */
async function referenceRow(job) {
  const { kernel, settings, data } = await planOf(job);
  const columns = tableLayout(kernel.columns).fields.map(({ name, length }) => [
    name,
    length === undefined ? 0 : new Float64Array(length),
  ]);
  return { kernel: createKernel(kernel.reference.options, settings, data), row: Object.fromEntries(columns) };
}

/** A stream whose next attempt draws its target by about this number. */
function streamChoosing(choice, { hops, frustratedHops }) {
  for (let row = 0; ; row++) {
    const stream = { seed: 1, point: 0, row };
    if (Math.abs(uniforms(stream, 1, hops + frustratedHops + 1)[1] - choice) < 1e-3) return stream;
  }
}

test("with SHARC's random numbers, the reference has its hop probabilities and its hops", async () => {
  const [expected] = casesOf('with-hops');
  const job = trajectoryOf(expected, { decoherence: 'energy-based-populations' });
  const { kernel, row } = await referenceRow({ ...job, observe: ['amplitudePopulation'] });
  const stream = { seed: 1, point: 0, row: 0 };
  kernel.start(row, stream);
  const [active, probabilities, positions] = [[row.activeState], [0], [[...row.position]]];
  for (const drawn of expected.random_numbers) {
    // A step multiplies 1 + margin by the chance of no hop, so one from a wide margin shows that chance.
    const trial = { ...structuredClone(row), hopMargin: 1e9 - 1 };
    kernel.step(trial, stream);
    const hasHopped = trial.hops + trial.frustratedHops > row.hops + row.frustratedHops;
    const probability = hasHopped ? 1 : 1 - (1 + trial.hopMargin) / 1e9;
    row.hopMargin = drawn / (1 - drawn);
    kernel.step(row, drawn < probability ? streamChoosing(drawn / probability, row) : stream);
    active.push(row.activeState);
    probabilities.push(probability);
    if (row.step % 10 === 0) positions.push([...row.position]);
  }
  expect(row.hops).toBeGreaterThan(5);
  expect(active).toEqual(expected.active_by_step);
  expectWithin(positions, expected.Q, 2e-7, 'Q');
  expectWithin(probabilities, expected.total_hop_probability_by_step, 5e-3, 'probabilities');
});
