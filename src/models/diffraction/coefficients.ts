// The forward model (Hegazy et al., Commun. Phys. 6, 325, 2023), in the normalisation of its code, BIGR:
// C_L0K(q) = 8π² (−1)^(L/2) Σ_{μ<ν} w_μν(q) j_L(q r_μν) T_LK(u_μν), averaged over the density of geometries.
import { norm } from '../../numerics/numbers.js';
import { sphericalBessels } from './bessel.js';
import { molecularFrame, positionsAt, type Structure } from './geometry.js';
import { harmonic, type Harmonic } from './harmonics.js';
import { quadratureNodes } from './quadrature.js';
import { between, unit, type Vector } from './vectors.js';

/** Plain data, so that it can be sent to a thread. q is in Å⁻¹. */
export interface ForwardModel {
  structure: Structure;
  /** Gauss-Hermite nodes for each motion: 1 for a motion without a width. */
  orders: number[];
  rows: Harmonic[];
  q: number[];
  /** f/√(Σ f²), as [element][q]. */
  amplitudes: number[][];
  /** For each atom, its place in `amplitudes`. */
  elementOf: number[];
}

export function highestOrder(rows: readonly Harmonic[]): number {
  return Math.max(...rows.map(({ l }) => l));
}

/** Adds `share` times the coefficients of one geometry, which is in its molecular frame, to `sums`. */
export function addGeometry(
  { rows, q, amplitudes, elementOf }: ForwardModel,
  positions: readonly Vector[],
  share: number,
  sums: Float64Array,
): void {
  const j = new Float64Array(Math.max(2, highestOrder(rows) + 1));
  const orders = Int32Array.from(rows.map(({ l }) => l));
  const angular = new Float64Array(rows.length);
  for (let mu = 0; mu < positions.length; mu++) {
    for (let nu = 0; nu < mu; nu++) {
      const separation = between(positions[nu], positions[mu]);
      const [distance, direction] = [norm(separation), unit(separation)];
      rows.forEach((row, n) => {
        angular[n] = share * 8 * Math.PI ** 2 * (-1) ** (row.l / 2) * harmonic(row, direction);
      });
      const [first, second] = [amplitudes[elementOf[mu]], amplitudes[elementOf[nu]]];
      for (let ring = 0, at = 0; ring < q.length; ring++) {
        sphericalBessels(q[ring] * distance, j);
        const weight = first[ring] * second[ring];
        for (let n = 0; n < orders.length; n++) sums[at++] += weight * j[orders[n]] * angular[n];
      }
    }
  }
}

/** Parameters → C, flat as [q][row], for a scale of 1. */
export function coefficientFunction(model: ForwardModel): (theta: ArrayLike<number>) => Float64Array {
  const { structure, orders, rows, q } = model;
  const nodes = quadratureNodes(orders);
  return (theta) => {
    const sums = new Float64Array(q.length * rows.length);
    for (const { offsets, weight } of nodes) {
      const values = structure.motions.map(
        ({ mean, width }, n) => theta[mean] + (width === undefined ? 0 : theta[width] * offsets[n]),
      );
      addGeometry(
        model,
        molecularFrame(positionsAt(structure, values), structure.masses).positions,
        weight,
        sums,
      );
    }
    return sums;
  };
}
