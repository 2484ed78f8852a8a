// A harmonic model in mudslide's JSON or YAML format.
import { z } from 'zod';
import { InputError, located } from '../../errors.js';
import { parseAtom } from '../../formats/elements.js';
import { readJobFile } from '../../formats/job.js';
import { DALTON } from '../../numerics/constants.js';
import { harmonicMolecule, type HarmonicMolecule } from '../../models/hessian.js';
import type { Model } from '../../models/model.js';
import { largestMagnitude } from '../../numerics/numbers.js';
import { checked, isRecord, list, mustBe, positive, quantity } from '../keys/fields.js';
import { moleculeOf } from './molecule.js';

/** Finite differences leave a Hessian a little asymmetric. More than this share of its largest element is a fault. */
const ASYMMETRY = 0.01;

function flattened<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.preprocess(
    (value) => (Array.isArray(value) ? (value as unknown[]).flat() : value),
    list(item, 'a list of numbers'),
  );
}

const fileSchema = z.object({
  x0: flattened(quantity('length')),
  E0: quantity('energy').default(0),
  H0: list(list(quantity('force constant'), 'a row of the Hessian'), 'the Hessian, as a list of rows'),
  mass: flattened(positive('mass')),
  atom_types: z
    .array(
      z.union([z.string(), z.number()], mustBe('an element symbol or an atomic number')).transform(String),
      mustBe('a list of elements'),
    )
    .nullish(),
});

function harmonicOf({ x0, E0, H0, mass, atom_types: atoms }: z.infer<typeof fileSchema>): HarmonicMolecule {
  const size = x0.length;
  if (mass.length !== size)
    throw new InputError(`mass needs one value for each coordinate of x0: ${size}, not ${mass.length}`);
  if (H0.length !== size || H0.some((row) => row.length !== size))
    throw new InputError(`H0 must have ${size} rows of ${size} numbers, as x0 has ${size} coordinates`);
  if (atoms && 3 * atoms.length !== size)
    throw new InputError(`atom_types has ${atoms.length} atoms, but x0 has ${size} coordinates`);
  const largest = largestMagnitude(H0.flat());
  const hessian = H0.map((row, i) =>
    row.map((value, j) => {
      if (Math.abs(value - H0[j][i]) <= ASYMMETRY * largest) return (value + H0[j][i]) / 2;
      throw new InputError(`H0 is not symmetric: [${i}][${j}] is ${value} but [${j}][${i}] is ${H0[j][i]}`);
    }),
  );
  return { centre: x0, energy: E0, hessian, mass, isMolecule: Boolean(atoms) };
}

export function readHessianModel({ file }: { file: string }): Model {
  const document = readJobFile(file);
  if (!isRecord(document)) throw new InputError(`${file} must hold the keys x0, E0, H0 and mass`);
  return located(file, () => {
    const keys = checked(fileSchema, document);
    const model = harmonicMolecule(harmonicOf(keys));
    if (!keys.atom_types) return model;
    const masses = keys.atom_types.map((_, i) => keys.mass[3 * i] / DALTON);
    return {
      ...model,
      molecule: moleculeOf({ atoms: keys.atom_types.map(parseAtom), geometry: keys.x0, masses }),
    };
  });
}
