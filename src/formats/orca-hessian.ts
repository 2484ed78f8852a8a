// ORCA's .hess file, in atomic units and daltons.
import { InputError } from '../errors.js';
import { checkLimit } from '../limits.js';
import { parseAtom } from './elements.js';
import type { Structure } from './structure.js';
import { numbersOn, onLine, parseNumber, wordLines, type WordLine } from './words.js';

export function isOrcaHessian(text: string): boolean {
  return /^[ \t]*\$orca_hessian_file/im.test(text);
}

/** The first line of a block has its size. */
function blockOf(lines: readonly WordLine[], name: string): { size: number; rows: WordLine[] } | undefined {
  const [start, again] = [...lines.keys()].filter((at) => lines[at].words[0].toLowerCase() === name);
  if (start === undefined) return undefined;
  if (again !== undefined)
    throw new InputError(`line ${lines[again].number}: a second ${name}. Keep one calculation in the file`);
  const end = lines.findIndex(({ words }, at) => at > start && words[0].startsWith('$'));
  if (end < start + 2) throw new InputError(`it is cut short inside ${name}`);
  return { size: numbersOn(lines[start + 1])[0], rows: lines.slice(start + 2, end) };
}

/** Groups of columns, each under a line of their numbers. */
function columnsOf(rows: readonly WordLine[], size: number, name: string): number[][] {
  const columns: number[][] = [];
  for (let at = 0; at < rows.length; at += size + 1) {
    const group = rows[at].words.map((): number[] => []);
    for (const [n, row] of rows.slice(at + 1, at + size + 1).entries()) {
      const [index, ...values] = numbersOn(row, group.length + 1);
      if (index !== n) throw new InputError(`line ${row.number}: expected row ${n} of ${name}`);
      values.forEach((value, k) => group[k].push(value));
    }
    columns.push(...group);
  }
  if (columns.length === size && columns.every(({ length }) => length === size)) return columns;
  throw new InputError(`${name} must have ${size} rows and columns, three for each atom`);
}

export function parseOrcaHessian(text: string): Structure {
  checkLimit('coordinates in a Hessian', Number(/\$hessian\s+(\d+)/i.exec(text)?.[1] ?? 0));
  const lines = wordLines(text).filter(({ words }) => !words[0].startsWith('#'));
  const [listed, hessian, frequencies, modes] = [
    '$atoms',
    '$hessian',
    '$vibrational_frequencies',
    '$normal_modes',
  ].map((name) => blockOf(lines, name));
  if (!listed || !hessian)
    throw new InputError(`it has no ${listed ? '$hessian' : '$atoms'}. It may be cut short`);
  if (listed.rows.length !== listed.size)
    throw new InputError(`$atoms has ${listed.rows.length} of its ${listed.size} atoms`);
  const atoms = listed.rows.map((line) =>
    onLine(line, ([label, ...words]) => {
      const [mass, ...position] = words.map((word) => parseNumber(word));
      if (position.length !== 3 || !(mass > 0))
        throw new InputError('expected an element, its mass, x, y and z');
      return { atom: parseAtom(label), mass, position };
    }),
  );
  const size = 3 * atoms.length;
  const wavenumbers = frequencies?.rows.map((row) => numbersOn(row, 2)[1]);
  if (wavenumbers && wavenumbers.length !== size)
    throw new InputError(`it has ${wavenumbers.length} frequencies, not three for each atom`);
  const multiplicity = blockOf(lines, '$multiplicity')?.size;
  return {
    atoms: atoms.map(({ atom }) => atom),
    geometry: atoms.flatMap(({ position }) => position),
    masses: atoms.map(({ mass }) => mass),
    multiplicity: multiplicity || undefined,
    hessian: { matrix: columnsOf(hessian.rows, size, '$hessian') },
    vibrations:
      modes && wavenumbers?.some(Boolean)
        ? { wavenumbers, displacements: columnsOf(modes.rows, size, '$normal_modes') }
        : undefined,
  };
}
