import { InputError } from '../errors.js';
import { checkLimit } from '../limits.js';
import { cross, dot, norm, normalised } from '../numerics/numbers.js';
import type { Atom } from './elements.js';

/** One geometry of a molecule, from any format. In atomic units, with x, y and z of each atom in turn. */
export interface Structure {
  atoms: Atom[];
  geometry: number[];
  velocities?: number[];
  /** In place of `velocities`. */
  momenta?: number[];
  /** Columns of an XYZ file that may hold its velocities, in a unit that the format does not fix. The name may be ''. */
  bareMotion?: { name: string; values?: number[] };
  /** The file's unit of length in bohr, if it is another. `geometry` and `cell` are already converted. */
  unit?: number;
  /** Set if only custom says what that unit is. */
  isUnitAssumed?: boolean;
  /** Set for a frame of a trajectory that was recorded as XYZ, which keeps no velocities. */
  lostMotion?: boolean;
  /** In daltons, for the atoms for which the file gives one. */
  masses?: (number | undefined)[];
  charge?: number;
  multiplicity?: number;
  /** What the file suggests, too vaguely for it to be used. */
  hint?: { source: string; charge: number; multiplicity?: number };
  /** Three vectors, along one at least of which it repeats. */
  cell?: { vectors: number[][]; periodic: boolean[] };
  /** The adiabatic state that it is on. */
  state?: number;
  potentialEnergy?: number;
  /** Of every adiabatic state. */
  energies?: number[];
  /** From state 0 to each state. */
  oscillatorStrengths?: number[];
  /** In cm⁻¹, negative if imaginary, each with a displacement in the program's own scale. */
  vibrations?: { wavenumbers: number[]; displacements: number[][] };
  /** Not mass-weighted. It has a geometry of its own if the file lists it in another orientation. */
  hessian?: { matrix: number[][]; geometry?: number[] };
  /** Set on the geometry of a log that is used by default: its one result, or else the last of several. */
  outcome?: 'only' | 'last';
  /** What the file says that is not read. */
  warnings?: string[];
}

/** A reader calls this before it checks that a file is whole, so that the start of a large one is enough to refuse it. */
export function checkAtomCount(atoms: number): void {
  checkLimit('atoms in a structure', atoms);
}

/** Programs leave out a vector along which nothing repeats, or write zeros. It becomes a unit normal to the others. */
export function cellOf(
  given: readonly number[][],
  periodic = [0, 1, 2].map((axis) => axis < given.length),
): Structure['cell'] {
  if (!periodic.includes(true)) return undefined;
  const vectors = [0, 1, 2].map((axis) => given[axis] ?? [0, 0, 0]);
  for (const axis of [0, 1, 2]) {
    if (norm(vectors[axis]) > 0 || periodic[axis]) continue;
    const [first, second] = [1, 2].map((n) => vectors[(axis + n) % 3]).filter((vector) => norm(vector) > 0);
    if (!first) continue;
    const least = first.map(Math.abs).indexOf(Math.min(...first.map(Math.abs)));
    vectors[axis] = normalised(cross(first, second ?? [0, 0, 0].with(least, 1)));
  }
  const [a, b, c] = vectors;
  if (!(Math.abs(dot(a, cross(b, c))) > 1e-6 * norm(a) * norm(b) * norm(c)))
    throw new InputError('the vectors of its cell must be independent, and none that is periodic may be 0');
  return { vectors, periodic };
}

/** A step of a trajectory. */
export interface Frame extends Structure {
  time: number;
  velocities: number[];
  kineticEnergy: number;
  potentialEnergy: number;
  energies: number[];
}

/** What a trajectory of another program says of its states. In atomic units. */
export interface StateHistory {
  time: number[];
  activeState: number[];
  /** 0 if the file does not say. */
  states: number;
  weight?: number;
}
