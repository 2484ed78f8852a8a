// The `geom` and `veloc` files of SHARC, Newton-X and Columbus, in atomic units and daltons.
import { InputError } from '../errors.js';
import { parseAtom } from './elements.js';
import { checkAtomCount, type Structure } from './structure.js';
import {
  checkEnding,
  isNumber,
  numbersOn,
  onLine,
  parseNumber,
  wordLines,
  wordsOf,
  type WordLine,
} from './words.js';

export function isGeomRow([label, ...words]: readonly string[]): boolean {
  return (
    /^[a-z]{1,2}\d*$/i.test(label) &&
    words.length === 5 &&
    words.every(isNumber) &&
    /^\d+(\.0*(d\+?0+)?)?$/i.test(words[0])
  );
}

export function isGeom(text: string): boolean {
  return isGeomRow(wordsOf(/^[ \t]*[^\s#].*/m.exec(text)?.[0] ?? ''));
}

export function geomStructure(rows: readonly WordLine[]): Structure {
  checkAtomCount(rows.length);
  const atoms = rows.map((line) =>
    onLine(line, ([label, ...words]) => {
      const [, x, y, z, mass] = words.map((word) => parseNumber(word));
      if (words.length !== 5 || !(mass > 0))
        throw new InputError('expected an element, its nuclear charge, x, y, z and its mass');
      return { atom: parseAtom(label), position: [x, y, z], mass };
    }),
  );
  return {
    atoms: atoms.map(({ atom }) => atom),
    geometry: atoms.flatMap(({ position }) => position),
    masses: atoms.map(({ mass }) => mass),
  };
}

function rowsOf(text: string): WordLine[] {
  return wordLines(text).filter(({ words }) => !words[0].startsWith('#'));
}

export function parseGeom(text: string): Structure {
  const rows = rowsOf(text);
  const structure = geomStructure(rows);
  checkEnding(text, rows);
  return structure;
}

export function parseVeloc(text: string, atoms: number): number[] {
  const rows = rowsOf(text);
  if (rows.length !== atoms)
    throw new InputError(`it has ${rows.length} lines, not one for each of ${atoms} atoms`);
  checkEnding(text, rows);
  return rows.flatMap((row) => numbersOn(row, 3));
}
