// XYZ files: for each frame a count of atoms, a comment line, and a line for each atom.
import { InputError, located } from '../errors.js';
import { ANGSTROM } from '../numerics/constants.js';
import { parseAtom, type Atom } from './elements.js';
import type { Structure } from './structure.js';
import { readText } from './text.js';
import { checkLastNumber, parseNumber, wordsOf } from './words.js';

export interface XyzFrame extends Pick<Structure, 'unreadMotion' | 'lostMotion' | 'state' | 'cell'> {
  atoms: Atom[];
  /** [atom][x, y, z], in the file's unit: Å by custom. Further columns are passed over. */
  positions: number[][];
}

export function parseAtomLine(line: string): { atom: Atom; position: number[] } {
  const [label, ...numbers] = wordsOf(line);
  if (numbers.length < 3)
    throw new InputError(`expected an element and three coordinates, not ${JSON.stringify(line.trim())}`);
  return {
    atom: parseAtom(label),
    position: numbers.slice(0, 3).map((word) => parseNumber(word, 'coordinate')),
  };
}

function columnsOf(comment: string): string | undefined {
  return /\bProperties="?([^\s"]+)/i.exec(comment)?.[1];
}

function unreadMotion(comment: string, atomLine: string): string | undefined {
  const columns = columnsOf(comment);
  if (columns === undefined) return wordsOf(atomLine).length >= 7 ? '' : undefined;
  return /:(v|vel\w*|moment(?:a|um)):R:3/i.exec(columns)?.[1];
}

/** Our own frames are known by their `time_fs`. Another program's `state` may count from 1, or be something else. */
function recordedKeys(comment: string): Pick<XyzFrame, 'lostMotion' | 'state'> {
  if (!/(^|\s)time_fs=/.test(comment)) return {};
  const [, state] = /(?:^|\s)state=(\d+)(?!\S)/.exec(comment) ?? [];
  return { lostMotion: true, state: state === undefined ? undefined : Number(state) };
}

/** In bohr. As in ASE, a lattice without `pbc` is periodic along all its vectors. */
function cellOf(comment: string): Structure['cell'] {
  const [lattice, pbc = ['T', 'T', 'T']] = ['Lattice', 'pbc'].map((key) => {
    const [, value] = new RegExp(`(?:^|\\s)${key}\\s*=\\s*"([^"]*)"`, 'i').exec(comment) ?? [];
    return value === undefined ? undefined : wordsOf(value);
  });
  const periodic = pbc.map((word) => /^t/i.test(word));
  if (!lattice || !periodic.includes(true)) return undefined;
  if (lattice.length !== 9 || pbc.length !== 3)
    throw new InputError('Lattice needs 9 numbers, and pbc 3 flags');
  const numbers = lattice.map((word) => parseNumber(word) * ANGSTROM);
  return { vectors: [0, 3, 6].map((at) => numbers.slice(at, at + 3)), periodic };
}

/** Extended XYZ may order its columns otherwise, and they would be misread. */
function checkColumns(comment: string): void {
  const columns = columnsOf(comment);
  if (columns !== undefined && !/^\w+:[SI]:1:pos(itions)?:R:3/i.test(columns))
    throw new InputError(`the columns must begin with the element and its position, not ${columns}`);
}

function checkLastLine(atomLines: readonly string[]): void {
  if (/\s$/.test(atomLines.at(-1) ?? '') || wordsOf(atomLines.at(-1) ?? '').length > 4) return;
  checkLastNumber(atomLines.flatMap((line) => wordsOf(line).slice(1, 4)));
}

export function parseXyz(text: string): XyzFrame[] {
  const lines = text.split('\n');
  const end = lines.findLastIndex((line) => line.trim() !== '') + 1;
  const onLine = <T>(at: number, read: (line: string) => T): T =>
    located(`line ${at + 1}`, () => read(lines[at]));
  const frames: XyzFrame[] = [];
  for (let at = 0; at < end; at++) {
    if (lines[at].trim() === '') continue;
    const places: number[] = [];
    onLine(at, (line) => {
      const atoms = /^\s*\d+\s*$/.test(line) ? Number(line) : 0;
      const hint = frames.length > 0 ? '. Is the count before it too small?' : '';
      if (atoms === 0)
        throw new InputError(`expected a count of atoms, not ${JSON.stringify(line.trim())}${hint}`);
      for (let n = at + 2; n < end && places.length < atoms; n++) if (lines[n].trim() !== '') places.push(n);
      if (places.length < atoms)
        throw new InputError(
          `the file ends after ${places.length} of ${atoms} atoms. It is cut short, or lacks the comment line after the count`,
        );
    });
    onLine(at + 1, checkColumns);
    const atomLines = places.map((n) => lines[n]);
    const read = places.map((n) => onLine(n, parseAtomLine));
    frames.push({
      atoms: read.map(({ atom }) => atom),
      positions: read.map(({ position }) => position),
      unreadMotion: unreadMotion(lines[at + 1], atomLines[0]),
      cell: onLine(at + 1, cellOf),
      ...recordedKeys(lines[at + 1]),
    });
    at = places[places.length - 1];
    if (at === lines.length - 1) onLine(at, () => checkLastLine(atomLines));
  }
  if (frames.length === 0) throw new InputError('the file is empty');
  return frames;
}

export function readXyz(path: string): XyzFrame[] {
  const text = readText(path);
  return located(path, () => parseXyz(text));
}

/** One frame in Å, with `keys` in its comment line as extended XYZ has them. */
export function formatXyz({ atoms, geometry }: Structure, keys: Record<string, number | undefined>): string {
  const pairs = Object.entries(keys).flatMap(([key, value]) =>
    Number.isFinite(value) ? [`${key}=${value}`] : [],
  );
  const rows = atoms.map(({ symbol }, i) =>
    [
      symbol.padEnd(2),
      ...geometry.slice(3 * i, 3 * i + 3).map((x) => (x / ANGSTROM).toFixed(10).padStart(16)),
    ].join(' '),
  );
  return [atoms.length, ['Properties=species:S:1:pos:R:3', ...pairs].join(' '), ...rows, ''].join('\n');
}
