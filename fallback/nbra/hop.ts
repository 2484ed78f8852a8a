// The chance of proposing each hop in one step.
import type { Method } from '../../src/tasks/nbra/hopping.js';
import { population } from './amplitudes.js';
import type { Instant } from './data.js';

/** No hop leaves a state with less population. */
const EMPTY_STATE = 1e-8;

/** From the state `active`, by its new number. `before` and `c` are the amplitudes at the two ends of the step. */
export type Chance = (
  instant: Instant,
  before: Float64Array,
  c: Float64Array,
  active: number,
  j: number,
) => number;

/** Tully's 2Δt Im(c_j* H_ja c_a) / |c_a|², from 0 to 1. */
function byCoupling(timestep: number): Chance {
  return (instant, _, c, a, j) => {
    if (j === a || population(c, a) < EMPTY_STATE) return 0;
    const real = c[2 * j] * c[2 * a] + c[2 * j + 1] * c[2 * a + 1];
    const imaginary = c[2 * j] * c[2 * a + 1] - c[2 * j + 1] * c[2 * a];
    const flux = real * instant.imaginaryCoupling(j, a) + imaginary * instant.realCoupling(j, a);
    return Math.min(1, Math.max(0, (2 * timestep * flux) / population(c, a)));
  };
}

/** Re(c_i* U_ik b_k). Summed over i it is |b_k|², and over k it is |c_i|². */
function transfer(instant: Instant, b: Float64Array, c: Float64Array, i: number, k: number): number {
  const at = instant.propagatorAt + 2 * (i * instant.layout.states + k);
  const u = instant.data;
  return (
    c[2 * i] * (u[at] * b[2 * k] - u[at + 1] * b[2 * k + 1]) +
    c[2 * i + 1] * (u[at] * b[2 * k + 1] + u[at + 1] * b[2 * k])
  );
}

/** The net transfer from a to j, as a share of the population that a had. */
const byFlux: Chance = (instant, before, c, a, j) => {
  const had = population(before, instant.oldNumber(a));
  if (j === a || had < EMPTY_STATE) return 0;
  const there = transfer(instant, before, c, j, instant.oldNumber(a));
  const back = transfer(instant, before, c, a, instant.oldNumber(j));
  return Math.max(0, there - back) / had;
};

export function chanceOf({ probability }: Method, timestep: number): Chance {
  return probability === 'flux' ? byFlux : byCoupling(timestep);
}

/** The first state at which the running sum of `weight` passes `threshold`, if there is one. */
export function picked(
  states: number,
  weight: (state: number) => number,
  threshold: number,
): number | undefined {
  for (let j = 0, sum = 0; j < states; j++) if ((sum += weight(j)) > threshold) return j;
  return undefined;
}
