// Diffraction works in Å, Å⁻¹ and ps, while a bare number in a job is in atomic units. So these need their unit.
import { z } from 'zod';
import { InputError } from '../../../errors.js';
import { checked, converted, list, mustBe, quantity } from '../../../job/keys/fields.js';
import { parseQuantity } from '../../../job/keys/units.js';
import type { CoordinateKind } from '../../../models/diffraction/geometry.js';
import { rounded } from '../../../numerics/numbers.js';

const UNITS = { length: 'Å', 'inverse length': 'Å^-1', time: 'ps', energy: 'eV', mass: 'u' } as const;

type Kind = keyof typeof UNITS;

/** In this task's unit. Rounding gives back the very number that was typed in that unit. */
export function inTaskUnits(value: string | number, kind: Kind): number {
  const atomic = typeof value === 'string' ? parseQuantity(value, kind) : value;
  return rounded(atomic / parseQuantity(`1 ${UNITS[kind]}`), 15);
}

/** It stays as it was typed. */
export function withUnit(kind: Kind): z.ZodType<string | 0> {
  return converted((input) => {
    if (input === 0) return input;
    if (typeof input === 'string' && Number.isNaN(Number(input)) && Number.isFinite(inTaskUnits(input, kind)))
      return input;
    const example = `${typeof input === 'number' ? input : 2} ${UNITS[kind]}`;
    throw new InputError(mustBe(`a number with its unit, such as ${example}`).error({ input }));
  });
}

/** The value of a coordinate or its width, in Å or radians. */
export function coordinateValue(kind: CoordinateKind, value: unknown, path: string[]): number {
  if (kind === 'bond') return inTaskUnits(checked(withUnit('length'), value, path), 'length');
  const radians = checked(quantity('angle'), value, path);
  if (Math.abs(radians) <= 2 * Math.PI + 1e-9) return radians;
  throw new InputError(
    `${path.join('.')}: ${radians} rad is more than a turn. For degrees, write ${radians} deg`,
  );
}

export function writtenValue(kind: CoordinateKind, value: number): string | number {
  return kind === 'bond' ? `${rounded(value, 15)} ${UNITS.length}` : value;
}

export const qRange = list(withUnit('inverse length'), 'two values of q, such as [0.5 Å^-1, 10 Å^-1]').refine(
  (ends) =>
    ends.length === 2 && inTaskUnits(ends[0], 'inverse length') < inTaskUnits(ends[1], 'inverse length'),
  'must be two values of q, the smaller first',
);
