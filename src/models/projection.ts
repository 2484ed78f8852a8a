// From Cartesian geometries to the coordinates of a molecular model.
import { linearAlgebra } from '../lazy.js';
import { eigensystem } from '../numerics/linear-algebra.js';
import { dot, sum, times } from '../numerics/numbers.js';
import { byAtom, perAxis, type Molecule } from './molecule.js';

export function centred(geometry: readonly number[], masses: readonly number[]): number[][] {
  const [atoms, total] = [byAtom(geometry), sum(masses)];
  const middle = times(
    3,
    (axis) =>
      dot(
        masses,
        atoms.map((atom) => atom[axis]),
      ) / total,
  );
  return atoms.map((atom) => atom.map((x, axis) => x - middle[axis]));
}

/** The rotation that best lays `from` on `to`, by the quaternion of largest overlap. */
export function bestRotation(from: number[][], to: number[][], masses: readonly number[]): number[][] {
  const [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = times(3, (a) =>
    times(3, (b) =>
      dot(
        masses,
        from.map((atom, i) => atom[a] * to[i][b]),
      ),
    ),
  );
  // A linear molecule may turn freely about its axis. The bias picks the least such turn.
  const bias = 1e-9 * Math.hypot(xx, xy, xz, yx, yy, yz, zx, zy, zz);
  const overlap = [
    [xx + yy + zz + bias, yz - zy, zx - xz, xy - yx],
    [yz - zy, xx - yy - zz, xy + yx, zx + xz],
    [zx - xz, xy + yx, yy - xx - zz, yz + zy],
    [xy - yx, zx + xz, yz + zy, zz - xx - yy],
  ];
  const [w, x, y, z] = eigensystem(overlap.flat()).vectors[3];
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
    [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
    [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
  ];
}

/** The change in the model's coordinates that comes nearest to a motion of the atoms, weighted by mass. */
function modeProjector(
  masses: readonly number[],
  displacements: number[][],
): (motion: readonly number[]) => number[] {
  const { Matrix, solve } = linearAlgebra();
  const weighted = new Matrix(displacements).mulRowVector(perAxis(masses));
  const rows = solve(weighted.mmul(new Matrix(displacements).transpose()), weighted).to2DArray();
  return (motion) => rows.map((row) => dot(row, motion));
}

/** Normal coordinates hold in one frame only, so a geometry and its velocities are first turned into that. */
export function projector(
  molecule: Molecule | undefined,
): (geometry: number[], velocities?: number[]) => { position: number[]; velocity?: number[] } {
  if (!molecule?.displacements) return (position, velocity) => ({ position, velocity });
  const [project, own] = [
    modeProjector(molecule.masses, molecule.displacements),
    centred(molecule.geometry, molecule.masses),
  ];
  const origin = own.flat();
  return (geometry, velocities) => {
    const atoms = centred(geometry, molecule.masses);
    const rotation = bestRotation(atoms, own, molecule.masses);
    const turned = (vectors: number[][]): number[] =>
      vectors.flatMap((vector) => rotation.map((row) => dot(row, vector)));
    return {
      position: project(turned(atoms).map((x, k) => x - origin[k])),
      velocity: velocities && project(turned(byAtom(velocities))),
    };
  };
}
