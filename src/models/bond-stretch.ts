// How far straight displacements along normal modes stretch a molecule's bonds.
import { range, times } from '../numerics/numbers.js';
import type { Molecule } from './molecule.js';

export interface Bond {
  atoms: [number, number];
  /** From the first atom to the second. */
  vector: number[];
  length: number;
}

/** The change of a bond's vector, when the atoms are at, or move by, `values`. */
export function across([from, to]: Bond['atoms'], values: readonly number[]): number[] {
  return times(3, (axis) => values[3 * to + axis] - values[3 * from + axis]);
}

/** That of each atom to its nearest neighbour. */
export function shortestBonds({ geometry, symbols }: Molecule): Bond[] {
  const atoms = range(symbols.length > 1 ? symbols.length : 0);
  const bond = (a: number, b: number): Bond => {
    const vector = across([a, b], geometry);
    return { atoms: [a, b], vector, length: a === b ? Infinity : Math.hypot(...vector) };
  };
  return atoms.map((a) =>
    atoms.map((b) => bond(Math.min(a, b), Math.max(a, b))).reduce((x, y) => (y.length < x.length ? y : x)),
  );
}

/** Such as "C3–H7". */
export function bondName({ atoms }: Bond, { symbols }: Molecule): string {
  return atoms.map((atom) => `${symbols[atom]}${atom}`).join('–');
}
