// The `molecule` key of a model.
import { z } from 'zod';
import { InputError, located } from '../../errors.js';
import { massesOf, statedMasses } from '../../formats/elements.js';
import type { Structure } from '../../formats/structure.js';
import { inUnit, readStructures, withHessian } from '../../formats/structures.js';
import { absurdBonds } from '../../models/bond-lengths.js';
import type { Model } from '../../models/model.js';
import { DALTON } from '../../numerics/constants.js';
import { atomCoordinateNames, perAxis, type Molecule } from '../../models/molecule.js';
import { oscillatorFromHessian, oscillatorFromVibrations } from '../../models/vibrations.js';
import { sum } from '../../numerics/numbers.js';
import { mapping, mustBe, positive, section, whole } from '../keys/fields.js';
import { filePath, orFile } from '../keys/files.js';
import type { Quantity } from '../keys/types.js';
import { givenUnit, unitKey } from '../keys/unit-keys.js';

/** See docs/molecules.md. */
export interface MoleculeKeys<Mass extends Quantity = number> {
  file: string;
  /** Which geometry of a file that has several, from 0. */
  frame?: number;
  /** Of the file's coordinates, such as `bohr`. */
  lengthUnit?: string;
  /** A file with the Hessian at that geometry: `hessian` of xtb or Turbomole, or NWChem's `.hess`. */
  hessian?: string;
  charge?: number;
  multiplicity?: number;
  /** By element symbol, or by the place of an atom. */
  masses?: Readonly<Record<string, Mass>>;
}

/** What a model in Cartesian coordinates takes from its molecule. */
type MolecularNuclei = Pick<Model, 'coordinates' | 'mass' | 'oscillator' | 'movingFile' | 'warnings'> & {
  molecule: Molecule;
};

/** In electron masses. A bare number below it was meant in daltons: muonium has 208. */
export const LIGHTEST = 207;

/** Masses that are nearer than this differ by rounding. */
export const SAME_MASS = 5e-4;

const atomMass = positive('mass').refine(
  (mass) => mass >= LIGHTEST,
  'a bare number is in electron masses. Give the unit, as in 2.014 u',
);

export const moleculeSchema: z.ZodType<MoleculeKeys> = orFile(
  section(
    {
      file: filePath,
      frame: whole(0).optional(),
      lengthUnit: unitKey('length'),
      hessian: filePath.optional(),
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
  const stated = charge === (structure.charge ?? charge) ? structure.multiplicity : undefined;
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

function frameOf(structures: readonly Structure[], frame: number | undefined): Structure {
  const outcome = structures.findIndex(({ outcome }) => outcome);
  const place = frame ?? Math.max(0, outcome);
  const structure = structures.at(place);
  if (!structure) throw new InputError(`it has no frame ${frame}: its ${structures.length} count from 0`);
  if (frame !== undefined || structures.length === 1 || structure.outcome === 'only') return structure;
  const which =
    outcome < 0 ? 'the first' : `the last${structure.vibrations ? ' with frequencies' : ''} (frame ${place})`;
  const unchosen = `it has ${structures.length} geometries. Without molecule.frame, ${which} is used.`;
  return { ...structure, warnings: [unchosen, ...(structure.warnings ?? [])] };
}

/** Where the molecule is not what its file says. */
function overrideWarnings(
  structure: Structure,
  molecule: Molecule,
  keys: Omit<MoleculeKeys, 'file'>,
): string[] {
  const { atoms, masses = [], hint } = structure;
  const warnings = (['charge', 'multiplicity'] as const).flatMap((key) => {
    if ((structure[key] ?? molecule[key]) === molecule[key]) return [];
    const source = keys[key] === undefined ? "the lowest for the job's charge" : `molecule.${key}`;
    return [`its ${key} is ${structure[key]}, but ${source}, ${molecule[key]}, is used.`];
  });
  const used = molecule.masses;
  const own = statedMasses(atoms, masses).map((mass, i) => (mass ? mass * DALTON : used[i]));
  const odd = own.findIndex((mass, i) => Math.abs(mass / used[i] - 1) > SAME_MASS);
  const inDaltons = (mass: number): string => `${(mass / DALTON).toFixed(4)} u`;
  if (odd >= 0)
    warnings.push(
      `it gives atom ${odd} a mass of ${inDaltons(own[odd])}, but molecule.masses, ${inDaltons(used[odd])}, is used.`,
    );
  const hinted = (['charge', 'multiplicity'] as const).filter(
    (key) => keys[key] === undefined && (hint?.[key] ?? molecule[key]) !== molecule[key],
  );
  if (hint && hinted.length > 0)
    warnings.push(
      `by ${hint.source} it may have ${hinted.map((key) => `${key} ${hint[key]}`).join(' and ')}, which is not used. ` +
        `Give ${hinted.map((key) => `molecule.${key}`).join(' and ')}.`,
    );
  return warnings;
}

/** Everything of a model in Cartesian coordinates but its energies. */
export function readMolecule({ file, frame, hessian, lengthUnit, ...keys }: MoleculeKeys): MolecularNuclei {
  const structures = readStructures(file);
  const unit = givenUnit(lengthUnit)?.size;
  const chosen = located(file, () => inUnit(frameOf(structures, frame), unit));
  const structure = hessian === undefined ? chosen : withHessian(chosen, hessian);
  return located(file, () => {
    const molecule = moleculeOf(structure, keys);
    const well = structure.hessian
      ? oscillatorFromHessian(structure.hessian, structure.vibrations, molecule, atomMasses(structure))
      : structure.vibrations &&
        oscillatorFromVibrations(structure.vibrations, molecule, atomMasses(structure));
    const absurd = absurdBonds(molecule, unit !== undefined && molecule.symbols.length === 2);
    return {
      molecule,
      coordinates: atomCoordinateNames(molecule.symbols.length),
      mass: perAxis(molecule.masses),
      oscillator: well?.oscillator,
      ...((structure.velocities ?? structure.momenta ?? structure.bareMotion?.values)?.some(Boolean) &&
        structure.bareMotion?.name !== '' && { movingFile: file }),
      warnings: [
        ...(structure.warnings ?? []),
        ...overrideWarnings(chosen, molecule, keys),
        ...(absurd ? [`${absurd}. Check its unit of length, which molecule.lengthUnit sets.`] : []),
        ...(well?.warnings ?? []),
      ].map((warning) => `${file}: ${warning}`),
    };
  });
}
