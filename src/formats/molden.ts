// The vibrations of a Molden file. Its [FR-COORD] is in bohr, whatever [Atoms] says.
import { InputError } from '../errors.js';
import { sum } from '../numerics/numbers.js';
import { checkAtomCount, type Structure } from './structure.js';
import { checkEnding, isNumber, numbersOn, onLine, wordLines, wordsOf, type WordLine } from './words.js';
import { parseAtomLine } from './xyz.js';

const HEADER = /^\[([^\]]+)\]/;

export function isMolden(text: string): boolean {
  return /^[ \t]*\[(molden\s+format|freq|fr-coord|atoms)\]/im.test(text);
}

function sectionOf(lines: readonly WordLine[], name: string): WordLine[] {
  const nameOf = ({ words }: WordLine): string | undefined => HEADER.exec(words.join(' '))?.[1].toUpperCase();
  const [start, again] = [...lines.keys()].filter((at) => nameOf(lines[at]) === name);
  if (start === undefined)
    throw new InputError(
      `it has no [${name}] section: it is cut short, or is not from a frequency calculation`,
    );
  if (again !== undefined)
    throw new InputError(`line ${lines[again].number}: a second [${name}]. Keep one calculation in the file`);
  const rest = lines.slice(start + 1);
  const end = rest.findIndex(nameOf);
  return end < 0 ? rest : rest.slice(0, end);
}

function displacementsOf(lines: readonly WordLine[], atoms: number, modes: number): number[][] {
  const displacements: number[][] = [];
  for (let at = 0; at < lines.length; at += atoms + 1) {
    const [title, ...rows] = lines.slice(at, at + atoms + 1);
    const isTitle = /^vibration/i.test(title.words[0]);
    // Columbus closes with a line of text.
    if (displacements.length === modes && !isTitle && !isNumber(title.words[0])) break;
    onLine(title, (words) => {
      if (!isTitle)
        throw new InputError(
          `expected "vibration" after ${atoms} atoms, not ${JSON.stringify(words.join(' '))}`,
        );
      if (rows.length < atoms)
        throw new InputError(`this vibration has ${rows.length} of ${atoms} atoms. The file is cut short`);
    });
    displacements.push(rows.flatMap((row) => numbersOn(row, 3)));
  }
  if (displacements.length !== modes)
    throw new InputError(
      `it has ${modes} frequencies but ${displacements.length} vibrations. It may be cut short`,
    );
  return displacements;
}

function rowsOf(text: string, name: string): string[] {
  const [, body = ''] = new RegExp(`^[ \\t]*\\[${name}\\].*([^[]*)`, 'im').exec(text) ?? [];
  return body.match(/\S.*/g) ?? [];
}

/** Only a hint, since core potentials and lists of some orbitals alone leave electrons out too. */
function chargeHint(text: string): Structure['hint'] {
  const electrons = sum([...text.matchAll(/^[ \t]*Occup\s*=\s*(\S+)/gim)].map(([, word]) => Number(word)));
  const charge = Math.round(sum(rowsOf(text, 'Atoms').map((row) => Number(wordsOf(row)[2]))) - electrons);
  return electrons > 0 && Math.abs(charge) <= 4
    ? { source: 'the occupations of its orbitals', charge }
    : undefined;
}

export function parseMolden(text: string): Structure {
  for (const name of ['Atoms', 'FR-COORD']) checkAtomCount(rowsOf(text, name).length);
  const lines = wordLines(text);
  const wavenumbers = sectionOf(lines, 'FREQ').flatMap(({ number, words }) =>
    // Some programs print an imaginary frequency as 123.4i or i123.4.
    numbersOn({ number, words: words.map((word) => word.replace(/^i(\d.*)|^(\d.*)i$/i, '-$1$2')) }, 1),
  );
  const read = sectionOf(lines, 'FR-COORD').map((line) =>
    onLine(line, (words) => parseAtomLine(words.join(' '))),
  );
  if (read.length === 0) throw new InputError('its [FR-COORD] section has no atoms');
  const rows = sectionOf(lines, 'FR-NORM-COORD');
  const displacements = displacementsOf(rows, read.length, wavenumbers.length);
  if (rows.at(-1) === lines.at(-1)) checkEnding(text, lines);
  return {
    atoms: read.map(({ atom }) => atom),
    geometry: read.flatMap(({ position }) => position),
    vibrations: { wavenumbers, displacements },
    hint: chargeHint(text),
    warnings: ['Cell', 'Masses']
      .filter((name) => rowsOf(text, name).length > 0)
      .map((name) => `its section [${name}] is not read.`),
  };
}

export function formatMolden({ atoms, geometry, vibrations }: Structure): string {
  const row = (values: readonly number[], atom: number): string =>
    values
      .slice(3 * atom, 3 * atom + 3)
      .map((value) => value.toFixed(10).padStart(17))
      .join(' ');
  return [
    '[Molden Format]',
    '[Atoms] AU',
    ...atoms.map(({ symbol, atomicNumber }, i) => `${symbol} ${i + 1} ${atomicNumber} ${row(geometry, i)}`),
    '[FREQ]',
    ...(vibrations?.wavenumbers ?? []).map((wavenumber) => wavenumber.toFixed(4)),
    '[FR-COORD]',
    ...atoms.map(({ symbol }, i) => `${symbol.padEnd(2)} ${row(geometry, i)}`),
    '[FR-NORM-COORD]',
    ...(vibrations?.displacements ?? []).flatMap((moved, n) => [
      `vibration ${n + 1}`,
      ...atoms.map((_, i) => row(moved, i)),
    ]),
    '',
  ].join('\n');
}
