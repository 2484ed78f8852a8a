// Which atoms an internal coordinate carries along, when the job does not say.
import { InputError } from '../../../errors.js';
import type { CoordinateKind } from '../../../models/diffraction/geometry.js';
import { between, type Vector } from '../../../models/diffraction/vectors.js';
import { norm } from '../../../numerics/numbers.js';

/** Below 1, so that a ring of three with nearly equal sides keeps all of them. */
const CLEARLY_NEARER = 0.95;

/** Two atoms are bonded unless a third is clearly nearer to both. This needs no radii, and survives stretching. */
function neighbours(positions: readonly Vector[]): number[][] {
  const distance = positions.map((a) => positions.map((b) => norm(between(a, b))));
  const atoms = [...positions.keys()];
  return atoms.map((i) =>
    atoms.filter(
      (j) =>
        j !== i &&
        !atoms.some((k) => Math.max(distance[i][k], distance[j][k]) < CLEARLY_NEARER * distance[i][j]),
    ),
  );
}

/** The atoms that `from` reaches without passing `pivots`, if a single bond ties them to those. */
function branch(bonded: readonly number[][], from: number, pivots: readonly number[]): number[] | undefined {
  const reached = new Set([from]);
  for (const atom of reached) for (const next of bonded[atom]) if (!pivots.includes(next)) reached.add(next);
  const ties = pivots.flatMap((pivot) => bonded[pivot].filter((atom) => reached.has(atom)));
  return ties.length === 1 ? [...reached].sort((a, b) => a - b) : undefined;
}

/** The group on the side of the coordinate's last atom. */
export function movingGroup(
  positions: readonly Vector[],
  kind: CoordinateKind,
  atoms: readonly number[],
): number[] {
  const bonded = neighbours(positions);
  const [a, b, c, d] = atoms;
  const candidates = {
    bond: () => [branch(bonded, b, [a])],
    angle: () => [branch(bonded, c, [b])],
    // A torsion turns all that lies beyond the axis. An improper dihedral turns its last atom's group.
    dihedral: () => [branch(bonded, c, [b]), branch(bonded, d, [b, c])],
  }[kind]();
  const group = candidates.find((one) => one?.includes(atoms[atoms.length - 1]) && !one.includes(a));
  if (group) return group;
  throw new InputError(
    `atoms ${atoms.join(', ')} are in a ring, or are not bonded, so it is not clear what moves with the ${kind}. List the atoms under "moves"`,
  );
}
