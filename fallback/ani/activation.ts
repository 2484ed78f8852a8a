import type { Activation } from '../../src/engines/ani/model.js';

/** Past this, the normal distribution's tail is below the rounding of 1. */
const TAIL = 8.5;

function normalDensity(x: number): number {
  return Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);
}

/** Φ(x) = ½ + φ(x) (x + x³/3 + x⁵/15 + …). */
function normalDistribution(x: number): number {
  if (Math.abs(x) > TAIL) return x > 0 ? 1 : 0;
  let sum = 0;
  for (let n = 3, term = x; Math.abs(term) > 1e-17 * Math.abs(sum); term *= (x * x) / n, n += 2) sum += term;
  return 0.5 + normalDensity(x) * sum;
}

/** Replaces each of `values` by its activation, and gives the derivatives. */
export function activate(activation: Activation, values: Float64Array, slopes: Float64Array): void {
  for (let n = 0; n < values.length; n++) {
    const x = values[n];
    if (activation.name === 'celu') {
      slopes[n] = x > 0 ? 1 : Math.exp(x / activation.alpha);
      values[n] = x > 0 ? x : activation.alpha * (slopes[n] - 1);
    } else if (activation.name === 'tanh') {
      values[n] = Math.tanh(x);
      slopes[n] = 1 - values[n] ** 2;
    } else {
      const isGelu = activation.name === 'gelu';
      const gate = isGelu ? normalDistribution(x) : 1 / (1 + Math.exp(-x));
      values[n] = x * gate;
      slopes[n] = gate + x * (isGelu ? normalDensity(x) : gate * (1 - gate));
    }
  }
}
