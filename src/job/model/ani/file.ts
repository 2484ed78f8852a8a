// The JSON file that describes an ANI model. See docs/ani.md.
import { z } from 'zod';
import type { Activation, AniDescription } from '../../../engines/ani/model.js';
import { InputError, located } from '../../../errors.js';
import { folderOf } from '../../../formats/disk.js';
import { parseAtom } from '../../../formats/elements.js';
import { parseJson } from '../../../formats/json.js';
import { readText } from '../../../formats/text.js';
import {
  checked,
  converted,
  isRecord,
  list,
  mustBe,
  positive,
  quantity,
  section,
  whole,
} from '../../keys/fields.js';
import { filePath, inFolder } from '../../keys/files.js';

const MOST_STATES = 64;

/** As PyTorch prints its modules, or as one would write them. */
const ACTIVATION = /^(?:celu\((?:alpha=)?([^()]+)\)|(gelu|silu|tanh)(?:\((?:approximate=['"]none['"])?\))?)$/;

/** A path that is not that of a PyTorch or Python pickle. */
export const plainFile = filePath.refine(
  (path) => !/\.(pt|pth|pkl|pickle|ckpt)$/i.test(path),
  'this is a pickle, which can run any code, and is never loaded. Export it as JSON and .npz: see docs/ani.md',
);

/** One value stands for a list of one. */
function listed<T>(item: z.ZodType<T>, what: string): z.ZodType<T[]> {
  return z.preprocess(
    (value) => (Array.isArray(value) || value === undefined ? value : [value]),
    list(item, what),
  );
}

export const weightFiles = listed(plainFile, 'the path of an .npz file, or a list of them');

const number = quantity();

const numbers = (item: z.ZodType<number>): z.ZodType<number[]> => listed(item, 'a list of numbers');

const activation = converted((input): Activation => {
  const [, alpha, name] =
    ACTIVATION.exec(typeof input === 'string' ? input.toLowerCase().replace(/\s/g, '') : '') ?? [];
  if (name) return { name: name as 'gelu' | 'silu' | 'tanh' };
  if (Number(alpha) > 0 && Number(alpha) < Infinity) return { name: 'celu', alpha: Number(alpha) };
  throw new InputError(
    mustBe('CELU with its alpha, as in CELU(0.1), or GELU, SiLU or Tanh').error({ input }),
  );
});

const element = converted((input) => {
  if (typeof input === 'string' || typeof input === 'number') return parseAtom(String(input)).symbol;
  throw new InputError(mustBe('an element').error({ input }));
});

// Any other key is refused: it may stand for a part of the model that would be left out.
const fileSchema = section(
  {
    weights: weightFiles,
    species_order: list(element, 'a list of elements').refine(
      (symbols) => new Set(symbols).size === symbols.length,
      'an element is listed twice',
    ),
    nstates: whole(1, MOST_STATES).optional(),
    activation,
    self_energies: numbers(number),
    Rcr: positive(),
    EtaR: numbers(positive()),
    ShfR: numbers(number),
    Rca: positive(),
    EtaA: numbers(positive()),
    Zeta: numbers(number.refine((value) => value >= 1, mustBe('1 or more'))),
    ShfA: numbers(number),
    ShfZ: numbers(number),
    comment: z.unknown().optional(),
    source: z.unknown().optional(),
  },
  'the keys of an ANI model',
);

export function readDescription(file: string): AniDescription & { weights: string[] } {
  const text = readText(file);
  return located(file, () => {
    if (text.startsWith('PK'))
      throw new InputError('it is an archive. Name the JSON file that describes the model');
    const document = parseJson(text);
    if (!isRecord(document)) throw new InputError('it must hold the keys of an ANI model');
    const keys = inFolder(folderOf(file), () => checked(fileSchema, document, ['ani']));
    const { species_order: species, self_energies: selfEnergies, nstates, weights, activation } = keys;
    if (species.length !== selfEnergies.length)
      throw new InputError(
        `self_energies needs one value for each of the ${species.length} species, not ${selfEnergies.length}`,
      );
    const { Rcr, EtaR, ShfR, Rca, EtaA, Zeta, ShfA, ShfZ } = keys;
    const symmetry = { Rcr, EtaR, ShfR, Rca, EtaA, Zeta, ShfA, ShfZ };
    return {
      weights,
      species,
      symmetry,
      activation,
      selfEnergies,
      states: nstates ?? 1,
      hasStates: nstates !== undefined,
    };
  });
}
