// XYZ files: for each frame a count of atoms, a comment line, and a line for each atom.
import { InputError, located } from '../errors.js';
import { parseAtom, type Atom } from './elements.js';
import { readText } from './text.js';

export interface XyzFrame {
  comment: string;
  atoms: Atom[];
  /** [atom][x, y, z], in the file's unit: Å by custom. Further columns are passed over. */
  positions: number[][];
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;

function wordsOf(line: string): string[] {
  return line.trim().split(/\s+/);
}

function parseCoordinate(word: string): number {
  const plain = word.replaceAll('−', '-');
  const value = NUMBER.test(plain) ? Number(plain.replace(/d/i, 'e')) : NaN;
  if (Number.isFinite(value)) return value;
  const hint = /\d,\d/.test(word) ? '. Write decimals with a point' : '';
  throw new InputError(`${JSON.stringify(word)} is not a coordinate${hint}`);
}

function parseAtomLine(line: string): { atom: Atom; position: number[] } {
  const [label, ...numbers] = wordsOf(line);
  if (numbers.length < 3)
    throw new InputError(`expected an element and three coordinates, not ${JSON.stringify(line.trim())}`);
  return { atom: parseAtom(label), position: numbers.slice(0, 3).map(parseCoordinate) };
}

/** Extended XYZ may order its columns otherwise, and they would be misread. */
function checkColumns(comment: string): void {
  const [, columns] = /\bProperties="?([^\s"]+)/i.exec(comment) ?? [];
  if (columns !== undefined && !/^\w+:[SI]:1:pos(itions)?:R:3/i.test(columns))
    throw new InputError(`the columns must begin with the element and its position, not ${columns}`);
}

/**
 * A file that stops without a line end may have been cut inside its last number. It counts as whole unless every
 * other coordinate has one count of decimals, and the last has fewer.
 */
function checkLastNumber(atomLines: readonly string[]): void {
  if (/\s$/.test(atomLines.at(-1) ?? '') || wordsOf(atomLines.at(-1) ?? '').length > 4) return;
  const words = atomLines.flatMap((line) => wordsOf(line).slice(1, 4));
  const tails = words.map((word) => word.replace(/^[^.]*/, '').length);
  const last = tails.pop() ?? 0;
  if (tails.every((tail) => tail === tails[0] && tail > last))
    throw new InputError(
      `the file seems cut short inside the number ${words.at(-1)}. If it is whole, end its last line`,
    );
}

export function parseXyz(text: string): XyzFrame[] {
  const lines = text.split('\n');
  const end = lines.findLastIndex((line) => line.trim() !== '') + 1;
  const onLine = <T>(at: number, read: (line: string) => T): T =>
    located(`line ${at + 1}`, () => read(lines[at]));
  const frames: XyzFrame[] = [];
  for (let at = 0; at < end; at++) {
    if (lines[at].trim() === '') continue;
    const count = onLine(at, (line) => {
      const atoms = /^\s*\d+\s*$/.test(line) ? Number(line) : 0;
      const hint = frames.length > 0 ? '. Is the count before it too small?' : '';
      if (atoms === 0)
        throw new InputError(`expected a count of atoms, not ${JSON.stringify(line.trim())}${hint}`);
      const left = Math.max(0, end - at - 2);
      if (left < atoms)
        throw new InputError(
          `the file ends after ${left} of ${atoms} atoms. It is cut short, or lacks the comment line after the count`,
        );
      return atoms;
    });
    onLine(at + 1, checkColumns);
    const atomLines = lines.slice(at + 2, at + 2 + count);
    const read = atomLines.map((_, i) => onLine(at + 2 + i, parseAtomLine));
    frames.push({
      comment: lines[at + 1].trim(),
      atoms: read.map(({ atom }) => atom),
      positions: read.map(({ position }) => position),
    });
    at += count + 1;
    if (at === lines.length - 1) onLine(at, () => checkLastNumber(atomLines));
  }
  if (frames.length === 0) throw new InputError('the file is empty');
  return frames;
}

export function readXyz(path: string): XyzFrame[] {
  const text = readText(path);
  return located(path, () => parseXyz(text));
}
