// The space that walkers move in: atoms, their normal modes, and what is held still.
import { InputError, unknownName } from '../../../errors.js';
import type { Cell } from '../../../initial/cell.js';
import type { ChainRequest } from './request.js';

/** A walker's state is mode 0 of every parameter, which is the centroid, then mode 1, and so on. */
export interface Space {
  names: string[];
  beads: number;
  /** Parameters of one atom. Without atoms or a cell, each parameter counts as one. */
  axes: number;
  /** Each once. Empty without atoms. */
  species: string[];
  /** By parameter: the species of its atom, and whether that is fixed. */
  speciesNumber: number[];
  fixed: boolean[];
  /** By parameter: the step that the job gives for Metropolis moves. */
  givenStep?: number[];
  /** By dimension of the state: β m ω_k², and whether it moves. */
  stiffness: number[];
  free: boolean[];
  cell?: Cell;
}

/** Each has a bit in a shader's word. */
const MOST_SPECIES = 30;

function axesOf({ density, molecule }: ChainRequest): number {
  const { length } = density.names;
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
  label: string[],
  axes: number,
): boolean[] {
  const atoms = label.length / axes;
  for (const entry of list) {
    if (typeof entry === 'string' && !label.includes(entry))
      throw new InputError(`${key}: ${unknownName('name', entry, [...new Set(label)])}`);
    if (typeof entry === 'number' && entry >= atoms)
      throw new InputError(`${key}: there is no atom ${entry}. They count from 0 to ${atoms - 1}.`);
  }
  return label.map((name, k) => list.includes(name) || list.includes(Math.floor(k / axes)));
}

function givenSteps({ options: { sampler } }: ChainRequest, label: string[]): number[] | undefined {
  if (sampler.name !== 'metropolis' || sampler.stepSize === undefined) return undefined;
  const { stepSize } = sampler;
  if (typeof stepSize === 'number') return label.map(() => stepSize);
  const unknown = Object.keys(stepSize).find((name) => !label.includes(name));
  if (unknown) throw new InputError(`sampler.stepSize: ${unknownName('name', unknown, [...new Set(label)])}`);
  const missing = label.find((name) => !Object.hasOwn(stepSize, name));
  if (missing) throw new InputError(`sampler.stepSize: missing: give a step for ${missing}`);
  return label.map((name) => stepSize[name]);
}

export function spaceOf(request: ChainRequest): Space {
  const { density, molecule } = request;
  const { names } = density;
  const { atoms, cell, beads = 1, thermalEnergy = 1, mass = [] } = molecule ?? {};
  const axes = axesOf(request);
  const label = names.map((name, k) => atoms?.[Math.floor(k / axes)] ?? name);
  const species = [...new Set(atoms)];
  if (species.length > MOST_SPECIES)
    throw new InputError(`atoms: too many species: ${species.length}; the limit is ${MOST_SPECIES}`);
  const [fixed, classical] = (['fixed', 'classical'] as const).map((key) =>
    listedParameters(key, molecule?.[key] ?? [], label, axes),
  );
  const givenStep = givenSteps(request, label);
  const stiffness = Array.from({ length: beads * names.length }, (_, at) => {
    const [mode, k] = [Math.floor(at / names.length), at % names.length];
    if (mode === 0 || fixed[k] || classical[k]) return 0;
    return (mass[k] * (2 * beads * thermalEnergy * Math.sin((mode * Math.PI) / beads)) ** 2) / thermalEnergy;
  });
  const free = stiffness.map((value, at) =>
    at < names.length ? !fixed[at] && givenStep?.[at] !== 0 : value > 0,
  );
  if (!free.includes(true)) throw new InputError('nothing is left to sample: every coordinate is held still');
  if (cell && names.some((_, k) => free[k] !== free[k - (k % axes)]))
    throw new InputError('cell: an atom in a cell must be free along all of its axes, or along none');
  const speciesNumber = label.map((name) => Math.max(0, species.indexOf(name)));
  return { names, beads, axes, species, speciesNumber, fixed, givenStep, stiffness, free, cell };
}

export function freeDimensions({ free }: Space): number {
  return free.filter(Boolean).length;
}

/** A position in words, such as "a = 1, b = 2". */
export function describePosition({ names }: Pick<Space, 'names'>, x: ArrayLike<number>): string {
  const shown = names.slice(0, 12).map((name, k) => `${name} = ${Number(x[k].toPrecision(7))}`);
  return [...shown, ...(names.length > shown.length ? ['…'] : [])].join(', ');
}
