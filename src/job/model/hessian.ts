// A harmonic model in mudslide's JSON or YAML format.
import { z } from 'zod';
import { InputError, located, messageOf } from '../../errors.js';
import { checkCounts } from '../../formats/counts.js';
import { parseAtom } from '../../formats/elements.js';
import { readJobFile } from '../../formats/job.js';
import { readText } from '../../formats/text.js';
import { checkLimit, LIMITS } from '../../limits.js';
import { absurdBonds } from '../../models/bond-lengths.js';
import { DALTON } from '../../numerics/constants.js';
import { harmonicMolecule, type HarmonicMolecule } from '../../models/hessian.js';
import type { Model } from '../../models/model.js';
import { largestMagnitude } from '../../numerics/numbers.js';
import { checked, converted, isRecord, list, mustBe, positive, quantity, whole } from '../keys/fields.js';
import { LIGHTEST, moleculeOf } from './molecule.js';

/** Finite differences leave a Hessian a little asymmetric. More than this share of its largest element is a fault. */
const ASYMMETRY = 0.01;

const MOST_COORDINATES = LIMITS['coordinates in a Hessian'];

/** In characters. */
const LARGE_FILE = 200_000;

function flattened<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.preprocess(
    (value) => (Array.isArray(value) ? (value as unknown[]).flat() : value),
    list(item, 'a list of numbers'),
  );
}

const hessianRows = list(
  list(quantity('force constant'), 'a row of the Hessian'),
  'the Hessian, as a list of rows',
);

function isPlainMatrix(value: unknown): value is number[][] {
  const isRow = (row: unknown): boolean => Array.isArray(row) && row.length > 0 && row.every(Number.isFinite);
  return Array.isArray(value) && value.length > 0 && value.every(isRow);
}

const fileSchema = z.object({
  x0: flattened(quantity('length')),
  E0: quantity('energy').default(0),
  // To check each of millions of plain numbers against the schema would take most of a minute.
  H0: converted<number[][]>((value) => (isPlainMatrix(value) ? value : hessianRows)),
  mass: flattened(positive('mass')),
  atom_types: z
    .array(
      z.union([z.string(), z.number()], mustBe('an element symbol or an atomic number')).transform(String),
      mustBe('a list of elements'),
    )
    .nullish(),
  charge: z.int(mustBe('a whole number')).optional(),
  multiplicity: whole(1).optional(),
});

/** Keys that mudslide does not have, and that would change what the numbers mean. */
const TELLING_KEY = /unit|^(cell|lattice|pbc)$/i;

function harmonicOf({ x0, E0, H0, mass, atom_types: atoms }: z.infer<typeof fileSchema>): HarmonicMolecule {
  const size = x0.length;
  checkLimit('coordinates in a Hessian', size);
  if (mass.length !== size)
    throw new InputError(`mass needs one value for each coordinate of x0: ${size}, not ${mass.length}`);
  if (H0.length !== size || H0.some((row) => row.length !== size))
    throw new InputError(`H0 must have ${size} rows of ${size} numbers, as x0 has ${size} coordinates`);
  if (atoms && 3 * atoms.length !== size)
    throw new InputError(`atom_types has ${atoms.length} atoms, but x0 has ${size} coordinates`);
  const largest = largestMagnitude(H0.map(largestMagnitude));
  const hessian = H0.map((row, i) =>
    row.map((value, j) => {
      if (Math.abs(value - H0[j][i]) <= ASYMMETRY * largest) return (value + H0[j][i]) / 2;
      throw new InputError(`H0 is not symmetric: [${i}][${j}] is ${value} but [${j}][${i}] is ${H0[j][i]}`);
    }),
  );
  return { centre: x0, energy: E0, hessian, mass, isMolecule: Boolean(atoms) };
}

/** A large file must be JSON. The YAML parser takes some hundred bytes for each number, and has limits. */
function readDocument(file: string): unknown {
  // H0, with x0, mass and E0.
  checkCounts(file, `numbers for a Hessian of ${MOST_COORDINATES} coordinates`, (MOST_COORDINATES + 1) ** 2);
  const text = readText(file);
  if (text.length < LARGE_FILE) return readJobFile(file);
  try {
    return JSON.parse(text);
  } catch (asJson) {
    try {
      return readJobFile(file);
    } catch (error) {
      if (!(error instanceof InputError && error.message.includes('too many'))) throw error;
      throw new InputError(`${file}: a Hessian this large must be valid JSON: ${messageOf(asJson)}`);
    }
  }
}

export function readHessianModel({ file }: { file: string }): Model {
  const document = readDocument(file);
  if (!isRecord(document)) throw new InputError(`${file} must hold the keys x0, E0, H0 and mass`);
  return located(file, () => {
    const keys = checked(fileSchema, document);
    const model = harmonicMolecule(harmonicOf(keys));
    const { atom_types: types, x0: geometry, charge, multiplicity } = keys;
    const masses = types?.map((_, i) => keys.mass[3 * i] / DALTON);
    const molecule = types
      ? moleculeOf({ atoms: types.map(parseAtom), geometry, masses, charge, multiplicity })
      : undefined;
    const absurd = molecule && absurdBonds(molecule);
    const warnings = [
      ...Object.keys(document)
        .filter((key) => TELLING_KEY.test(key))
        .map(
          (key) =>
            `its key ${key} is not read. A bare number is in atomic units, and any other needs its unit, as in "1.2 angstrom".`,
        ),
      ...(absurd ? [`${absurd}. A bare number of x0 is in bohr.`] : []),
      ...(molecule?.masses.some((mass) => mass < LIGHTEST)
        ? [
            'its masses are too small for atoms. A bare number is in electron masses: give the unit, as in "1.008 u".',
          ]
        : []),
    ];
    return {
      ...model,
      ...(molecule && { molecule }),
      warnings: [...model.warnings, ...warnings.map((warning) => `${file}: ${warning}`)],
    };
  });
}
