import type { z } from 'zod';
import { InputError } from '../../errors.js';
import { converted, mustBe } from '../keys/fields.js';
import { parseQuantity } from '../keys/units.js';

export type ColumnDimension = 'length' | 'energy';

/** Spellings that are common in headers, in lower case. */
const ALIASES = new Map(
  Object.entries({
    ang: 'Å',
    angstroms: 'Å',
    a0: 'bohr',
    ev: 'eV',
    ha: 'hartree',
    hartrees: 'hartree',
    au: 'au',
  }),
);

export function unitKey(dimension: ColumnDimension): z.ZodType<string | undefined> {
  return converted((unit) => {
    if (typeof unit !== 'string' || unit === '')
      throw new InputError(mustBe(`a unit of ${dimension}`).error({ input: unit }));
    parseQuantity(`1 ${unit}`, dimension);
    return unit;
  }).optional();
}

function sizeOf(unit: string, dimension: ColumnDimension): number | undefined {
  try {
    return unit ? parseQuantity(`1 ${ALIASES.get(unit.toLowerCase()) ?? unit}`, dimension) : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The size of a column's unit, from the job or from a heading such as "r (Å)", "V / eV" or "V_eV". */
export function columnUnit(
  heading: string,
  dimension: ColumnDimension,
  given: string | undefined,
  warn: (text: string) => void,
): number {
  // V(x) and E(r) name no unit, and neither do the indices of V_0_1.
  const text = heading
    .normalize('NFKC')
    .replace(/\(\s*[xrqz]\s*\)|(?<=^\p{L})(?:_?\d+)+/giu, '')
    .trim()
    .replace(/(?<=^|[([/] ?)A(?=[)\]]?$)/, 'Å');
  const endings = [...text.matchAll(/^|[\s_/,([]+/g)].map((match) =>
    text.slice(match.index + match[0].length).replace(/\s*[)\]]$/, ''),
  );
  const named = endings.map((unit) => sizeOf(unit, dimension)).find((size) => size !== undefined);
  const key = `model.${dimension}Unit`;
  if (given !== undefined) {
    const size = parseQuantity(`1 ${given}`, dimension);
    if (named === undefined || named === size) return size;
    throw new InputError(
      `the column ${JSON.stringify(heading)} names another unit than ${key}, which is ${given}`,
    );
  }
  if (named !== undefined) return named;
  if (/[([/]/.test(text))
    throw new InputError(`the unit of the column ${JSON.stringify(heading)} is unknown. Give ${key}.`);
  if (/\P{L}/u.test(text))
    warn(
      `the column ${JSON.stringify(heading)} was read in atomic units. Give ${key} to say so, or to change it.`,
    );
  return 1;
}
