import type { HoppingEstimates } from './estimates.js';
import { frameSteps } from './hopping.js';
import { LEAKING } from './tables/lowdin.js';
import type { Plan } from './plan.js';

/** In population, beyond the sampling error. */
const POOR_FIT = 0.1;

export function seriesWarnings({ job, tables }: Plan): string[] {
  const { schedule, leaks, discontinuities } = tables;
  const warnings = [];
  if (schedule.wrapped > 0) {
    const who =
      schedule.windows.length === 1
        ? 'the run wraps'
        : `${schedule.wrapped} of the ${schedule.windows.length} windows wrap`;
    const shortest = Math.min(...job.sets.map(({ length }) => length));
    warnings.push(
      `${who} round the series: ${job.steps} steps from start ${Math.max(...job.starts)}, in ${shortest} files. ` +
        'The Hamiltonian jumps where the last file is followed by the first.',
    );
  }
  if (leaks.size > 0) {
    const [[path, value]] = [...leaks].sort((a, b) => a[1] - b[1]);
    warnings.push(
      `the basis leaks: the overlaps of ${leaks.size} steps have a singular value below ${LEAKING}, down to ` +
        `${value.toPrecision(2)} in ${path}. Some state mixes with states that the series leaves out.`,
    );
  }
  const { discontinuityWarning } = job.hopRule ?? {};
  if (discontinuities.size > 0 && discontinuityWarning)
    warnings.push(discontinuityWarning([...discontinuities]));
  return warnings;
}

export function relaxationWarnings(
  { job }: Plan,
  { adiabaticPopulation, relaxationTime }: HoppingEstimates,
): string[] {
  const time = relaxationTime.mean;
  if (time === Infinity) return ['no trajectory relaxed, so there is no relaxation time.'];
  if (time === 0)
    return ['every trajectory relaxed in the first step, so the relaxation time is not resolved.'];
  let misfit = 0;
  frameSteps(job).forEach((step, frame) => {
    const sum = (values: number[]): number =>
      job.unrelaxed.reduce((total, state) => total + values[state], 0);
    const miss = Math.abs(sum(adiabaticPopulation.mean[frame]) - Math.exp((-step * job.timestep) / time));
    if (
      miss >
      POOR_FIT + 3 * Math.hypot(...job.unrelaxed.map((state) => adiabaticPopulation.error[frame][state]))
    )
      misfit = Math.max(misfit, miss);
  });
  if (misfit === 0) return [];
  return [
    `the relaxation is not a single exponential: the fit misses the population by up to ${misfit.toFixed(2)}, so the ` +
      'relaxation time depends on the length of the run.',
  ];
}
