// The `molecule` key of a model.
import { z } from 'zod';
import { InputError, located } from '../../errors.js';
import { massesOf } from '../../formats/elements.js';
import type { Structure } from '../../formats/structure.js';
import { readStructures } from '../../formats/structures.js';
import type { Model } from '../../models/model.js';
import { DALTON } from '../../numerics/constants.js';
import { atomCoordinateNames, perAxis, type Molecule } from '../../models/molecule.js';
import { oscillatorFromVibrations } from '../../models/vibrations.js';
import { sum } from '../../numerics/numbers.js';
import { mapping, mustBe, positive, section, whole } from '../keys/fields.js';
import { filePath, orFile } from '../keys/files.js';
import type { Quantity } from '../keys/types.js';

/** See docs/molecules.md. */
export interface MoleculeKeys<Mass extends Quantity = number> {
  file: string;
  /** Which geometry of a file that has several, from 0. */
  frame?: number;
  charge?: number;
  multiplicity?: number;
  /** By element symbol, or by the place of an atom. */
  masses?: Readonly<Record<string, Mass>>;
}

/** What a model in Cartesian coordinates takes from its molecule. */
type MolecularNuclei = Pick<Model, 'coordinates' | 'mass' | 'oscillator' | 'warnings'> & {
  molecule: Molecule;
};

/** In electron masses. A bare number below it was meant in daltons: muonium has 208. */
const LIGHTEST = 207;

const atomMass = positive('mass').refine(
  (mass) => mass >= LIGHTEST,
  'a bare number is in electron masses. Give the unit, as in 2.014 u',
);

export const moleculeSchema: z.ZodType<MoleculeKeys> = orFile(
  section(
    {
      file: filePath,
      frame: whole(0).optional(),
      charge: z.int(mustBe('a whole number')).optional(),
      multiplicity: whole(1).optional(),
      masses: mapping(atomMass, 'masses by atom, such as {H: 2.014 u}').optional(),
    },
    'a molecule, such as {file: water.xyz}',
  ),
);

/** The file's own masses where it has them, or else those of the main isotopes. Overrides come before both. */
function atomMasses({ atoms, masses = [] }: Structure, overrides: MoleculeKeys['masses'] = {}): number[] {
  const inDaltons = Object.entries(overrides).map(([key, mass]): [string, number] => [key, mass / DALTON]);
  return massesOf(atoms, 'mainIsotope', Object.fromEntries(inDaltons), masses).map((mass) => mass * DALTON);
}

export function moleculeOf(structure: Structure, keys: Omit<MoleculeKeys, 'file'> = {}): Molecule {
  const atomicNumbers = structure.atoms.map(({ atomicNumber }) => atomicNumber);
  const charge = keys.charge ?? structure.charge ?? 0;
  const electrons = sum(atomicNumbers) - charge;
  const stated = charge === structure.charge ? structure.multiplicity : undefined;
  const multiplicity = keys.multiplicity ?? stated ?? 1 + (electrons % 2);
  if (multiplicity > electrons + 1 || (multiplicity + electrons) % 2 === 0)
    throw new InputError(
      `a charge of ${charge} leaves ${electrons} electrons, which cannot have multiplicity ${multiplicity}`,
    );
  return {
    symbols: structure.atoms.map(({ symbol }) => symbol),
    atomicNumbers,
    masses: atomMasses(structure, keys.masses),
    geometry: structure.geometry,
    charge,
    multiplicity,
    ...(structure.cell && { cell: structure.cell }),
  };
}

/** Everything of a model in Cartesian coordinates but its energies. */
export function readMolecule({ file, frame, ...keys }: MoleculeKeys): MolecularNuclei {
  const structures = readStructures(file);
  return located(file, () => {
    const structure = structures.at(frame ?? 0);
    if (!structure) throw new InputError(`it has no frame ${frame}: its ${structures.length} count from 0`);
    const molecule = moleculeOf(structure, keys);
    const well =
      structure.vibrations && oscillatorFromVibrations(structure.vibrations, molecule, atomMasses(structure));
    const isUnchosen = frame === undefined && structures.length > 1;
    return {
      molecule,
      coordinates: atomCoordinateNames(molecule.symbols.length),
      mass: perAxis(molecule.masses),
      oscillator: well?.oscillator,
      warnings: [
        ...(isUnchosen
          ? [`it has ${structures.length} geometries. Without molecule.frame, the first is used.`]
          : []),
        ...(well?.warnings ?? []),
      ].map((warning) => `${file}: ${warning}`),
    };
  });
}
