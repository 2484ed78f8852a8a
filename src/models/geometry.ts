// Bond lengths, angles and dihedrals, as functions that the formulas of a molecule may call.
import { InputError } from '../errors.js';
import { evaluator } from '../expression/evaluate.js';
import type { FormulaFunction, Functions } from '../expression/functions.js';
import { Graph, type NodeId } from '../expression/graph.js';
import type { Scope } from '../expression/parse.js';
import { times } from '../numerics/numbers.js';
import type { Model } from './model.js';
import type { Molecule } from './molecule.js';

type Vector = NodeId[];

/** Of a periodic cell. Row a of `reciprocal` gives a separation's fraction of vector a, and is 0 if that is not periodic. */
export interface Lattice {
  vectors: number[][];
  reciprocal: number[][];
}

/** How many atoms each takes. */
export const GEOMETRY = { bond: 2, angle: 3, dihedral: 4 } as const;

function dot(g: Graph, a: Vector, b: Vector): NodeId {
  return g.sum(a.map((id, k) => g.apply('mul', id, b[k])));
}

function length(g: Graph, a: Vector): NodeId {
  return g.apply('sqrt', dot(g, a, a));
}

function cross(g: Graph, a: Vector, b: Vector): Vector {
  const product = (i: number, j: number): NodeId => g.apply('mul', a[i % 3], b[j % 3]);
  return times(3, (k) => g.apply('sub', product(k + 1, k + 2), product(k + 2, k + 1)));
}

/** The direction of (x, y) for y ≥ 0, in a form that divides by 0 only at the origin. */
function upperAngle(g: Graph, x: NodeId, y: NodeId): NodeId {
  const half = g.apply('atan', g.apply('div', x, g.apply('add', length(g, [x, y]), y)));
  return g.apply('sub', g.number(Math.PI / 2), g.apply('add', half, half));
}

/** The cosine and the sine of a dihedral with IUPAC's sign, times a positive factor. */
function torsion(g: Graph, [a, b, c]: Vector[]): [NodeId, NodeId] {
  const normal = cross(g, b, c);
  return [dot(g, cross(g, a, b), normal), g.apply('mul', length(g, b), dot(g, a, normal))];
}

/** Within π of `centre`. */
function dihedral(g: Graph, links: Vector[], centre: number): NodeId {
  const [cos, sin] = [Math.cos(centre), Math.sin(centre)];
  const parts = torsion(g, links);
  const [x, y] = [
    [cos, sin],
    [-sin, cos],
  ].map((row) =>
    dot(
      g,
      parts,
      row.map((value) => g.number(value)),
    ),
  );
  const size = upperAngle(g, x, g.apply('ifLess', y, g.zero, g.apply('neg', y), y));
  return g.apply('add', g.number(centre), g.apply('ifLess', y, g.zero, g.apply('neg', size), size));
}

/** The vector from each atom to the next. */
function bondVectors(
  g: Graph,
  molecule: Molecule,
  atoms: number[],
  coordinate: (k: number) => NodeId,
): Vector[] {
  const { geometry, displacements } = molecule;
  return atoms.slice(1).map((to, n) =>
    times(3, (axis) => {
      const [i, j] = [3 * atoms[n] + axis, 3 * to + axis];
      if (!displacements) return g.apply('sub', coordinate(j), coordinate(i));
      const moves = displacements.flatMap((moved, k) =>
        moved[j] === moved[i] ? [] : [g.apply('mul', g.number(moved[j] - moved[i]), coordinate(k))],
      );
      return g.apply('add', g.number(geometry[j] - geometry[i]), g.sum(moves));
    }),
  );
}

/** The image that lies within half a cell along each vector. */
function shortestImage(g: Graph, link: Vector, { vectors, reciprocal }: Lattice): Vector {
  const numbers = (values: number[]): Vector => values.map((value) => g.number(value));
  const cells = reciprocal.map((dual) =>
    g.apply('floor', g.apply('add', dot(g, numbers(dual), link), g.number(0.5))),
  );
  return link.map((part, k) =>
    g.apply('sub', part, dot(g, cells, numbers(vectors.map((vector) => vector[k])))),
  );
}

/** 0 for a molecule that is nearer cis and π for one that is nearer trans, so that no mean is taken across the cut. */
function defaultDihedralCentre(molecule: Molecule, atoms: number[]): number {
  const g = new Graph();
  const links = bondVectors(g, { ...molecule, displacements: [] }, atoms, () => g.zero);
  return evaluator(g, torsion(g, links))({})[0] < 0 ? Math.PI : 0;
}

export function geometryFunctions(
  { molecule, coordinates }: Pick<Model, 'molecule' | 'coordinates'>,
  lattice?: Lattice,
): (scope: Scope) => Functions {
  const described = (name: keyof typeof GEOMETRY, scope: Scope): [string, FormulaFunction] => {
    const build = (g: Graph, ...operands: NodeId[]): NodeId => {
      if (!molecule) throw new InputError(`${name} needs a model that has atoms`);
      const numbers = operands.map((id) => g.literal(id) ?? NaN);
      const [atoms, [centre]] = [numbers.slice(0, GEOMETRY[name]), numbers.slice(GEOMETRY[name])];
      if (!atoms.every((atom) => atom in molecule.symbols) || new Set(atoms).size < atoms.length)
        throw new InputError(
          `${name} needs different atoms, counted from 0 to ${molecule.symbols.length - 1}`,
        );
      const links = bondVectors(g, molecule, atoms, (k) => {
        const id = scope.get(coordinates[k]);
        if (id === undefined) throw new InputError(`${name} needs the coordinates, which this formula lacks`);
        return id;
      }).map((link) =>
        lattice?.vectors.length === 3 && !molecule.displacements ? shortestImage(g, link, lattice) : link,
      );
      if (name === 'bond') return length(g, links[0]);
      if (name === 'dihedral') return dihedral(g, links, centre ?? defaultDihedralCentre(molecule, atoms));
      return upperAngle(
        g,
        g.apply('neg', dot(g, links[0], links[1])),
        length(g, cross(g, links[0], links[1])),
      );
    };
    return [name, { arity: GEOMETRY[name], hasOptional: name === 'dihedral', build }];
  };
  const names = Object.keys(GEOMETRY) as (keyof typeof GEOMETRY)[];
  return (scope) => new Map(names.map((name) => described(name, scope)));
}
