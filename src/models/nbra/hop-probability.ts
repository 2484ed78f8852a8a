// The probability of proposing each hop in one step. The host tabulates it where rows share their amplitudes, and the
// reference computes it where they do not.
import { population } from './amplitudes.js';
import type { StepData } from './data.js';

export const PROBABILITIES = ['coupling', 'flux'] as const;

export type ProbabilityRule = (typeof PROBABILITIES)[number];

/** No hop leaves a state with less population. */
const EMPTY_STATE = 1e-8;

/** From the state `active`, by its new number. `before` and `c` are the amplitudes at the two ends of the step. */
export type HopProbability = (
  stepData: StepData,
  before: Float64Array,
  c: Float64Array,
  active: number,
  j: number,
) => number;

/** Tully's 2Δt Im(c_j* H_ja c_a) / |c_a|², from 0 to 1. */
function byCoupling(timestep: number): HopProbability {
  return (stepData, _, c, a, j) => {
    if (j === a || population(c, a) < EMPTY_STATE) return 0;
    const real = c[2 * j] * c[2 * a] + c[2 * j + 1] * c[2 * a + 1];
    const imaginary = c[2 * j] * c[2 * a + 1] - c[2 * j + 1] * c[2 * a];
    const flux = real * stepData.imaginaryCoupling(j, a) + imaginary * stepData.realCoupling(j, a);
    return Math.min(1, Math.max(0, (2 * timestep * flux) / population(c, a)));
  };
}

/** Re(c_i* U_ik b_k). Summed over i it is |b_k|², and over k it is |c_i|². */
function transfer(stepData: StepData, b: Float64Array, c: Float64Array, i: number, k: number): number {
  const at = stepData.propagatorAt + 2 * (i * stepData.layout.states + k);
  const u = stepData.data;
  return (
    c[2 * i] * (u[at] * b[2 * k] - u[at + 1] * b[2 * k + 1]) +
    c[2 * i + 1] * (u[at] * b[2 * k + 1] + u[at + 1] * b[2 * k])
  );
}

/** The net transfer from a to j, as a share of the population that a had. */
const byFlux: HopProbability = (stepData, before, c, a, j) => {
  const had = population(before, stepData.oldNumber(a));
  if (j === a || had < EMPTY_STATE) return 0;
  const there = transfer(stepData, before, c, j, stepData.oldNumber(a));
  const back = transfer(stepData, before, c, a, stepData.oldNumber(j));
  return Math.max(0, there - back) / had;
};

export function hopProbability(rule: ProbabilityRule, timestep: number): HopProbability {
  return rule === 'flux' ? byFlux : byCoupling(timestep);
}
