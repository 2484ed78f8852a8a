import { times } from '../numerics/numbers.js';

/** In atomic units. */
export interface Molecule {
  /** As the periodic table spells them. */
  symbols: string[];
  atomicNumbers: number[];
  /** One for each atom. */
  masses: number[];
  /** x, y and z of each atom in turn. */
  geometry: number[];
  charge: number;
  multiplicity: number;
  /** Of a periodic system: three vectors, and whether it repeats along each. It does along one at least. */
  cell?: { vectors: number[][]; periodic: boolean[] };
  /**
   * For each coordinate of the model, how far a unit of it moves the atoms from `geometry`. Absent if the coordinates
   * are x, y and z of each atom themselves.
   */
  displacements?: number[][];
  /** With `displacements`: the mass of each coordinate. */
  modeMasses?: number[];
}

export function atomCoordinateNames(atoms: number): string[] {
  return times(atoms, (atom) => ['x', 'y', 'z'].map((axis) => `${axis}${atom}`)).flat();
}

export function perAxis(masses: readonly number[]): number[] {
  return masses.flatMap((mass) => [mass, mass, mass]);
}

/** Whether coordinates of these masses can be x, y and z of each atom in turn. */
export function areAtomsInSpace(mass: readonly number[]): boolean {
  return mass.length % 3 === 0 && mass.every((m, k) => m === mass[k - (k % 3)]);
}

/** [atom][x, y, z]. */
export function byAtom(values: readonly number[]): number[][] {
  return times(values.length / 3, (atom) => values.slice(3 * atom, 3 * atom + 3));
}

/** The motion of the atoms for a change, or a velocity, in the model's coordinates. */
export function cartesianChange({ geometry, displacements }: Molecule, change: readonly number[]): number[] {
  if (!displacements) return [...change];
  return geometry.map((_, i) => displacements.reduce((sum, moved, k) => sum + moved[i] * change[k], 0));
}

export function cartesianPosition(molecule: Molecule, position: readonly number[]): number[] {
  const moved = cartesianChange(molecule, position);
  return molecule.displacements ? moved.map((x, i) => molecule.geometry[i] + x) : moved;
}

/** The model's coordinates at the molecule's own geometry. */
export function referencePosition({ geometry, displacements }: Molecule): number[] {
  return displacements ? displacements.map(() => 0) : geometry;
}

/** The velocities of the atoms, from the model's momenta. */
export function cartesianVelocity(molecule: Molecule): (momentum: readonly number[]) => number[] {
  const mass = molecule.modeMasses ?? perAxis(molecule.masses);
  return (momentum) =>
    cartesianChange(
      molecule,
      momentum.map((p, k) => p / mass[k]),
    );
}
