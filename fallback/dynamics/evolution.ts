// i dc/dt = W c for a Hermitian W, which fields, diabatic couplings and the interpolating integrators need.
import type { Hermitian } from '../../src/numerics/matrix.js';
import {
  copyAmplitudes,
  imaginaryProduct,
  realProduct,
  zeroAmplitudes,
  type Amplitudes,
} from './amplitudes.js';

/** Past this, the step is hopeless, and its row is flagged for it. */
const MOST_PIECES = 1000;

export function realGenerator(real: Float64Array): Hermitian {
  return { real, imaginary: new Float64Array(real.length) };
}

/** result = −i (W − shift) c · scale */
export function derivative(
  w: Hermitian,
  c: Amplitudes,
  result = zeroAmplitudes(c.real.length),
  shift = 0,
  scale = 1,
): Amplitudes {
  const n = c.real.length;
  for (let i = 0; i < n; i++) {
    let real = -shift * c.real[i];
    let imaginary = -shift * c.imaginary[i];
    for (let j = 0; j < n; j++) {
      real += w.real[i * n + j] * c.real[j] - w.imaginary[i * n + j] * c.imaginary[j];
      imaginary += w.real[i * n + j] * c.imaginary[j] + w.imaginary[i * n + j] * c.real[j];
    }
    result.real[i] = scale * imaginary;
    result.imaginary[i] = -scale * real;
  }
  return result;
}

/** result = a · first + b · second */
export function combined(
  a: number,
  first: Amplitudes,
  b: number,
  second: Amplitudes,
  result = zeroAmplitudes(first.real.length),
): Amplitudes {
  for (let i = 0; i < first.real.length; i++) {
    result.real[i] = a * first.real[i] + b * second.real[i];
    result.imaginary[i] = a * first.imaginary[i] + b * second.imaginary[i];
  }
  return result;
}

/** exp(−i W time) c, up to an overall phase: a Taylor series, summed until its terms are below rounding. */
export function evolved(start: Amplitudes, w: Hermitian, time: number): Amplitudes {
  const n = start.real.length;
  let [mean, squares] = [0, 0];
  for (let i = 0; i < n; i++) mean += w.real[i * (n + 1)] / n;
  for (let at = 0; at < n * n; at++)
    squares += (w.real[at] - (at % (n + 1) === 0 ? mean : 0)) ** 2 + w.imaginary[at] ** 2;
  const angle = Math.sqrt(squares) * time;
  const pieces = Math.min(MOST_PIECES, Math.ceil(angle));
  const c = copyAmplitudes(start);
  const terms = [zeroAmplitudes(n), zeroAmplitudes(n)];
  for (let piece = 0; piece < pieces; piece++) {
    copyAmplitudes(c, terms[0]);
    for (let order = 1, size = 1; order < 30 && size > 1e-17; size *= angle / (pieces * order++))
      combined(
        1,
        c,
        1,
        derivative(w, terms[(order + 1) % 2], terms[order % 2], mean, time / (pieces * order)),
        c,
      );
  }
  return c;
}

/** The rate at which W moves population from state i to state j: 2 Im(c_j* W_ji c_i). */
export function flux(w: Hermitian, c: Amplitudes, i: number, j: number): number {
  const at = j * c.real.length + i;
  return 2 * (w.real[at] * imaginaryProduct(c, j, c, i) + w.imaginary[at] * realProduct(c, j, c, i));
}
