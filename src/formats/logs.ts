// What the outputs of quantum-chemistry programs share: numbers in fixed columns, and many geometries with one outcome.
import { InputError } from '../errors.js';
import { square } from '../numerics/numbers.js';
import type { Structure } from './structure.js';
import { parseNumber, wordsOf, type WordLine } from './words.js';

export const GHOSTS = 'its ghost atoms are left out.';

/** In bohr, between two listings of one geometry. */
const SAME_DISTANCE = 1e-3;

/** A wide negative number may touch the one before it. Stars stand for one that was too wide. */
export function fixedNumbers(text: string, count?: number): number[] {
  const words = text.replace(/(?<=\d)-/g, ' -').match(/\S+/g) ?? [];
  if (words.length !== (count ?? words.length))
    throw new InputError(`expected ${count} numbers, not ${words.length}. The file may be cut short`);
  return words.map((word) => parseNumber(word));
}

/** The lines of a part of a file that has `before` lines before it, without the blank ones. Few are ever split. */
export function linesOf(part: string, before: number): WordLine[] {
  return part.split('\n').flatMap((line, at) =>
    /\S/.test(line)
      ? {
          number: before + at + 1,
          get words() {
            return wordsOf(line);
          },
        }
      : [],
  );
}

/** From the lower triangle, row after row. */
export function fromTriangle(values: readonly number[], size: number): number[][] {
  return square(size, (i, j) => values[(Math.max(i, j) * (Math.max(i, j) + 1)) / 2 + Math.min(i, j)]);
}

function isSameSpecies(a: Structure, b: Structure): boolean {
  const nameOf = ({ atoms, charge, multiplicity }: Structure): string =>
    [charge, multiplicity, ...atoms.map(({ symbol }) => symbol)].join();
  return nameOf(a) === nameOf(b);
}

/** In any orientation, by the distances from the first three atoms. */
export function isSameShape(a: readonly number[], b: readonly number[]): boolean {
  const distance = (x: readonly number[], i: number, j: number): number =>
    Math.hypot(x[i] - x[j], x[i + 1] - x[j + 1], x[i + 2] - x[j + 2]);
  for (let i = 0; i < Math.min(9, a.length); i += 3)
    for (let j = 0; j < a.length; j += 3)
      if (!(Math.abs(distance(a, i, j) - distance(b, i, j)) < SAME_DISTANCE)) return false;
  return a.length === b.length;
}

/** Marks the last geometry that has frequencies, or else the last. The steps of one optimisation are no rivals to it. */
export function withOutcome(
  structures: readonly Structure[],
  { optimisations, isFinished }: { optimisations: number; isFinished: boolean },
): Structure[] {
  const chosen = structures.findLast(({ vibrations }) => vibrations) ?? structures.at(-1);
  if (!chosen) throw new InputError('it lists no geometry. The run may have stopped before it had one');
  const place = structures.indexOf(chosen);
  const hasRival = structures.some(
    (other, n) =>
      n !== place &&
      (!isSameSpecies(other, chosen) ||
        other.vibrations !== undefined ||
        ((n > place || optimisations !== 1) && !isSameShape(other.geometry, chosen.geometry))),
  );
  const unfinished = isFinished
    ? []
    : ['the run did not end normally, so its geometry may not be the final one.'];
  return structures.map((structure) => ({
    ...structure,
    outcome: structure !== chosen ? undefined : hasRival ? 'last' : 'only',
    warnings: [...new Set(structure.warnings), ...unfinished],
  }));
}
