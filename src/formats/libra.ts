// Finds the files of a series as Libra names them: a prefix, the number of the step, and a suffix.
import { join } from 'node:path';
import { InputError, unknownName } from '../errors.js';
import { times } from '../numerics/numbers.js';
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

const REAL_SUFFIXES = ['_re', '_re.npz', '_re.npy', '_re.txt'];

/** Libra's orbital energies and overlaps, E_ks_0.npz and St_ks_0.npz, have no imaginary parts beside them. */
const WHOLE_SUFFIXES = ['.npz', '.npy'];

const SERIES_FORMATS =
  "These are read: Libra's and PYXAID's Hvib_N_re and Hvib_N_im, as text, .npz or .npy; Libra's E_ks_N.npz and St_ks_N.npz; Hefei-NAMD's EIGTXT and NATXT";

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
    throw new InputError(
      `${directory} has no files named like ${prefix ?? 'Hvib_'}0${suffixes[0]}. ${SERIES_FORMATS}`,
    );
  if (prefix !== undefined) throw new InputError(`${directory}: ${unknownName('prefix', prefix, found)}`);
  if (found.length > 1)
    throw new InputError(`${directory} has several series. Give a prefix: ${found.join(', ')}`);
  return found[0];
}

/** The files of one kind, such as the real parts, by their steps. */
interface FileKind {
  prefix: string;
  suffix: string;
  files: Numbered;
}

function fileKind(names: readonly string[], prefix: string, suffix: string): FileKind {
  return { prefix, suffix, files: numbered(names, prefix, suffix) };
}

function findRealParts(names: readonly string[], given: SeriesNames): FileKind {
  const has = (suffixes: readonly string[]): boolean =>
    names.some((name) =>
      suffixes.some(
        (suffix) =>
          name.startsWith(given.prefix ?? '') &&
          /\d$/.test(name.endsWith(suffix) ? name.slice(0, -suffix.length) : ''),
      ),
    );
  const usual = !has(REAL_SUFFIXES) && has(WHOLE_SUFFIXES) ? WHOLE_SUFFIXES : REAL_SUFFIXES;
  const suffixes = given.realSuffix === undefined ? usual : [given.realSuffix];
  const prefix = onlyPrefix(names, suffixes, given);
  const [suffix, other] = suffixes.filter((one) => numbered(names, prefix, one).size > 0);
  if (other)
    throw new InputError(
      `${given.directory} has files that end in ${suffix} and in ${other}. Give realSuffix`,
    );
  return fileKind(names, prefix, suffix);
}

function findOverlaps(names: readonly string[], given: SeriesNames, real: FileKind): FileKind | undefined {
  const prefix = given.overlaps ?? real.prefix.replace(/hvib|ham|^E(?=_)/i, 'St');
  if (prefix !== false && prefix !== real.prefix) {
    const suffix = [real.suffix, ...REAL_SUFFIXES, ...WHOLE_SUFFIXES].find(
      (one) => numbered(names, prefix, one).size > 0,
    );
    if (suffix !== undefined) return fileKind(names, prefix, suffix);
  }
  if (!given.overlaps) return undefined;
  throw new InputError(`${given.directory} has no overlaps named like ${given.overlaps}0${real.suffix}`);
}

/** A step may lack a file that `isNeeded` only if every step does. */
function pathAt(
  directory: string,
  kind: FileKind | undefined,
  step: number,
  isNeeded: boolean,
): string | undefined {
  const name = kind?.files.get(step);
  if (name === undefined && isNeeded && kind?.files.size)
    throw new InputError(
      `step ${step} is missing: there is no ${join(directory, kind.prefix + step + kind.suffix)}`,
    );
  return name && join(directory, name);
}

/** Whether some file is numbered as the real part of a step. */
export function hasRealParts(names: readonly string[]): boolean {
  return names.some((name) => /\d_re(?:\.\w+)?$/.test(name));
}

/** The names with every default, and the files of each step. With `needsAll`, only whole kinds of file may be absent. */
export function findSeries(
  given: SeriesNames,
  needsAll: boolean,
): { names: Required<SeriesNames>; steps: StepFiles[] } {
  const { directory } = given;
  const all = namesIn(directory);
  const real = findRealParts(all, given);
  const { prefix, suffix: realSuffix } = real;
  const { imaginaryPrefix = prefix, imaginarySuffix = realSuffix.replace(/re(?=(\.\w+)?$)/, 'im') } = given;
  const found = findOverlaps(all, given, real);
  const overlaps = found?.prefix ?? false;
  const isDistinct = imaginaryPrefix !== prefix || imaginarySuffix !== realSuffix;
  const imaginary = isDistinct ? fileKind(all, imaginaryPrefix, imaginarySuffix) : undefined;
  const overlap = overlaps && needsAll ? found : undefined;
  const imaginaryOverlap =
    overlap && fileKind(all, overlap.prefix, overlap.suffix.replace(/re(?=(\.\w+)?$)|$/, 'im'));
  // The imaginary parts count too, so that the loss of the first or the last real part shows.
  const numbers = [...real.files.keys(), ...(imaginary?.files.keys() ?? [])].sort((a, b) => a - b);
  const { first = numbers[0], last = numbers[numbers.length - 1] } = given;
  if (last < first)
    throw new InputError(`${directory}: the last step, ${last}, comes before the first, ${first}`);

  // An overlap joins two steps, so the last energies of a run have none, and no coupling from it.
  const final = numbers[numbers.length - 1];
  const isOpen = (step: number): boolean =>
    step === final && step > first && overlap?.files.has(step) === false;
  const steps = times(last - first + 1, (n) => ({
    real: pathAt(directory, real, first + n, true)!,
    imaginary: pathAt(directory, imaginary, first + n, needsAll && !isOpen(first + n)),
    overlap: pathAt(directory, overlap, first + n, !isOpen(first + n)),
    imaginaryOverlap: pathAt(directory, imaginaryOverlap, first + n, false),
  }));
  return {
    names: { directory, prefix, realSuffix, imaginaryPrefix, imaginarySuffix, overlaps, first, last },
    steps,
  };
}
