// Finds the files of a series as Libra names them: a prefix, the number of the step, and a suffix.
import { join } from 'node:path';
import { InputError, unknownName } from '../errors.js';
import { namesIn } from './disk.js';

export interface SeriesNames {
  directory: string;
  prefix?: string;
  realSuffix?: string;
  imaginaryPrefix?: string;
  imaginarySuffix?: string;
  /** The prefix of the time overlaps, or false to do without them. */
  overlaps?: string | false;
  first?: number;
  last?: number;
}

/** The files that one step has. */
export interface StepFiles {
  real: string;
  imaginary?: string;
  overlap?: string;
  imaginaryOverlap?: string;
}

const EXTENSIONS = ['', '.npz', '.npy', '.txt'];

type Numbered = Map<number, string>;

function numbered(names: readonly string[], prefix: string, suffix: string): Numbered {
  const files: Numbered = new Map();
  for (const name of names) {
    const digits = name.slice(prefix.length, name.length - suffix.length);
    if (!name.startsWith(prefix) || !name.endsWith(suffix) || !/^\d+$/.test(digits)) continue;
    const twin = files.get(Number(digits));
    if (twin) throw new InputError(`${twin} and ${name} are both step ${Number(digits)}`);
    files.set(Number(digits), name);
  }
  return files;
}

function onlyPrefix(
  names: readonly string[],
  suffixes: readonly string[],
  { directory, prefix }: SeriesNames,
): string {
  if (prefix !== undefined && suffixes.some((suffix) => numbered(names, prefix, suffix).size > 0))
    return prefix;
  const stems = suffixes.flatMap((suffix) =>
    names.filter((name) => name.endsWith(suffix)).map((name) => name.slice(0, name.length - suffix.length)),
  );
  const found = [...new Set(stems.flatMap((stem) => /^(?!\._|St?_)(.*?)\d+$/s.exec(stem)?.[1] ?? []))].sort();
  if (found.length === 0)
    throw new InputError(`${directory} has no files named like ${prefix ?? 'Hvib_'}0${suffixes[0]}`);
  if (prefix !== undefined) throw new InputError(`${directory}: ${unknownName('prefix', prefix, found)}`);
  if (found.length > 1)
    throw new InputError(`${directory} has several series. Give a prefix: ${found.join(', ')}`);
  return found[0];
}

/** Of the suffixes that some file has, the first. */
function usedSuffix(
  names: readonly string[],
  prefix: string,
  suffixes: readonly string[],
): string | undefined {
  return suffixes.find((suffix) => numbered(names, prefix, suffix).size > 0);
}

/** The names with every default, and the files of each step. With `needsAll`, only whole kinds of file may be absent. */
export function findSeries(
  given: SeriesNames,
  needsAll: boolean,
): { names: Required<SeriesNames>; steps: StepFiles[] } {
  const { directory } = given;
  const all = namesIn(directory);
  const suffixes = given.realSuffix === undefined ? EXTENSIONS.map((end) => `_re${end}`) : [given.realSuffix];
  const prefix = onlyPrefix(all, suffixes, given);
  const [realSuffix, other] = suffixes.filter((suffix) => numbered(all, prefix, suffix).size > 0);
  if (other)
    throw new InputError(`${directory} has files that end in ${realSuffix} and in ${other}. Give realSuffix`);
  const { imaginaryPrefix = prefix, imaginarySuffix = realSuffix.replace(/re(?=(\.\w+)?$)/, 'im') } = given;

  const overlapPrefix = given.overlaps ?? prefix.replace(/hvib|ham/i, 'St');
  const overlapSuffixes = [realSuffix, ...EXTENSIONS.map((end) => `_re${end}`)];
  const overlapSuffix =
    overlapPrefix === false || overlapPrefix === prefix
      ? undefined
      : usedSuffix(all, overlapPrefix, overlapSuffixes);
  if (given.overlaps && overlapSuffix === undefined)
    throw new InputError(`${directory} has no overlaps named like ${given.overlaps}0${realSuffix}`);
  const overlaps = overlapSuffix === undefined ? false : overlapPrefix;

  const kind = (start: string, end: string): { files: Numbered; start: string; end: string } => ({
    files: numbered(all, start, end),
    start,
    end,
  });
  const real = kind(prefix, realSuffix);
  const isDistinct = imaginaryPrefix !== prefix || imaginarySuffix !== realSuffix;
  const imaginary = isDistinct ? kind(imaginaryPrefix, imaginarySuffix) : undefined;
  const [overlap, imaginaryOverlap] =
    overlaps && overlapSuffix !== undefined && needsAll
      ? [overlapSuffix, overlapSuffix.replace(/re(?=(\.\w+)?$)|$/, 'im')].map((end) => kind(overlaps, end))
      : [];
  // The imaginary parts count too, so that the loss of the first or the last real part shows.
  const numbers = [...real.files.keys(), ...(imaginary?.files.keys() ?? [])].sort((a, b) => a - b);
  const { first = numbers[0], last = numbers[numbers.length - 1] } = given;
  if (last < first)
    throw new InputError(`${directory}: the last step, ${last}, comes before the first, ${first}`);

  const steps: StepFiles[] = [];
  for (let step = first; step <= last; step++) {
    const path = (one: typeof real | undefined, isNeeded: boolean): string | undefined => {
      const name = one?.files.get(step);
      if (name === undefined && isNeeded && one?.files.size)
        throw new InputError(
          `step ${step} is missing: there is no ${join(directory, one.start + step + one.end)}`,
        );
      return name && join(directory, name);
    };
    steps.push({
      real: path(real, true)!,
      imaginary: path(imaginary, needsAll),
      overlap: path(overlap, true),
      imaginaryOverlap: path(imaginaryOverlap, false),
    });
  }
  return {
    names: { directory, prefix, realSuffix, imaginaryPrefix, imaginarySuffix, overlaps, first, last },
    steps,
  };
}
