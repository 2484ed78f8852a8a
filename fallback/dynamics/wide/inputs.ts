// A wide kernel has as data the lists that a narrow one has as settings, since they may be long.
import type { Inputs, KernelInputs } from '../inputs.js';

/** The first `length` numbers of the block of data whose place is the constant `name`. */
export function dataBlock({ counts, data }: KernelInputs, name: string, length: number): Float64Array {
  return data.subarray(counts[name], counts[name] + length);
}

/** Row n of a matrix with a column for each coordinate. Such rows are padded. */
export function dataRow({ counts, data }: KernelInputs, name: string, n: number): Float64Array {
  const first = counts[name] + n * counts.PADDED_COORDINATES;
  return data.subarray(first, first + counts.COORDINATES);
}

/** With the lists and constants that the code shared with narrow rows reads. */
export function withSharedNames([options, settings, data]: Inputs): Inputs {
  const counts = options.constants as Record<string, number>;
  const list = (name: string, length: number): number[] => [
    ...data.subarray(counts[name], counts[name] + length),
  ];
  const lists = {
    inverseMass: list('INVERSE_MASS_DATA', counts.COORDINATES),
    lowerBound: list('LOWER_BOUND_DATA', counts.BOUNDED_COORDINATES),
    upperBound: list('UPPER_BOUND_DATA', counts.BOUNDED_COORDINATES),
    // They are the last block.
    formulaConstant: list('FORMULA_DATA', Infinity),
  };
  const constants = { ...counts, SHOWN_COORDINATES: counts.COORDINATES, MAY_BE_UNDEFINED: true };
  return [{ ...options, constants }, { ...settings, ...lists }, data];
}
