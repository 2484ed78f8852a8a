// XYZ files: for each frame a count of atoms, a comment line, and a line for each atom. xtb may add lines of velocities.
import { InputError, located } from '../errors.js';
import { ANGSTROM } from '../numerics/constants.js';
import { parseAtom, type Atom } from './elements.js';
import { checkAtomCount, type Structure } from './structure.js';
import { readText } from './text.js';
import { checkLastNumber, isNumber, parseNumber, wordsOf } from './words.js';
import { commentKeys, readColumns, readComment } from './xyz-comment.js';

export interface XyzFrame extends Omit<Structure, 'geometry'> {
  /** [atom][x, y, z], in Å. */
  positions: number[][];
}

/** Psi4 lets a unit follow the count. */
const COUNT = /^\s*(\d+)(?:\s+(au|bohr|ang(?:strom)?))?\s*$/i;

export function beginsWithCount(text: string): boolean {
  return COUNT.test(/\S.*/.exec(text)?.[0] ?? '');
}

/** A table may begin with a whole number too, but has no longer line after it. */
export function isXyz(text: string): boolean {
  const [, comment = '', row = ''] = /\S.*\n(.*)\n\s*(.*)/.exec(text) ?? [];
  const words = wordsOf(row);
  const isAtom = words.length >= 4 && words.slice(1, 4).every(isNumber);
  return beginsWithCount(text) && (isAtom || /\bProperties=/i.test(comment));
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

function checkLastLine(rows: readonly string[][]): void {
  const width = rows[rows.length - 1].length;
  if (width <= 4) checkLastNumber(rows.flatMap((words) => words.slice(0, width).slice(-3)));
}

/** The places of up to `count` lines that are not blank. */
function filledLines(lines: readonly string[], from: number, count: number): number[] {
  const places: number[] = [];
  for (let n = from; n < lines.length && places.length < count; n++) if (/\S/.test(lines[n])) places.push(n);
  return places;
}

function countOn(line: string, isFirst: boolean): { count: number; unit?: string } {
  const [, digits = 0, unit] = COUNT.exec(line) ?? [];
  const count = Number(digits);
  checkAtomCount(count);
  if (count > 0) return { count, unit };
  const hint = isFirst ? '' : '. Is the count before it too small?';
  throw new InputError(`expected a count of atoms, not ${JSON.stringify(line.trim().slice(0, 80))}${hint}`);
}

export function parseXyz(text: string): XyzFrame[] {
  const lines = text.split('\n');
  const onLine = <T>(at: number, read: (line: string) => T): T =>
    located(`line ${at + 1}`, () => read(lines[at]));
  const frames: XyzFrame[] = [];
  for (let at = 0; at < lines.length; at++) {
    if (lines[at].trim() === '') continue;
    const { count, unit: named } = onLine(at, (line) => countOn(line, frames.length === 0));
    let places = filledLines(lines, at + 2, count);
    if (places.length < count)
      throw new InputError(
        `line ${at + 1}: the file ends after ${places.length} of ${count} atoms. It is cut short, or lacks the comment line after the count`,
      );
    const { columns, ...stated } = onLine(at + 1, (line) => readComment(line, named));
    const rows = places.map((n) => wordsOf(lines[n]));
    const read = places.map((n, i) =>
      onLine(n, (line) => parseAtomLine(columns ? columns.atomOf(rows[i]) : line)),
    );
    const atoms = read.map(({ atom }) => atom);
    // A file that names its unit in the first frame alone means it for all.
    const { unit = ANGSTROM, isUnitAssumed } = stated.isUnitAssumed ? (frames[0] ?? stated) : stated;
    const frame: XyzFrame = {
      atoms,
      positions: read.map(({ position }) => position.map((x) => x * (unit / ANGSTROM))),
      ...located(`the frame at line ${at + 1}`, () => readColumns(stated, columns, rows, atoms)),
      unit,
      isUnitAssumed,
    };
    const [next] = filledLines(lines, places[count - 1] + 1, 1);
    if (/\bxtb:/.test(lines[at + 1]) && next !== undefined && !COUNT.test(lines[next])) {
      places = filledLines(lines, next, count);
      frame.velocities = places.flatMap((n) => onLine(n, (line) => wordsOf(line).map((w) => parseNumber(w))));
      if (frame.velocities.length !== 3 * count)
        throw new InputError(`line ${next + 1}: expected three velocities for each of ${count} atoms`);
    }
    frames.push(frame);
    at = places[count - 1];
    if (at === lines.length - 1 && /\S$/.test(lines[at]))
      onLine(at, () => checkLastLine(places.map((n) => wordsOf(lines[n]))));
  }
  if (frames.length === 0) throw new InputError('the file is empty');
  return frames;
}

export function readXyz(path: string): XyzFrame[] {
  const text = readText(path);
  return located(path, () => parseXyz(text));
}

/** One frame in Å, with `keys` in its comment line as extended XYZ has them. */
export function formatXyz(structure: Structure, keys: Record<string, number | undefined>): string {
  const { atoms, geometry } = structure;
  const pairs = Object.entries(keys).flatMap(([key, value]) =>
    Number.isFinite(value) ? [`${key}=${value}`] : [],
  );
  const rows = atoms.map(({ symbol }, i) =>
    [
      symbol.padEnd(2),
      ...geometry.slice(3 * i, 3 * i + 3).map((x) => (x / ANGSTROM).toFixed(10).padStart(16)),
    ].join(' '),
  );
  return [
    atoms.length,
    ['Properties=species:S:1:pos:R:3', ...commentKeys(structure), ...pairs].join(' '),
    ...rows,
    '',
  ].join('\n');
}
