// Internal coordinates → positions in the molecular frame. Lengths are in Å, and angles in radians.
import { EigenvalueDecomposition } from 'ml-matrix';
import { cross, dot, sum } from '../../numerics/numbers.js';
import { between, rotated, shifted, unit, type Vector } from './vectors.js';

export type CoordinateKind = 'bond' | 'angle' | 'dihedral';

/** One internal coordinate, which is changed by moving some atoms as a rigid body. */
export interface Motion {
  kind: CoordinateKind;
  /** The two, three or four atoms that define the coordinate. */
  atoms: number[];
  moves: number[];
  /** Its value in the structure's `positions`. */
  rest: number;
  /** The place of its mean among the parameters. */
  mean: number;
  /** The place of its standard deviation, if it has one. */
  width?: number;
}

export interface Structure {
  /** In the molecular frame. No angle that moves is straight here, so each has a plane. */
  positions: Vector[];
  masses: number[];
  /** Dihedrals, then angles, then bonds: the axis of each is then found before anything can collapse it. */
  motions: Motion[];
}

/** The positions after the coordinate of `motion` has grown by `change`. */
export function applyMotion(
  positions: readonly Vector[],
  { kind, atoms, moves }: Pick<Motion, 'kind' | 'atoms' | 'moves'>,
  change: number,
): Vector[] {
  const [a, b, c] = atoms.map((atom) => positions[atom]);
  const axis = unit(
    kind === 'bond' ? between(a, b) : kind === 'angle' ? cross(between(b, a), between(b, c)) : between(b, c),
  );
  return positions.map((position, atom) => {
    if (!moves.includes(atom)) return position;
    return kind === 'bond' ? shifted(position, change, axis) : rotated(position, b, axis, change);
  });
}

/** The geometry in which each motion has its value. */
export function positionsAt({ positions, motions }: Structure, values: ArrayLike<number>): Vector[] {
  return motions.reduce((now, motion, n) => applyMotion(now, motion, values[n] - motion.rest), positions);
}

export interface Frame {
  /** From the centre of mass, with z along the principal axis a, x along b and y along c. */
  positions: Vector[];
  /** I_a ≤ I_b ≤ I_c */
  moments: number[];
}

export function molecularFrame(positions: readonly Vector[], masses: readonly number[]): Frame {
  const total = sum(masses);
  const centre = positions.reduce((sum, r, i) => shifted(sum, masses[i] / total, r), [0, 0, 0]);
  const centred = positions.map((r) => between(centre, r));
  const inertia = [0, 1, 2].map((p) =>
    [0, 1, 2].map((q) =>
      centred.reduce((sum, r, i) => sum + masses[i] * ((p === q ? dot(r, r) : 0) - r[p] * r[q]), 0),
    ),
  );
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(inertia, {
    assumeSymmetric: true,
  });
  const [a, b] = [0, 1].map((n) => eigenvectorMatrix.getColumn(n) as Vector);
  // A left-handed frame would change the sign of every dihedral.
  const c = cross(a, b);
  return { positions: centred.map((r) => [dot(r, b), dot(r, c), dot(r, a)]), moments: realEigenvalues };
}
