// A vibronic-coupling model from SHARC's files.
import type { z } from 'zod';
import { InputError, located } from '../../errors.js';
import { findV0, readLvc } from '../../formats/lvc.js';
import { absurdBonds } from '../../models/bond-lengths.js';
import { lvcModel } from '../../models/lvc.js';
import type { Model } from '../../models/model.js';
import { converted, flag, section, whole } from '../keys/fields.js';
import { filePath } from '../keys/files.js';
import { softFrequency } from '../keys/soft-modes.js';
import { moleculeOf } from './molecule.js';
import { isOperatorFile } from './operator.js';

/** See docs/molecules.md. */
export interface LvcModel<Frequency = number> {
  file: string;
  v0?: string;
  multiplicity?: number;
  /** All multiplicities, with the couplings between them. */
  spinOrbit?: boolean;
  /** Modes of a lower frequency are left out, with their terms. */
  dropBelow?: Frequency;
}

/** The resolved model names its V0 file, so that a saved run notices a change in that too. */
export const lvcSchema: z.ZodType<LvcModel> = section(
  {
    file: filePath,
    v0: filePath.optional(),
    multiplicity: whole(1).optional(),
    spinOrbit: flag.optional(),
    dropBelow: softFrequency,
  },
  'a vibronic-coupling model',
).pipe(
  converted((value) => {
    const keys = value as LvcModel;
    if (isOperatorFile(keys.file)) {
      const [stray] =
        Object.entries(keys).find(([key, given]) => key !== 'file' && given !== undefined) ?? [];
      if (stray)
        throw new InputError(`${stray} is for SHARC's templates, and this is an MCTDH operator file`);
      return keys;
    }
    if (keys.spinOrbit && keys.multiplicity !== undefined)
      throw new InputError(
        'spinOrbit couples all multiplicities, and multiplicity chooses one. Give only one of them',
      );
    return { ...keys, v0: keys.v0 ?? findV0(keys.file) };
  }) as z.ZodType<LvcModel, LvcModel>,
);

export function readLvcModel({
  file,
  v0: v0File = findV0(file),
  multiplicity: wanted,
  spinOrbit,
  dropBelow,
}: LvcModel): Model {
  const { template, v0 } = readLvc(file, v0File, spinOrbit);
  const model = located(file, () => {
    const known = template.states.flatMap((count, n) => (count > 0 ? [n + 1] : []));
    const multiplicity = wanted ?? known[0] ?? 1;
    if (!known.includes(multiplicity))
      throw new InputError(
        `it has no states of multiplicity ${multiplicity}, only of ${known.join(', ') || 'none'}`,
      );
    // Older templates state no charge. Those of an odd count of electrons are taken for cations.
    const neutral = moleculeOf(v0.structure);
    const charge = template.charges[multiplicity - 1] ?? (neutral.multiplicity + multiplicity) % 2;
    return lvcModel(template, v0, { ...neutral, charge, multiplicity }, spinOrbit, dropBelow);
  });
  const absurd = absurdBonds(moleculeOf(v0.structure));
  const warnings = model.warnings.map((warning) => `${file}: ${warning}`);
  return {
    ...model,
    warnings: absurd ? [...warnings, `${v0File}: ${absurd}. Its geometry must be in bohr.`] : warnings,
  };
}
