// i dc/dt = W c for a Hermitian W, which fields, diabatic couplings and the interpolating integrators need.
import { diagonal, type Hermitian } from '../lib/matrix.js';
import { changeBasis, copyAmplitudes, imaginaryProduct, realProduct, type Amplitudes } from './amplitudes.js';
import { total } from './types.js';

/** Past this, the step is hopeless, and its row is flagged for it. */
const MOST_PIECES = 1000;

export function realGenerator(real: Float64Array): Hermitian {
  return { real, imaginary: new Float64Array(real.length) };
}

/** −i W c */
export function derivative(w: Hermitian, c: Amplitudes): Amplitudes {
  const [a, b] = [changeBasis(c, w.real), changeBasis(c, w.imaginary)];
  return {
    real: b.real.map((x, i) => x + a.imaginary[i]),
    imaginary: b.imaginary.map((y, i) => y - a.real[i]),
  };
}

/** a · first + b · second */
export function combined(a: number, first: Amplitudes, b: number, second: Amplitudes): Amplitudes {
  return {
    real: first.real.map((x, i) => a * x + b * second.real[i]),
    imaginary: first.imaginary.map((y, i) => a * y + b * second.imaginary[i]),
  };
}

/** exp(−i W time) c, up to an overall phase: a Taylor series, summed until it no longer changes. */
export function evolved(start: Amplitudes, generator: Hermitian, time: number): Amplitudes {
  const n = start.real.length;
  const mean = total(diagonal(generator.real)) / n;
  const w = {
    ...generator,
    real: generator.real.map((value, at) => value - (at % (n + 1) === 0 ? mean : 0)),
  };
  const pieces = Math.min(MOST_PIECES, Math.ceil(Math.hypot(...w.real, ...w.imaginary) * time));
  let c = copyAmplitudes(start);
  for (let piece = 0; piece < pieces; piece++) {
    for (
      let order = 1, term = c;
      order < 30 && Math.hypot(...term.real, ...term.imaginary) > 1e-17;
      order++
    ) {
      term = combined(0, term, time / (pieces * order), derivative(w, term));
      c = combined(1, c, 1, term);
    }
  }
  return c;
}

/** The rate at which W moves population from state i to state j: 2 Im(c_j* W_ji c_i). */
export function flux(w: Hermitian, c: Amplitudes, i: number, j: number): number {
  const at = j * c.real.length + i;
  return 2 * (w.real[at] * imaginaryProduct(c, j, c, i) + w.imaginary[at] * realProduct(c, j, c, i));
}
