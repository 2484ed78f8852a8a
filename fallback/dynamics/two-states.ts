// V = mean + z σz + x σx has the states (cos θ, sin θ) and (−sin θ, cos θ), with tan 2θ = x / z and energies
// mean ± (z cos 2θ + x sin 2θ). The row keeps cos 2θ and sin 2θ.
import type { Basis, Trajectory } from './types.js';

/** `side` is 1 if state 0 is the upper state, and −1 if it is the lower. */
function diagonalise(row: Trajectory, v: Float64Array, side: number): void {
  const z = (v[0] - v[3]) / 2;
  const halfGap = side * Math.sqrt(z * z + v[1] * v[1]);
  row.energy[0] = (v[0] + v[3]) / 2 + halfGap;
  row.energy[1] = (v[0] + v[3]) / 2 - halfGap;
  // At a degeneracy any basis will do, so the last one stays. Below this gap, its square has lost precision.
  if (Math.abs(halfGap) < 1e-151) return;
  row.basis[0] = z / halfGap;
  row.basis[1] = v[1] / halfGap;
}

export const twoStates: Basis = {
  start(row, v) {
    row.basis.set([1, 0]);
    diagonalise(row, v, -1);
    return true;
  },

  follow(row, v, overlap) {
    const cos = row.basis[0];
    const sin = row.basis[1];
    diagonalise(row, v, (cos * (v[0] - v[3])) / 2 + sin * v[1] > 0 ? 1 : -1);
    // θ has grown by δ, and |δ| ≤ π/4.
    const cos2Delta = row.basis[0] * cos + row.basis[1] * sin;
    const sin2Delta = row.basis[1] * cos - row.basis[0] * sin;
    const cosDelta = Math.sqrt((1 + cos2Delta) / 2);
    overlap[0] = overlap[3] = cosDelta;
    overlap[1] = sin2Delta / (2 * cosDelta);
    overlap[2] = -overlap[1];
    return true;
  },

  toDiabatic({ basis }, rho, result) {
    const cosSquared = (1 + basis[0]) / 2;
    const sinSquared = (1 - basis[0]) / 2;
    result[0] = rho[0] * cosSquared + rho[3] * sinSquared - rho[1] * basis[1];
    result[3] = rho[0] * sinSquared + rho[3] * cosSquared + rho[1] * basis[1];
    result[1] = result[2] = ((rho[0] - rho[3]) / 2) * basis[1] + rho[1] * basis[0];
  },

  matrix({ basis }) {
    const angle = Math.atan2(basis[1], basis[0]) / 2;
    return Float64Array.of(Math.cos(angle), -Math.sin(angle), Math.sin(angle), Math.cos(angle));
  },

  // U, in order of energy, is then a rotation.
  gauge: ({ energy }) => [1, energy[0] <= energy[1] ? 1 : -1],
};
