// exp(−iHt) c by Chebyshev's series, which needs only products of H with a vector.
import { zeros } from '../../../numerics/numbers.js';
import type { Hamiltonian } from '../hamiltonians/sparse.js';

/** Takes the real and imaginary part of each amplitude in turn, and returns new ones. */
export type Evolution = (amplitudes: Float64Array) => Float64Array;

/** J₀(x), J₁(x), … until they are below rounding, by Miller's downward recurrence. */
function besselSeries(x: number): number[] {
  const top = Math.ceil(x + 14 * Math.cbrt(x)) + 8;
  const orders = zeros(top + 2);
  orders[top] = 1e-200;
  for (let k = top; k > 0; k--) orders[k - 1] = ((2 * k) / x) * orders[k] - orders[k + 1];
  const norm = orders.reduce((sum, value, k) => (k % 2 ? sum : sum + (k ? 2 : 1) * value), 0);
  const scaled = orders.map((value) => value / norm);
  return scaled.slice(0, scaled.findLastIndex((value) => Math.abs(value) > 1e-17) + 1);
}

/** Gershgorin's bounds on the eigenvalues. */
export function spectralBounds({ energies, real, imaginary }: Hamiltonian): {
  centre: number;
  radius: number;
} {
  const reach = new Float64Array(energies.length);
  for (const { rows, columns, values } of [real, imaginary]) {
    for (let k = 0; k < values.length; k++) {
      reach[rows[k]] += Math.abs(values[k]);
      reach[columns[k]] += Math.abs(values[k]);
    }
  }
  const lowest = Math.min(...energies.map((energy, i) => energy - reach[i]));
  const highest = Math.max(...energies.map((energy, i) => energy + reach[i]));
  return { centre: (highest + lowest) / 2, radius: (highest - lowest) / 2 };
}

/** Adds factor · (−i)(H − centre) c to `sum`. */
function addHamiltonianProduct(
  h: Hamiltonian,
  centre: number,
  factor: number,
  c: Float64Array,
  sum: Float64Array,
): void {
  for (let i = 0; i < h.energies.length; i++) {
    const energy = factor * (h.energies[i] - centre);
    sum[2 * i] += energy * c[2 * i + 1];
    sum[2 * i + 1] -= energy * c[2 * i];
  }
  for (let k = 0, { rows, columns, values } = h.real; k < values.length; k++) {
    const i = 2 * rows[k];
    const j = 2 * columns[k];
    const value = factor * values[k];
    sum[i] += value * c[j + 1];
    sum[i + 1] -= value * c[j];
    sum[j] += value * c[i + 1];
    sum[j + 1] -= value * c[i];
  }
  for (let k = 0, { rows, columns, values } = h.imaginary; k < values.length; k++) {
    const i = 2 * rows[k];
    const j = 2 * columns[k];
    const value = factor * values[k];
    sum[i] += value * c[j];
    sum[i + 1] += value * c[j + 1];
    sum[j] -= value * c[i];
    sum[j + 1] -= value * c[i + 1];
  }
}

/** Exact to rounding, but for a phase that all amplitudes share. */
export function exponential(h: Hamiltonian, time: number): Evolution {
  const { centre, radius } = spectralBounds(h);
  if (radius * time < Number.EPSILON) return (amplitudes) => amplitudes.slice();
  const weights = besselSeries(radius * time);
  // With φ_k = (−i)^k T_k(H / radius) c, the result is J₀ φ₀ + 2 Σ J_k φ_k, and φ_k+1 = φ_k−1 − 2i (H / radius) φ_k.
  return (amplitudes) => {
    const sum = amplitudes.map((value) => weights[0] * value);
    let [older, newer] = [new Float64Array(sum.length), amplitudes.slice()];
    for (let k = 1; k < weights.length; k++) {
      addHamiltonianProduct(h, centre, (k === 1 ? 1 : 2) / radius, newer, older);
      [older, newer] = [newer, older];
      for (let at = 0; at < sum.length; at++) sum[at] += 2 * weights[k] * newer[at];
    }
    return sum;
  };
}
