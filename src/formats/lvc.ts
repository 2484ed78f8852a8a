// SHARC's linear vibronic coupling models: LVC.template and the V0 file that it names. Both count from 1.
import { existsSync } from 'node:fs';
import { dirname, join, resolve, win32 } from 'node:path';
import { InputError, located, unknownName } from '../errors.js';
import { checkLimit } from '../limits.js';
import { parseAtom } from './elements.js';
import type { Structure } from './structure.js';
import { readHead, readText } from './text.js';
import {
  checkEnding,
  checkLastNumber,
  isNumber,
  numbersOn,
  onLine,
  parseNumber,
  unsplitLines,
  wordLines,
  type WordLine,
} from './words.js';

/** In atomic units. */
export interface V0 {
  structure: Structure;
  /** 3N of them, with 0 for a rigid motion. */
  frequency: number[];
  /** Mass-weighted, one for each frequency. */
  modes: number[][];
}

/** Adds `value` times the product of its modes to the element of two states, and to its mirror. Counted from 0. */
export interface Term {
  multiplicity: number;
  states: [number, number];
  modes: number[];
  value: number;
}

/** Adds `value` times its mode to one part of an entry, and the conjugate to its mirror. Counted from 0. */
export interface SpinOrbitTerm {
  row: number;
  column: number;
  mode: number;
  part: 'real' | 'imaginary';
  value: number;
}

export interface Template {
  /** By multiplicity, from the singlets. */
  states: number[];
  charges: number[];
  terms: Term[];
  /** The rows of `lambda_soc`. They are read only for a model with spin-orbit coupling. */
  spinOrbitTerms: SpinOrbitTerm[];
  /** The lines of `eta` that SHARC would ignore: they name the higher state first, and no other has their term. */
  reversedLines: number[];
  /** By heading, such as `DMX R`. Each is over all multiplicities, then spin components, then states. */
  matrices: Map<string, number[][]>;
  /** In lower case. */
  blocks: string[];
}

/** How many states and modes a row of each block names. */
const TERMS: Record<string, [states: number, modes: number]> = {
  epsilon: [1, 0],
  eta: [2, 0],
  kappa: [1, 1],
  lambda: [2, 1],
  gamma: [2, 2],
};
const UNUSED = ['lambda_soc', 'multipolar'];
const MATRICES = ['soc', 'dmx', 'dmy', 'dmz'];

/** Lines keep their numbers. A # inside a word may be part of a path. */
function withoutComments(text: string): string {
  return /[#!]/.test(text) ? text.replace(/(?:(?<![^\s])[#!]|(?<=\s[-+.\deE]+)#).*/g, '') : text;
}

function rowsAfter(lines: readonly WordLine[], at: number, count: number): WordLine[] {
  const rows = lines.slice(at + 1, at + 1 + count);
  if (rows.length === count) return rows;
  throw new InputError(
    `line ${lines[at].number}: ${count} rows should follow, and ${rows.length} do. The file is cut short`,
  );
}

export function parseV0(commented: string): V0 {
  const text = withoutComments(commented);
  const lines = wordLines(text);
  const [geometry, frequencies, modes] = ['Geometry', 'Frequencies', 'Mass-weighted'].map((heading) => {
    const at = lines.findIndex(({ words }) => words[0].toLowerCase() === heading.toLowerCase());
    if (at < 0) throw new InputError(`it has no line "${heading}": it is cut short, or is not a V0 file`);
    return at;
  });
  const atoms = lines.slice(geometry + 1, frequencies).map((line) =>
    onLine(line, ([label, ...words]) => {
      const [, x, y, z, mass] = words.map((word) => parseNumber(word));
      if (words.length !== 5 || !(mass > 0))
        throw new InputError('expected an element, its nuclear charge, x, y, z and its mass');
      return { atom: parseAtom(label), position: [x, y, z], mass };
    }),
  );
  const size = 3 * atoms.length;
  const frequency = lines.slice(frequencies + 1, modes).flatMap((line) => numbersOn(line));
  if (size === 0 || frequency.length !== size)
    throw new InputError(
      `it has ${atoms.length} atoms and ${frequency.length} frequencies, not three for each`,
    );
  const matrix = rowsAfter(lines, modes, size).map((line) => numbersOn(line, size));
  checkEnding(text, lines);
  return {
    structure: {
      atoms: atoms.map(({ atom }) => atom),
      geometry: atoms.flatMap(({ position }) => position),
      masses: atoms.map(({ mass }) => mass),
    },
    frequency,
    modes: frequency.map((_, k) => matrix.map((row) => row[k])),
  };
}

function wholeNumbers(line: WordLine, what: string, count?: number): number[] {
  const numbers = line.words.every(isNumber) ? numbersOn(line, count) : [NaN];
  if (numbers.every((number) => Number.isInteger(number) && number >= 0)) return numbers;
  throw new InputError(`line ${line.number}: expected ${what}, not ${JSON.stringify(line.words.join(' '))}`);
}

/** From 0, for a number that counts from 1. */
function indexOn(line: WordLine, what: string, number: number, most: number): number {
  if (Number.isInteger(number) && number >= 1 && number <= most) return number - 1;
  throw new InputError(`line ${line.number}: there is no ${what} ${number}, as the model has ${most}`);
}

function termOf(line: WordLine, block: string, counts: readonly number[], modeCount: number): Term {
  const [states, modes] = TERMS[block];
  const numbers = numbersOn(line, 2 + states + modes);
  const multiplicity = numbers[0];
  const first = indexOn(line, 'state', numbers[1], counts[multiplicity - 1] ?? 0);
  const second = indexOn(line, 'state', numbers[states], counts[multiplicity - 1] ?? 0);
  return {
    multiplicity,
    states: [Math.min(first, second), Math.max(first, second)],
    modes: numbers.slice(1 + states, -1).map((mode) => indexOn(line, 'mode', mode, modeCount)),
    value: numbers[1 + states + modes],
  };
}

function spinOrbitTermOf(line: WordLine, size: number, modeCount: number): SpinOrbitTerm {
  const { number, words } = line;
  if (words.length !== 5 || !/^[RI]$/i.test(words[3]))
    throw new InputError(
      `line ${number}: a row of lambda_soc has two spin components, a mode, R or I, and a value`,
    );
  const [row, column, mode, value] = numbersOn({ number, words: words.toSpliced(3, 1) });
  return {
    row: indexOn(line, 'spin component', row, size),
    column: indexOn(line, 'spin component', column, size),
    mode: indexOn(line, 'mode', mode, modeCount),
    part: words[3].toUpperCase() === 'R' ? 'real' : 'imaginary',
    value,
  };
}

/** A coupling may be listed for both orders of its states. It counts once, as in SHARC. */
function distinctTerms(rows: readonly WordLine[], read: (line: WordLine) => Term, modeCount: number): Term[] {
  const terms: Term[] = [];
  // By states, then by modes. A text as the key of each row would take most of the time of reading.
  const values = new Map<string, Map<number, number>>();
  let known = new Map<number, number>();
  let last: Term | undefined;
  for (const line of rows) {
    const term = read(line);
    const { multiplicity, states, modes, value } = term;
    if (multiplicity !== last?.multiplicity || states[0] !== last.states[0] || states[1] !== last.states[1]) {
      const pair = `${multiplicity} ${states[0]} ${states[1]}`;
      known = values.get(pair) ?? new Map<number, number>();
      values.set(pair, known);
    }
    last = term;
    const key = modes.reduce((total, mode) => total * modeCount + mode, 0);
    if (!known.has(key)) terms.push(term);
    else if (known.get(key) !== value)
      throw new InputError(`line ${line.number}: an earlier line gives this term another value`);
    known.set(key, value);
  }
  return terms;
}

function reversedLines(rows: readonly WordLine[]): number[] {
  const numbers = rows.map((row) => numbersOn(row));
  const listed = new Set(numbers.map((row) => row.slice(0, 3).join()));
  const isReversed = ([multiplicity, n, m, value]: number[]): boolean =>
    n > m && value !== 0 && !listed.has([multiplicity, m, n].join());
  return rows.filter((_, at) => isReversed(numbers[at])).map(({ number }) => number);
}

/** A first row of another length means a wrong count of states more often than a damaged row. */
function matrixAfter(lines: readonly WordLine[], at: number, size: number): number[][] {
  const { number, words } = lines[at + 1] ?? lines[at];
  if (words.length !== size && lines[at + 2]?.words.length === words.length && isNumber(words[0]))
    throw new InputError(
      `line ${number}: the rows of ${lines[at].words.join(' ')} have ${words.length} numbers, but the states of ` +
        `line ${lines[1].number} (${lines[1].words.join(' ')}) have ${size} spin components`,
    );
  return rowsAfter(lines, at, size).map((line) => numbersOn(line, size));
}

function checkTemplateEnding(text: string, lines: readonly WordLine[], lastBlock: string): void {
  checkEnding(text, lines);
  if (Object.hasOwn(TERMS, lastBlock) && lines.at(-1)!.words.length > 1 && /\S$/.test(text)) {
    const values = lines.filter(({ words }) => words.length > 2).map(({ words }) => words.at(-1)!);
    onLine(lines.at(-1)!, () => checkLastNumber(values.slice(-3)));
  }
}

export function parseTemplate(commented: string, modeCount: number, hasSpinOrbit = false): Template {
  const text = withoutComments(commented);
  const lines = unsplitLines(text);
  if (lines.length < 3) throw new InputError('it has no terms: it is cut short, or is not an LVC.template');
  const states = wholeNumbers(lines[1], 'the count of states of each multiplicity');
  const size = states.reduce((sum, count, n) => sum + (n + 1) * count, 0);
  if (hasSpinOrbit) checkLimit('states', size);
  const template: Template = {
    states,
    charges: [],
    terms: [],
    spinOrbitTerms: [],
    reversedLines: [],
    matrices: new Map(),
    blocks: [],
  };
  for (let at = 2; at < lines.length; at++) {
    const { number, words } = lines[at];
    const block = words[0].toLowerCase();
    const heading = words.join(' ').toUpperCase();
    const name = MATRICES.includes(block) ? heading.toLowerCase() : block;
    if (template.blocks.includes(name)) throw new InputError(`line ${number}: a second ${name} block`);
    template.blocks.push(name);
    if (block === 'charge') template.charges = numbersOn({ number, words: words.slice(1) });
    else if (MATRICES.includes(block)) {
      const matrix = matrixAfter(lines, at, size);
      template.matrices.set(heading.endsWith(' I') ? heading : `${block.toUpperCase()} R`, matrix);
      at += size;
    } else if (Object.hasOwn(TERMS, block) || UNUSED.includes(block)) {
      const [count] = wholeNumbers(rowsAfter(lines, at, 1)[0], 'a count of rows', 1);
      const rows = rowsAfter(lines, at + 1, count);
      if (!UNUSED.includes(block))
        template.terms = template.terms.concat(
          distinctTerms(rows, (row) => termOf(row, block, states, modeCount), modeCount),
        );
      if (block === 'eta') template.reversedLines = reversedLines(rows);
      if (block === 'lambda_soc' && hasSpinOrbit)
        template.spinOrbitTerms = rows.map((row) => spinOrbitTermOf(row, size, modeCount));
      at += count + 1;
    } else {
      const fault = isNumber(block)
        ? 'the block above has more rows than its count'
        : unknownName('block', words[0], [...Object.keys(TERMS), 'SOC', 'DMX', 'DMY', 'DMZ']);
      throw new InputError(`line ${number}: ${fault}`);
    }
  }
  checkTemplateEnding(text, lines, template.blocks.at(-1)!);
  return template;
}

/** A template often names its V0 file by a path on another machine, and then it is looked for beside the template. */
export function findV0(template: string): string {
  const named = withoutComments(readHead(template)).trim().split('\n', 1)[0].trim();
  const folder = dirname(template);
  const found = [resolve(folder, named), join(folder, win32.basename(named))].find(existsSync);
  if (named && found) return found;
  throw new InputError(
    `${template}: its first line must name the V0 file, and there is no ${JSON.stringify(named.slice(0, 200))}. Put that beside it, or give model.v0`,
  );
}

/** From the head of the file, before its millions of terms are read. Any one multiplicity may be all that is used. */
function checkStateCounts(path: string, hasSpinOrbit: boolean): void {
  const counts = wordLines(withoutComments(readHead(path)))[1]?.words.map(Number) ?? [];
  if (!counts.every(Number.isInteger) || !counts.some((count) => count > 0)) return;
  const fewest = counts.reduce((least, count) => (count > 0 ? Math.min(least, count) : least), Infinity);
  const components = counts.reduce((sum, count, n) => sum + (n + 1) * count, 0);
  located(path, () => checkLimit('states', hasSpinOrbit ? components : fewest));
}

export function readLvc(
  templatePath: string,
  v0Path: string,
  hasSpinOrbit = false,
): { template: Template; v0: V0 } {
  checkStateCounts(templatePath, hasSpinOrbit);
  const [templateText, v0Text] = [templatePath, v0Path].map(readText);
  const v0 = located(v0Path, () => parseV0(v0Text));
  return {
    v0,
    template: located(templatePath, () => parseTemplate(templateText, v0.frequency.length, hasSpinOrbit)),
  };
}
