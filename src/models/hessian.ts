import { dot, eigensystem } from '../expression/eigensystem.js';
import { Graph } from '../expression/graph.js';
import { coordinateNames, times } from './built-in.js';
import type { Model, Oscillator } from './model.js';

/** V = energy + ½ (x − centre)ᵀ hessian (x − centre). */
export interface HarmonicMolecule {
  centre: number[];
  energy: number;
  /** Symmetric, and not mass-weighted. */
  hessian: number[][];
  /** One for each coordinate. */
  mass: number[];
  /** Whether the coordinates are x, y and z of each atom in turn, so that the whole may move and turn freely. */
  isMolecule: boolean;
}

/** A curvature below this share of the largest is rounding. */
const FLAT = 1e-9;

export function atomCoordinateNames(atoms: number): string[] {
  return times(atoms, (atom) => ['x', 'y', 'z'].map((axis) => `${axis}${atom}`)).flat();
}

/** Mass-weighted translations and rotations. They are not orthogonal, and a linear molecule has one too many. */
function rigidMotions({ centre, mass }: HarmonicMolecule): number[][] {
  const along = (axis: number, values: readonly number[]): number[] =>
    values.filter((_, k) => k % 3 === axis);
  const middle = times(
    3,
    (axis) => dot(along(axis, mass), along(axis, centre)) / along(axis, mass).reduce((a, b) => a + b),
  );
  const arm = (k: number, axis: number): number => centre[k - (k % 3) + axis] - middle[axis];
  const motions = times(3, (axis) => {
    const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
    return [
      mass.map((_, k) => Number(k % 3 === axis)),
      mass.map((_, k) => (k % 3 === next ? -arm(k, last) : k % 3 === last ? arm(k, next) : 0)),
    ];
  });
  return motions.flat().map((motion) => motion.map((value, k) => value * Math.sqrt(mass[k])));
}

/** An orthonormal basis of the mass-weighted displacements that neither move nor turn the molecule. */
function internalBasis(molecule: HarmonicMolecule): number[][] {
  const { mass, isMolecule } = molecule;
  const motions = isMolecule ? rigidMotions(molecule) : [];
  const spanned = mass.flatMap((_, i) =>
    mass.map((_, j) => motions.reduce((sum, motion) => sum + motion[i] * motion[j], 0)),
  );
  const { values, vectors } = eigensystem(spanned);
  // Wide enough for a linear molecule whose coordinates were rounded.
  return vectors.filter((_, n) => values[n] <= 1e-7 * values[values.length - 1]);
}

/** The vibrations. There is no well if one of them is unstable. */
function normalModes(molecule: HarmonicMolecule): Oscillator | undefined {
  const { centre, hessian, mass } = molecule;
  const basis = internalBasis(molecule);
  if (basis.length === 0) return { centre, frequency: [], modes: [] };
  const displacements = basis.map((vector) => vector.map((value, k) => value / Math.sqrt(mass[k])));
  const forces = displacements.map((displacement) => hessian.map((row) => dot(row, displacement)));
  const { values, vectors } = eigensystem(displacements.flatMap((a) => forces.map((b) => dot(a, b))));
  const flat = FLAT * Math.abs(values[values.length - 1]);
  if (values[0] < -flat) return undefined;
  const isBound = (_: unknown, n: number): boolean => values[n] > flat;
  return {
    centre,
    frequency: values.filter(isBound).map(Math.sqrt),
    modes: vectors
      .filter(isBound)
      .map((vector) => mass.map((_, k) => basis.reduce((sum, b, n) => sum + vector[n] * b[k], 0))),
  };
}

export function harmonicMolecule(molecule: HarmonicMolecule): Model {
  const { centre, energy, hessian, mass, isMolecule } = molecule;
  const graph = new Graph();
  const moved = centre.map((x, k) => graph.apply('sub', graph.input('coordinate', k), graph.number(x)));
  const terms = hessian.map((row, i) => {
    const halfRow = row
      .slice(0, i + 1)
      .map((value, j) => graph.apply('mul', graph.number(i === j ? value / 2 : value), moved[j]));
    return graph.apply('mul', moved[i], graph.sum(halfRow));
  });
  const oscillator = normalModes(molecule);
  return {
    graph,
    potential: [[graph.apply('add', graph.number(energy), graph.sum(terms))]],
    parameters: [],
    coordinates: isMolecule ? atomCoordinateNames(mass.length / 3) : coordinateNames(mass.length),
    mass,
    oscillator,
    warnings: oscillator
      ? []
      : ['the Hessian has an imaginary frequency, so its energy falls without bound.'],
  };
}
