// The space that walkers move in: atoms, their normal modes, and what is held still.
import { InputError, unknownName } from '../../../errors.js';
import type { Cell } from '../../../initial/cell.js';
import { rounded } from '../../../numerics/numbers.js';

/** What makes a density that of atoms at a temperature. Atomic units. */
export interface Molecule {
  thermalEnergy: number;
  /** One for each coordinate. */
  mass: number[];
  beads: number;
  /** The species of each atom. The coordinates are shared evenly among them. */
  atoms?: string[];
  /** Atoms by number or species or, without `atoms`, coordinates by number or name. */
  fixed?: (number | string)[];
  classical?: (number | string)[];
  cell?: Cell;
}

/** A walker's state is mode 0 of every parameter, which is the centroid, then mode 1, and so on. */
export interface Space {
  names: string[];
  /** By parameter: the species of its atom or, without atoms, its name. */
  labels: string[];
  beads: number;
  /** Parameters of one atom. Without atoms or a cell, each parameter counts as one. */
  axes: number;
  /** Each once. Empty without atoms. */
  species: string[];
  /** By parameter: the number of its atom's species, and whether that is fixed. */
  speciesNumber: number[];
  fixed: boolean[];
  /** By dimension of the state: β m ω_k², and whether it moves. */
  stiffness: number[];
  free: boolean[];
  cell?: Cell;
}

/** Each has a bit in a shader's word. */
const MOST_SPECIES = 30;

function axesOf(length: number, molecule?: Molecule): number {
  const { atoms, cell } = molecule ?? {};
  const axes = atoms ? length / atoms.length : (cell?.vectors.length ?? 1);
  if (!Number.isInteger(axes))
    throw new InputError(
      `atoms: the model's ${length} coordinates cannot be shared among ${atoms?.length} atoms`,
    );
  if (cell && cell.vectors.length !== axes)
    throw new InputError(
      `cell: an atom has ${axes} coordinates, so it needs as many vectors, not ${cell.vectors.length}`,
    );
  return axes;
}

/** By parameter: whether the list under `key` names its atom. */
function listedParameters(
  key: string,
  list: readonly (number | string)[],
  labels: string[],
  axes: number,
): boolean[] {
  const atoms = labels.length / axes;
  for (const entry of list) {
    if (typeof entry === 'string' && !labels.includes(entry))
      throw new InputError(`${key}: ${unknownName('name', entry, [...new Set(labels)])}`);
    if (typeof entry === 'number' && entry >= atoms)
      throw new InputError(`${key}: there is no atom ${entry}. They count from 0 to ${atoms - 1}.`);
  }
  return labels.map((name, k) => list.includes(name) || list.includes(Math.floor(k / axes)));
}

/** `heldStill` says which parameters the sampler's options hold, beside those that the molecule fixes. */
export function spaceOf(
  names: string[],
  molecule: Molecule | undefined,
  heldStill: (labels: readonly string[]) => boolean[],
): Space {
  const { atoms, cell, beads = 1, thermalEnergy = 1, mass = [] } = molecule ?? {};
  const axes = axesOf(names.length, molecule);
  const labels = names.map((name, k) => atoms?.[Math.floor(k / axes)] ?? name);
  const species = [...new Set(atoms)];
  if (species.length > MOST_SPECIES)
    throw new InputError(`atoms: too many species: ${species.length}; the limit is ${MOST_SPECIES}`);
  const [fixed, classical] = (['fixed', 'classical'] as const).map((key) =>
    listedParameters(key, molecule?.[key] ?? [], labels, axes),
  );
  const held = heldStill(labels);
  const stiffness = Array.from({ length: beads * names.length }, (_, at) => {
    const [mode, k] = [Math.floor(at / names.length), at % names.length];
    if (mode === 0 || fixed[k] || classical[k]) return 0;
    return (mass[k] * (2 * beads * thermalEnergy * Math.sin((mode * Math.PI) / beads)) ** 2) / thermalEnergy;
  });
  const free = stiffness.map((value, at) => (at < names.length ? !fixed[at] && !held[at] : value > 0));
  if (!free.includes(true)) throw new InputError('nothing is left to sample: every coordinate is held still');
  if (cell && names.some((_, k) => free[k] !== free[k - (k % axes)]))
    throw new InputError('cell: an atom in a cell must be free along all of its axes, or along none');
  const speciesNumber = labels.map((name) => Math.max(0, species.indexOf(name)));
  return { names, labels, beads, axes, species, speciesNumber, fixed, stiffness, free, cell };
}

export function freeDimensions({ free }: Space): number {
  return free.filter(Boolean).length;
}

/** A position in words, such as "a = 1, b = 2". */
export function describePosition({ names }: Pick<Space, 'names'>, x: ArrayLike<number>): string {
  const shown = names.slice(0, 12).map((name, k) => `${name} = ${rounded(x[k], 7)}`);
  return [...shown, ...(names.length > shown.length ? ['…'] : [])].join(', ');
}
