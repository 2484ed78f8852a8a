// Starts of the mapping methods. Their density matrix is α c c† + (1 − α) / F, for a unit vector c of F amplitudes.
import { normals } from '../../../../src/numerics/random.js';
import {
  mostPopulated,
  normalise,
  scaleAmplitude,
  zeroAmplitudes,
  type Amplitudes,
} from '../../amplitudes.js';
import type { DrawnState } from '../../start.js';

/** The purpose of its random numbers. */
const START_MAPPING = 6;

/** Independent complex normal numbers, whose direction is uniform on the unit sphere. */
function normalAmplitudes({ stream, states }: DrawnState): Amplitudes {
  const c = zeroAmplitudes(states);
  c.real.forEach((_, i) => ([c.real[i], c.imaginary[i]] = normals(stream, START_MAPPING, i)));
  return c;
}

/** The sizes that put the whole population on the state that was drawn, with uniform phases. In the job's basis. */
export function focusedAmplitudes(start: DrawnState, alpha: number): Amplitudes {
  const c = normalAmplitudes(start);
  const share = 1 / c.real.length;
  c.real.forEach((real, i) => {
    const population = share + (Number(i === start.state) - share) / alpha;
    scaleAmplitude(c, i, Math.sqrt(population) / Math.hypot(real, c.imaginary[i]));
  });
  return c;
}

/** Uniform over the part of the unit sphere on which the state that was drawn has the largest population. */
export function leadingAmplitudes(start: DrawnState): Amplitudes {
  const c = normalAmplitudes(start);
  normalise(c);
  const leader = mostPopulated(c);
  for (const part of [c.real, c.imaginary])
    [part[leader], part[start.state]] = [part[start.state], part[leader]];
  return c;
}
