import { times } from '../../src/numerics/numbers.js';
import { matrixOf, type Hermitian } from '../../src/numerics/matrix.js';

export interface Amplitudes {
  real: Float64Array;
  imaginary: Float64Array;
}

export function zeroAmplitudes(states: number): Amplitudes {
  return { real: new Float64Array(states), imaginary: new Float64Array(states) };
}

/** Re(a_i* b_j) */
export function realProduct(a: Amplitudes, i: number, b: Amplitudes, j: number): number {
  return a.real[i] * b.real[j] + a.imaginary[i] * b.imaginary[j];
}

/** Im(a_i* b_j) */
export function imaginaryProduct(a: Amplitudes, i: number, b: Amplitudes, j: number): number {
  return a.real[i] * b.imaginary[j] - a.imaginary[i] * b.real[j];
}

export function copyAmplitudes(c: Amplitudes, result = zeroAmplitudes(c.real.length)): Amplitudes {
  result.real.set(c.real);
  result.imaginary.set(c.imaginary);
  return result;
}

export function populations(c: Amplitudes): number[] {
  return times(c.real.length, (i) => realProduct(c, i, c, i));
}

export function mostPopulated(c: Amplitudes): number {
  let state = 0;
  for (let i = 1; i < c.real.length; i++)
    if (realProduct(c, i, c, i) > realProduct(c, state, c, state)) state = i;
  return state;
}

export function scaleAmplitude(c: Amplitudes, i: number, factor: number): void {
  c.real[i] *= factor;
  c.imaginary[i] *= factor;
}

export function normalise(c: Amplitudes): void {
  const norm = Math.hypot(...c.real, ...c.imaginary);
  c.real.forEach((_, i) => scaleAmplitude(c, i, 1 / norm));
}

/** scale · c c† + shift */
export function amplitudeDensity(c: Amplitudes, scale = 1, shift = 0): Hermitian {
  const n = c.real.length;
  return {
    real: matrixOf(n, (i, j) => scale * realProduct(c, i, c, j) + (i === j ? shift : 0)),
    imaginary: matrixOf(n, (i, j) => scale * imaginaryProduct(c, j, c, i)),
  };
}

/** result = exp(−i (E − E_0) time) c. Leaving out E_0 changes only the overall phase. */
export function evolvePhases(c: Amplitudes, energy: Float64Array, time: number, result: Amplitudes): void {
  result.real[0] = c.real[0];
  result.imaginary[0] = c.imaginary[0];
  for (let i = 1; i < energy.length; i++) {
    const cos = Math.cos((energy[i] - energy[0]) * time);
    const sin = Math.sin((energy[i] - energy[0]) * time);
    result.real[i] = cos * c.real[i] + sin * c.imaginary[i];
    result.imaginary[i] = cos * c.imaginary[i] - sin * c.real[i];
  }
}

/** result = T c */
export function changeBasis(
  c: Amplitudes,
  overlap: Float64Array,
  result = zeroAmplitudes(c.real.length),
): Amplitudes {
  const n = c.real.length;
  for (let i = 0; i < n; i++) {
    let real = 0;
    let imaginary = 0;
    for (let j = 0; j < n; j++) {
      real += overlap[i * n + j] * c.real[j];
      imaginary += overlap[i * n + j] * c.imaginary[j];
    }
    result.real[i] = real;
    result.imaginary[i] = imaginary;
  }
  return result;
}

/** The coupling over a step, between states whose relative phase turns by more than π in a step. */
export function aliasedMixing(overlap: Float64Array, energy: Float64Array, timestep: number): number {
  const n = energy.length;
  let total = 0;
  for (let i = 0; i < n; i++) {
    for (let j = i + 1; j < n; j++) {
      if (Math.abs(energy[i] - energy[j]) * timestep > Math.PI) total += Math.abs(overlap[i * n + j]);
    }
  }
  return total;
}
