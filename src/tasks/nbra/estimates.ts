// From the sums of the rows to populations and energies.
import { population } from '../../models/nbra/amplitudes.js';
import { StepData } from '../../models/nbra/data.js';
import type { Moments } from '../../ensemble/moments.js';
import type { EnsembleSums } from '../../ensemble/sums.js';
import { range } from '../../numerics/numbers.js';
import type { Estimated } from './gaps/statistics.js';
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

function stacked<T>(values: readonly Estimated<T>[]): Estimated<T[]> {
  return { mean: values.map(({ mean }) => mean), error: values.map(({ error }) => error) };
}

function estimateOf(moments: Moments, at: number, offset = 0): Value {
  return { mean: offset + moments.mean(at), error: moments.error(at) };
}

type FrameEstimates = Record<
  'adiabaticPopulation' | 'amplitudePopulation' | 'stateEnergies',
  Estimated<number[]>
> &
  Record<'activeEnergy' | 'amplitudeEnergy', Value>;

/** `steps` has the step of every frame. */
function frameEstimates(
  { tables, histories }: Plan,
  sums: EnsembleSums,
  steps: readonly number[],
  frame: number,
): FrameEstimates {
  const { states: n, windows } = tables.layout;
  const states = range(n);
  const step = steps[frame];
  const stepData = new StepData(tables.data, tables.layout);
  /** The mean over the windows of what does not depend on the hops. */
  const windowMean = (value: (window: number) => number, offset = 0): Value => {
    let sum = 0;
    for (let window = 0; window < windows; window++) {
      stepData.moveTo(window, step);
      sum += value(window);
    }
    return { mean: offset + sum / windows, error: 0 };
  };
  const offset = windowMean((window) => tables.offset(window, step)).mean;
  const stateEnergies = stacked(states.map((j) => windowMean(() => stepData.energy(j), offset)));
  if (histories) {
    const weight = (j: number): number => population(stepData.amplitudes(), j);
    return {
      stateEnergies,
      adiabaticPopulation: stacked(states.map((j) => estimateOf(sums.finished, j * steps.length + frame))),
      amplitudePopulation: stacked(states.map((j) => windowMean(() => weight(j)))),
      activeEnergy: estimateOf(sums.finished, n * steps.length + frame, offset),
      amplitudeEnergy: windowMean(
        () => states.reduce((sum, j) => sum + weight(j) * stepData.energy(j), 0),
        offset,
      ),
    };
  }
  const moments = sums.series.frames[frame];
  return {
    stateEnergies,
    adiabaticPopulation: stacked(states.map((j) => estimateOf(moments, j))),
    amplitudePopulation: stacked(states.map((j) => estimateOf(moments, n + j))),
    activeEnergy: estimateOf(moments, 2 * n, offset),
    amplitudeEnergy: estimateOf(moments, 2 * n + 1, offset),
  };
}

export function hoppingEstimates(plan: Plan, sums: EnsembleSums): HoppingEstimates {
  const { job, kernel } = plan;
  const steps = frameSteps(job);
  const frames = steps.map((_, frame) => frameEstimates(plan, sums, steps, frame));
  return {
    adiabaticPopulation: stacked(frames.map((frame) => frame.adiabaticPopulation)),
    amplitudePopulation: stacked(frames.map((frame) => frame.amplitudePopulation)),
    stateEnergies: stacked(frames.map((frame) => frame.stateEnergies)),
    activeEnergy: stacked(frames.map((frame) => frame.activeEnergy)),
    amplitudeEnergy: stacked(frames.map((frame) => frame.amplitudeEnergy)),
    relaxationTime: relaxationTime(estimateOf(sums.finished, kernel.measured - 1), job.steps, job.timestep),
  };
}
