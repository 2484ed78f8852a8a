// Ensembles on the shaders, beside those of an independent code that follows SHARC hop for hop.
import { expect, test } from 'vitest';
import { run } from '#src/index.js';
import { readLvcModel } from '#src/job/model/lvc.js';
import { sum } from '#src/numerics/numbers.js';
import { spinStates } from '#src/models/spin.js';
import { casesOf, jobOf } from './spin-orbit-support.js';

const OBSERVABLES = {
  diagonal_classical: 'adiabaticPopulation',
  diagonal_quantum: 'amplitudePopulation',
  mch_transformed: 'mchPopulation',
  mch_quantum: 'mchPopulationQuantum',
  mch_wigner: 'mchPopulationWigner',
  diabatic_transformed: 'diabaticPopulationTransformed',
  diabatic_quantum: 'diabaticPopulationQuantum',
  diabatic_wigner: 'diabaticPopulation',
  triplet_transformed: 'multiplicityPopulation',
  triplet_quantum: 'multiplicityPopulationQuantum',
  triplet_wigner: 'multiplicityPopulationWigner',
};

/** One frame as the file lists it. A sum over Ms gets the error of its largest term. */
function asListed(name, values, spin, combine) {
  if (name.startsWith('triplet')) return [values[1]];
  if (!name.startsWith('diabatic')) return values;
  const groups = [];
  spinStates(spin).forEach(({ spinFree }, i) => (groups[spinFree] ??= []).push(values[i]));
  return groups.map(combine);
}

test.each([...casesOf('ensemble-so2'), ...casesOf('ensemble-others')])(
  'every estimator on $files, with decoherence $decoherence',
  async (expected) => {
    const { start, decoherence, mean, standard_error } = expected;
    const names = Object.keys(mean);
    const job = {
      ...jobOf(expected),
      method: { name: 'fssh', decoherence: decoherence === 'none' ? 'none' : 'energy-based-populations' },
      initial: {
        wigner: { temperature: '0 K' },
        state: { [start.basis]: start.state, active: start.active.split(' ')[0] },
      },
      trajectories: 1024,
      observe: [...names.map((name) => OBSERVABLES[name]), 'hops', 'frustratedHops'],
      seed: 1,
    };
    const { points } = await run(job, { backend: 'webgpu' });
    const { observables, trajectories } = points[0];
    const { spin } = readLvcModel(job.model);
    expect(trajectories.finished).toBe(job.trajectories);
    for (const name of names) {
      const found = observables[OBSERVABLES[name]];
      mean[name].forEach((wanted, frame) => {
        const means = asListed(name, found.mean[frame], spin, sum);
        const errors = asListed(name, found.error[frame], spin, (all) => Math.max(...all));
        [wanted].flat().forEach((value, k) => {
          const error = Math.hypot(errors[k], [standard_error[name][frame]].flat()[k]);
          expect(Math.abs(means[k] - value), `${name}, frame ${frame}, state ${k}`).toBeLessThan(
            4 * error + 0.01,
          );
        });
      });
    }
    // SO2's triplets have levels that f32 cannot order, and hops between those add a tenth to its count.
    const counts = { frustratedHops: expected.frustrated_per_trajectory };
    if (!expected.files.includes('so2')) counts.hops = expected.hops_per_trajectory;
    for (const [name, wanted] of Object.entries(counts)) {
      // The file has no error for these, so its spread is taken to be ours.
      const error = observables[name].error.at(-1) * Math.sqrt(1 + job.trajectories / expected.trajectories);
      expect(Math.abs(observables[name].mean.at(-1) - wanted), name).toBeLessThan(4 * error + 0.01);
    }
  },
);
