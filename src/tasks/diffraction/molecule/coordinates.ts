// The internal coordinates that are retrieved. All else keeps the shape of the XYZ file.
import { InputError } from '../../../errors.js';
import type { Atom } from '../../../formats/elements.js';
import type { CoordinateKind } from '../../../models/diffraction/geometry.js';
import { between, unit, type Vector } from '../../../models/diffraction/vectors.js';
import { cross, dot, norm } from '../../../numerics/numbers.js';

export interface Coordinate {
  name: string;
  kind: CoordinateKind;
  /** Several if symmetry makes them equal. They share a mean and a width, and fluctuate independently. */
  copies: { atoms: number[]; moves: number[] }[];
}

export interface Geometry {
  atoms: Atom[];
  masses: number[];
  positions: Vector[];
}

export interface Molecule extends Geometry {
  coordinates: Coordinate[];
  /** Whether exchanging d1 and d2 gives the same molecule. */
  hasLikeEnds: boolean;
}

export function unitOf(kind: CoordinateKind): string {
  return kind === 'bond' ? 'Å' : 'rad';
}

function angleBetween(u: Vector, v: Vector): number {
  return Math.atan2(norm(cross(u, v)), dot(u, v));
}

/** The bond, angle or dihedral of two, three or four atoms. A dihedral has IUPAC's sign. */
export function measureCoordinate(positions: readonly Vector[], atoms: readonly number[]): number {
  const [a, b, c, d] = atoms.map((atom) => positions[atom]);
  if (atoms.length === 2) return norm(between(a, b));
  if (atoms.length === 3) return angleBetween(between(b, a), between(b, c));
  const axis = unit(between(b, c));
  const [near, far] = [cross(axis, between(b, a)), cross(axis, between(c, d))];
  return Math.atan2(dot(axis, cross(near, far)), dot(near, far));
}

function bond(name: string, from: number, ...ends: number[]): Coordinate {
  return { name, kind: 'bond', copies: ends.map((end) => ({ atoms: [from, end], moves: [end] })) };
}

/** All the coordinates of two or three atoms. Unless it is given, the apex is the atom opposite the longest side. */
export function smallMolecule(geometry: Geometry, symmetric: boolean, givenApex?: number): Molecule {
  const { atoms, masses, positions } = geometry;
  if (atoms.length === 2) return { ...geometry, coordinates: [bond('d', 0, 1)], hasLikeEnds: false };
  const others = (atom: number): number[] => [0, 1, 2].filter((other) => other !== atom);
  const sides = [0, 1, 2].map((atom) => measureCoordinate(positions, others(atom)));
  const apex = givenApex ?? sides.indexOf(Math.max(...sides));
  const [first, second] = others(apex);
  const [one, other] = [atoms[first].symbol, atoms[second].symbol];
  if (symmetric && one !== other)
    throw new InputError(`it cannot be symmetric, with ${one} at one end and ${other} at the other`);
  const bonds = symmetric
    ? [bond('d', apex, first, second)]
    : [bond('d1', apex, first), bond('d2', apex, second)];
  return {
    ...geometry,
    coordinates: [
      ...bonds,
      { name: 'angle', kind: 'angle', copies: [{ atoms: [first, apex, second], moves: [second] }] },
    ],
    hasLikeEnds: !symmetric && one === other && masses[first] === masses[second],
  };
}
