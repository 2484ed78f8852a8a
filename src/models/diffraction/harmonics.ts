import type { Vector } from './vectors.js';

/** The indices of a coefficient C_LMK. M is 0. */
export interface Harmonic {
  l: number;
  k: number;
}

/** The k-th derivative of the Legendre polynomial P_l at z. */
export function legendre(l: number, k: number, z: number): number {
  let [lower, value] = [0, 1];
  for (let n = 1; n <= k; n++) value *= 2 * n - 1;
  for (let n = k + 1; n <= l; n++) {
    const next = ((2 * n - 1) * z * value - (n + k - 1) * lower) / (n - k);
    lower = value;
    value = next;
  }
  return value;
}

/** T_LK(u) = √((L−K)!/(L+K)!) P_L^(K)(u_z) Re (u_x + i u_y)^K, for a unit vector u. */
export function harmonic({ l, k }: Harmonic, [x, y, z]: Vector): number {
  let factorials = 1;
  for (let n = l - k + 1; n <= l + k; n++) factorials *= n;
  const azimuthal = k === 0 ? 1 : (x * x + y * y) ** (k / 2) * Math.cos(k * Math.atan2(y, x));
  return (legendre(l, k, z) * azimuthal) / Math.sqrt(factorials);
}
