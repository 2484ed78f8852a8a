// MLatom's JSON: a molecule, a database of them, or a trajectory. Its units are Å, fs, hartree and daltons.
import { z } from 'zod';
import { InputError, located } from '../errors.js';
import { ANGSTROM, FEMTOSECOND } from '../numerics/constants.js';
import { rounded } from '../numerics/numbers.js';
import { parseAtom } from './elements.js';
import { parseJson, parseWithSchema } from './json.js';
import { cellOf, checkAtomCount, type Frame, type StateHistory, type Structure } from './structure.js';

const triple = z.tuple([z.number(), z.number(), z.number()], 'must be three numbers');
const mass = z.number().positive().nullish();
const state = z.int().min(0).nullish();

const cell = z
  .union([z.tuple([triple, triple, triple]), triple], 'must be three vectors or three lengths')
  .nullish();
const pbc = z.union([z.boolean(), z.array(z.boolean()).length(3)], 'must be one flag or three').nullish();

const atomSchema = z.object({
  atomic_number: z.number().optional(),
  element_symbol: z.string().optional(),
  xyz_coordinates: triple,
  xyz_velocities: triple.nullish(),
  _nuclear_mass: mass,
  nuclear_mass: mass,
  normal_modes: z.array(triple).nullish(),
});

const moleculeSchema = z.object({
  charge: z.int().optional(),
  multiplicity: z.int().min(1).optional(),
  atoms: z.array(atomSchema, 'must be a list of atoms').min(1),
  cell,
  _cell: cell,
  pbc,
  _pbc: pbc,
  current_state: state,
  frequencies: z.array(z.number()).nullish(),
  electronic_states: z.array(z.unknown()).nullish(),
});

const stepSchema = z.object({ time: z.number().nullish(), current_state: state, molecule: moleculeSchema });

type Step = z.infer<typeof stepSchema>;

function stepsOf(text: string): Step[] {
  const document = parseJson(text);
  const has = (key: string): boolean => typeof document === 'object' && document !== null && key in document;
  if (has('steps')) return parseWithSchema(z.object({ steps: z.array(stepSchema).min(1) }), document).steps;
  if (has('atoms')) return [{ molecule: parseWithSchema(moleculeSchema, document) }];
  if (!has('molecules')) throw new InputError("it is not MLatom's JSON, which has atoms, molecules or steps");
  const { molecules } = parseWithSchema(z.object({ molecules: z.array(moleculeSchema).min(1) }), document);
  return molecules.map((molecule) => ({ molecule }));
}

function vibrationsOf({ atoms, frequencies }: Step['molecule']): Structure['vibrations'] {
  if (!frequencies?.length || atoms.every(({ normal_modes: modes }) => !modes)) return undefined;
  const odd = atoms.findIndex(({ normal_modes: modes }) => modes?.length !== frequencies.length);
  if (odd >= 0) throw new InputError(`atom ${odd} needs ${frequencies.length} normal_modes, one a frequency`);
  return {
    wavenumbers: frequencies,
    displacements: frequencies.map((_, n) => atoms.flatMap(({ normal_modes: modes }) => modes![n])),
  };
}

function cellIn(molecule: Step['molecule']): Structure['cell'] {
  const [given, flags] = [molecule.cell ?? molecule._cell, molecule.pbc ?? molecule._pbc ?? false];
  const vectors = (given ?? []).map((row, axis) => (Array.isArray(row) ? row : [0, 0, 0].with(axis, row)));
  return cellOf(
    vectors.map((vector) => vector.map((x) => x * ANGSTROM)),
    Array.isArray(flags) ? flags : [flags, flags, flags],
  );
}

function structureOf({ molecule, current_state: state }: Step): Structure {
  const { atoms, charge, multiplicity } = molecule;
  const velocities = atoms.flatMap((atom) => atom.xyz_velocities ?? []);
  if (velocities.length > 0 && velocities.length < 3 * atoms.length)
    throw new InputError('only some of its atoms have xyz_velocities');
  return {
    atoms: atoms.map((atom) => parseAtom(String(atom.atomic_number ?? atom.element_symbol ?? ''))),
    geometry: atoms.flatMap((atom) => atom.xyz_coordinates.map((x) => x * ANGSTROM)),
    velocities: velocities.length > 0 ? velocities.map((v) => (v * ANGSTROM) / FEMTOSECOND) : undefined,
    masses: atoms.map((atom) => atom._nuclear_mass ?? atom.nuclear_mass ?? undefined),
    unit: ANGSTROM,
    charge,
    multiplicity,
    cell: cellIn(molecule),
    state: state ?? molecule.current_state ?? undefined,
    vibrations: vibrationsOf(molecule),
  };
}

export function parseMlatom(text: string): Structure[] {
  const [, first = ''] = text.split('"atoms"', 2);
  checkAtomCount(first.split('"xyz_coordinates"').length - 1);
  return stepsOf(text).map((step, n) => located(`molecule ${n}`, () => structureOf(step)));
}

export function parseMlatomHistory(text: string): StateHistory {
  const steps = stepsOf(text);
  const activeState = steps.map((step) => step.current_state ?? step.molecule.current_state ?? NaN);
  const time = steps.map((step) => (step.time ?? NaN) * FEMTOSECOND);
  const lacking = steps.findIndex((_, n) => Number.isNaN(time[n] + activeState[n]));
  if (lacking >= 0)
    throw new InputError(`it is no surface-hopping trajectory: step ${lacking} lacks time or current_state`);
  return { time, activeState, states: steps[0].molecule.electronic_states?.length ?? 0 };
}

function mlatomMolecule(structure: Structure): object {
  const {
    atoms,
    geometry,
    velocities,
    masses,
    charge = 0,
    multiplicity = 1,
    state,
    vibrations,
    energies,
  } = structure;
  const of = (values: readonly number[], i: number, unit = 1): number[] =>
    values.slice(3 * i, 3 * i + 3).map((value) => value / unit);
  return {
    charge,
    multiplicity,
    cell: structure.cell?.vectors.map((vector) => vector.map((x) => x / ANGSTROM)),
    pbc: structure.cell?.periodic,
    atoms: atoms.map(({ atomicNumber, symbol }, i) => ({
      atomic_number: atomicNumber,
      element_symbol: symbol,
      _nuclear_mass: masses?.[i],
      xyz_coordinates: of(geometry, i, ANGSTROM),
      xyz_velocities: velocities && of(velocities, i, ANGSTROM / FEMTOSECOND),
      normal_modes: vibrations?.displacements.map((moved) => of(moved, i)),
    })),
    electronic_states: (energies ?? []).map((energy) => ({
      ...mlatomMolecule({ atoms, geometry, masses, charge, multiplicity }),
      energy,
    })),
    energy: structure.potentialEnergy,
    oscillator_strengths: structure.oscillatorStrengths?.slice(1),
    current_state: state,
    frequencies: vibrations?.wavenumbers,
  };
}

/** MLatom makes an array of a list only if its first number has a decimal point. */
function formatted(document: object): string {
  return `${JSON.stringify(document).replace(/(?<=[[,])-?\d+(?=[,\]])/g, '$&.0')}\n`;
}

export function formatMlatomDatabase(structures: readonly Structure[]): string {
  return formatted({ molecules: structures.map(mlatomMolecule) });
}

export function formatMlatomTrajectory(frames: readonly Frame[], timestep: number): string {
  const steps = frames.map((frame) => ({
    step: Math.round(frame.time / timestep),
    time: rounded(frame.time / FEMTOSECOND, 12),
    current_state: frame.state,
    molecule: { ...mlatomMolecule(frame), total_energy: frame.potentialEnergy + frame.kineticEnergy },
  }));
  return formatted({ steps });
}
