// From the sums of the rows to populations and energies.
import { population } from '../../../fallback/nbra/amplitudes.js';
import { Instant } from '../../../fallback/nbra/data.js';
import type { Moments } from '../../ensemble/moments.js';
import type { EnsembleSums } from '../../ensemble/sums.js';
import { range } from '../../numerics/numbers.js';
import type { Estimated } from './gaps.js';
import { frameSteps } from './hopping.js';
import type { Plan } from './plan.js';
import { relaxationTime } from './relaxation.js';

/** Arrays go by frame, and then by state. */
export interface HoppingEstimates {
  adiabaticPopulation: Estimated<number[][]>;
  amplitudePopulation: Estimated<number[][]>;
  stateEnergies: Estimated<number[][]>;
  activeEnergy: Estimated<number[]>;
  amplitudeEnergy: Estimated<number[]>;
  relaxationTime: Estimated<number>;
}

type Value = Estimated<number>;

function gathered<T>(values: readonly Estimated<T>[]): Estimated<T[]> {
  return { mean: values.map(({ mean }) => mean), error: values.map(({ error }) => error) };
}

function valueOf(moments: Moments, at: number, offset = 0): Value {
  return { mean: offset + moments.mean(at), error: moments.error(at) };
}

export function estimatesOf({ job, tables, histories, kernel }: Plan, sums: EnsembleSums): HoppingEstimates {
  const { states: n, windows } = tables.layout;
  const states = range(n);
  const steps = frameSteps(job);
  const instant = new Instant(tables.data, tables.layout);
  const frames = steps.map((step, frame) => {
    /** The mean over the windows of what does not depend on the hops. */
    const exact = (value: (window: number) => number, offset = 0): Value => {
      let sum = 0;
      for (let window = 0; window < windows; window++) {
        instant.moveTo(window, step);
        sum += value(window);
      }
      return { mean: offset + sum / windows, error: 0 };
    };
    const offset = exact((window) => tables.offset(window, step)).mean;
    const stateEnergies = gathered(states.map((j) => exact(() => instant.energy(j), offset)));
    if (histories) {
      const weight = (j: number): number => population(instant.amplitudes(), j);
      return {
        stateEnergies,
        adiabaticPopulation: gathered(states.map((j) => valueOf(sums.finished, j * steps.length + frame))),
        amplitudePopulation: gathered(states.map((j) => exact(() => weight(j)))),
        activeEnergy: valueOf(sums.finished, n * steps.length + frame, offset),
        amplitudeEnergy: exact(
          () => states.reduce((sum, j) => sum + weight(j) * instant.energy(j), 0),
          offset,
        ),
      };
    }
    const moments = sums.series.frames[frame];
    return {
      stateEnergies,
      adiabaticPopulation: gathered(states.map((j) => valueOf(moments, j))),
      amplitudePopulation: gathered(states.map((j) => valueOf(moments, n + j))),
      activeEnergy: valueOf(moments, 2 * n, offset),
      amplitudeEnergy: valueOf(moments, 2 * n + 1, offset),
    };
  });
  return {
    adiabaticPopulation: gathered(frames.map((frame) => frame.adiabaticPopulation)),
    amplitudePopulation: gathered(frames.map((frame) => frame.amplitudePopulation)),
    stateEnergies: gathered(frames.map((frame) => frame.stateEnergies)),
    activeEnergy: gathered(frames.map((frame) => frame.activeEnergy)),
    amplitudeEnergy: gathered(frames.map((frame) => frame.amplitudeEnergy)),
    relaxationTime: relaxationTime(valueOf(sums.finished, kernel.measured - 1), job.steps, job.timestep),
  };
}
