// A table of numbers, as spreadsheets, plotting programs and Fortran write it.
import { InputError, located } from '../errors.js';
import { csvParser } from '../lazy.js';
import { readText } from './text.js';
import { checkLastNumber } from './words.js';

export interface NumberTable {
  /** The last line of text above the numbers that has a cell for each column. It may have been a comment. */
  header?: string[];
  /** All of one length. There is at least one. */
  rows: number[][];
  /** The line of the file that holds each row, from 1. */
  lines: number[];
}

export interface TableOptions {
  /** Reads a cell that is empty, NaN, NA, N/A or #N/A as NaN. Without it, every number is finite. */
  missing?: boolean;
}

interface Line {
  number: number;
  isComment: boolean;
  /** Without the empty cells that a spreadsheet leaves at the end. */
  cells: string[];
  /** With them. */
  length: number;
}

const DELIMITERS = [',', ';', '\t', ' '];
const BLANK = /^(?:[\s,;"\p{Cc}]*|"?sep=.?"?\s*)$/iu;
/** A spreadsheet's #N/A, #DIV/0! or ##### is a cell, and no comment. */
const HASH = String.raw`(?!#N/A|#[A-Z/0]+[!?]|#{3,}[,;\t]\s*[-\d])#`;
const COMMENT = new RegExp(String.raw`^\s*(?:${HASH}+|[%!]+|//)`);
const TRAILING_COMMENT = new RegExp(String.raw`\s${HASH}.*`);
const NUMBER = /^[+\-−]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[ed][+\-−]?\d+)?$/i;
const MISSING = /^(?:|nan|na|#?n\/a)$/i;
/** A quoted cell, or a word with any bracketed unit that follows it. */
const WORD = /"([^"]*)"|\S+(?:\s+[([][^)\]]*[)\]])?/g;
const UNIT =
  /^[([]?(|-|a\.?u\.?|bohr|hartree|eh|m?ev|[np]m|[fp]s|k(?:j|cal)\/mol|(?:1\/)?(?:å|angstrom|cm)(?:\^?-1|⁻¹)?)[)\]]?$/iu;
const SAMPLED_LINES = 50;

function split(text: string, delimiter: string): string[] {
  const { parse } = csvParser();
  if (delimiter === ' ') return [...text.matchAll(WORD)].map((match) => match[1] ?? match[0]);
  if (!text.includes('"')) return text.split(delimiter);
  try {
    return parse(text, { delimiter, trim: true, relax_quotes: true })[0];
  } catch {
    // A title with a stray quote. In a row, the cell that holds it is refused.
    return text.split(delimiter);
  }
}

function lineOf([index, text]: [number, string], delimiter: string): Line {
  const all = split(text.replace(COMMENT, '').replace(TRAILING_COMMENT, ''), delimiter).map((cell) =>
    cell.trim(),
  );
  const cells = all.slice(0, all.findLastIndex((cell) => cell !== '') + 1);
  return { number: index + 1, isComment: COMMENT.test(text), cells, length: all.length };
}

function countNumbers(cells: readonly string[]): number {
  return cells.filter((cell) => NUMBER.test(cell)).length;
}

function isRow({ cells }: Line): boolean {
  return countNumbers(cells) > 0 && cells.every((cell) => NUMBER.test(cell) || MISSING.test(cell));
}

/** Split by the delimiter that makes rows of the most lines or, failing that, numbers of the most cells. */
function linesOf(text: string): Line[] {
  const entries = [...text.split('\n').entries()].filter(([, line]) => !BLANK.test(line));
  const sample = entries.filter(([, line]) => !COMMENT.test(line)).slice(-SAMPLED_LINES);
  const [{ delimiter }] = DELIMITERS.map((delimiter) => {
    const lines = sample.map((entry) => lineOf(entry, delimiter));
    return {
      delimiter,
      rows: lines.filter(isRow).length,
      numbers: countNumbers(lines.flatMap(({ cells }) => cells)),
    };
  }).sort((a, b) => b.rows - a.rows || b.numbers - a.numbers);
  return entries.map((entry) => lineOf(entry, delimiter));
}

/** Reads cells, and holds them all to one decimal mark. */
function cellReader(missing: boolean): (cell: string, column: number) => number {
  let decimalMark: string | undefined;
  return (cell, column) => {
    if (missing && MISSING.test(cell)) return NaN;
    if (cell === '') throw new InputError(`column ${column + 1} is empty`);
    const value = NUMBER.test(cell)
      ? Number(cell.replace(',', '.').replace(/d/i, 'e').replaceAll('−', '-'))
      : NaN;
    if (!Number.isFinite(value))
      throw new InputError(
        `${JSON.stringify(cell.slice(0, 40))} in column ${column + 1} is not a finite number`,
      );
    const mark = /[.,]/.exec(cell)?.[0];
    if (mark && mark !== (decimalMark ??= mark))
      throw new InputError(
        `${cell} has "${mark}", but the decimal mark so far is "${decimalMark}". Write no mark between thousands.`,
      );
    return value;
  };
}

/** A row of units below the names joins them, in brackets. */
function headerOf(above: readonly Line[]): string[] | undefined {
  const plain = above.filter(({ isComment }) => !isComment);
  const [last, names] = (plain.length > 0 ? plain : above).toReversed().map(({ cells }) => cells);
  const units = last?.map((cell) => UNIT.exec(cell)?.[1]);
  if (names?.length !== last?.length || !names || units.includes(undefined)) return last;
  return names.map((name, k) => (units[k] === '-' || units[k] === '' ? name : `${name} (${units[k]})`));
}

/** A few numbers of one length may be chance, unless a trailing 0 shows that they have a fixed format. */
function checkLastCell(body: readonly Line[], width: number): void {
  const column = body.map(({ cells }) => (cells[width - 1] ?? '').replace(',', '.'));
  const isPadded = column.slice(0, -1).some((cell) => /\.\d+0([ed]|$)/i.test(cell));
  if (isPadded || column.length > 10) checkLastNumber(column);
}

/** `file` names the text in errors. */
export function parseTable(text: string, file: string, { missing = false }: TableOptions = {}): NumberTable {
  const all = linesOf(text);
  const plain = all.filter(({ isComment }) => !isComment);
  const usual = plain.find(isRow)?.cells.length;
  // A line that is half numbers is a faulty row, which must not pass for a title.
  const first = plain.find(
    (line) =>
      isRow(line) ||
      (2 * countNumbers(line.cells) >= line.cells.length &&
        line.cells.length === (usual ?? line.cells.length)),
  );
  if (!first) throw new InputError(`${file} has no rows of numbers`);

  const body = plain.filter(({ number }) => number >= first.number);
  const filled = missing
    ? body.reduce((most, { cells }) => Math.max(most, cells.length), 0)
    : first.cells.length;
  const fits = ({ cells }: Line): boolean =>
    cells.length === filled || (cells.length > filled && cells.length <= first.length);
  const above = all.filter((line) => line.number < first.number && fits(line) && !isRow(line));
  const header = headerOf(above);
  const width = header?.length ?? filled;
  const read = cellReader(missing);
  const rows = body.map(({ number, cells, length }) =>
    located(`${file}, line ${number}`, () => {
      const row = cells.map(read);
      if (row.length > width || length < width)
        throw new InputError(`it has ${row.length} columns, but the table has ${width}`);
      while (row.length < width) row.push(read('', row.length));
      return row;
    }),
  );
  const last = body[body.length - 1];
  if (text.endsWith(last.cells[width - 1]))
    located(`${file}, line ${last.number}`, () => checkLastCell(body, width));
  return { header, rows, lines: body.map(({ number }) => number) };
}

export function readTable(path: string, options?: TableOptions): NumberTable {
  return parseTable(readText(path), path, options);
}
