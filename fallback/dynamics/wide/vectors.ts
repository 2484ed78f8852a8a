// Arithmetic on electronic vectors, in place.
import type { Hermitian } from '../../../src/numerics/matrix.js';
import { imaginaryProduct, realProduct, scaleAmplitude, type Amplitudes } from '../amplitudes.js';

export function clear(x: Amplitudes): void {
  x.real.fill(0);
  x.imaginary.fill(0);
}

/** Re⟨a|b⟩, over the components `from` to `to` − 1. */
export function realOverlap(a: Amplitudes, b: Amplitudes, from = 0, to = a.real.length): number {
  let total = 0;
  for (let i = from; i < to; i++) total += realProduct(a, i, b, i);
  return total;
}

/** Im⟨a|b⟩ */
export function imaginaryOverlap(a: Amplitudes, b: Amplitudes): number {
  let total = 0;
  for (let i = 0; i < a.real.length; i++) total += imaginaryProduct(a, i, b, i);
  return total;
}

/** Returns the squared norm that it had. A vector too small to have a direction is left as it is, and counts as 0. */
export function toUnitLength(x: Amplitudes): number {
  const squared = realOverlap(x, x);
  if (!(squared > 1e-280)) return 0;
  const factor = 1 / Math.sqrt(squared);
  for (let i = 0; i < x.real.length; i++) scaleAmplitude(x, i, factor);
  return squared;
}

/** y += (real + i imaginary) x */
export function addMultiple(y: Amplitudes, x: Amplitudes, real: number, imaginary = 0): void {
  for (let i = 0; i < x.real.length; i++) {
    y.real[i] += real * x.real[i] - imaginary * x.imaginary[i];
    y.imaginary[i] += real * x.imaginary[i] + imaginary * x.real[i];
  }
}

/** c ← exp(−i E time) c */
export function evolve(c: Amplitudes, levels: Float64Array, time: number): void {
  for (let i = 0; i < levels.length; i++) {
    const cos = Math.cos(levels[i] * time);
    const sin = Math.sin(levels[i] * time);
    const real = c.real[i];
    c.real[i] = cos * real + sin * c.imaginary[i];
    c.imaginary[i] = cos * c.imaginary[i] - sin * real;
  }
}

/** result = M x, from the lower triangle of M. */
export function multiply(
  { real: a, imaginary: b }: Hermitian,
  { real: x, imaginary: y }: Amplitudes,
  result: Amplitudes,
): void {
  const n = x.length;
  for (let i = 0; i < n; i++) {
    let real = a[i * n + i] * x[i];
    let imaginary = a[i * n + i] * y[i];
    for (let j = 0, at = i * n; j < i; j++, at++) {
      real += a[at] * x[j] - b[at] * y[j];
      imaginary += a[at] * y[j] + b[at] * x[j];
      result.real[j] += a[at] * x[i] + b[at] * y[i];
      result.imaginary[j] += a[at] * y[i] - b[at] * x[i];
    }
    result.real[i] = real;
    result.imaginary[i] = imaginary;
  }
}
