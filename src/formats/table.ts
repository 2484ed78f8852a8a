// A table of numbers, as spreadsheets, plotting programs and Fortran write it.
import { InputError, located } from '../errors.js';
import { csvParser } from '../lazy.js';
import { checkLimit, LIMITS } from '../limits.js';
import { checkCounts } from './counts.js';
import { refuseOtherFormat } from './signatures.js';
import { readText } from './text.js';
import { mentionsIn, plainText } from './unit-names.js';
import { checkLastNumber } from './words.js';

export interface NumberTable {
  /** The last line of text above the numbers that has a cell for each column. It may have been a comment. */
  header?: string[];
  /** All of one length. There is at least one. */
  rows: number[][];
  /** The line of the file that holds each row, from 1. */
  lines: number[];
  /** The lines of text about the numbers: titles, comments, headers and the labels of a plot. */
  notes: string[];
  /** The headings of the columns of text, which are in neither `header` nor `rows`. */
  textColumns: string[];
}

export interface TableOptions {
  /** Reads a cell that is empty, NaN, NA, N/A or #N/A as NaN. Without it, every number is finite. */
  missing?: boolean;
  /** Passes over columns that hold only text, such as labels. */
  text?: boolean;
  limit?: 'numbers in a table' | "numbers in a model's table";
}

interface Line {
  number: number;
  text: string;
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
/** xmgrace's @ and &, and the commands about data that stand in a script of gnuplot. */
const PLOTTING = String.raw`@|(?:&|e|EO[DF])\s*$|(?=(?:un)?set\s+[a-z]|plot\s+['"$[]|\$\w+\s*<<)`;
const COMMENT = new RegExp(String.raw`^\s*(?:${HASH}+|[%!]+|//|${PLOTTING})`);
/** Its words are no headings. */
const COMMAND = new RegExp(
  String.raw`^[\s#]*(?:@|(?:un)?set\s+[a-z]|plot\s+['"$[]|\$\w+\s*<<|Curve \d|Curve title)`,
);
const TRAILING_COMMENT = new RegExp(String.raw`\s${HASH}.*`);
const NUMBER = /^[+\-−]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[ed][+\-−]?\d+)?$/i;
const MISSING = /^(?:|nan|na|#?n\/a)$/i;
/** A quoted cell, or a word with any bracketed unit that follows it. */
const WORD = /"([^"]*)"|\S+(?:\s+[([][^)\]]*[)\]])?/g;
const UNIT =
  /^[([]?(|-|a\.?u\.?|bohr|hartree|eh|m?ev|[np]m|[fp]s|k(?:j|cal)\/mol|(?:1\/)?(?:å|angstrom|cm)(?:\^?-1|⁻¹)?)[)\]]?$/iu;
/** Not a damaged number, such as 1.O, ***** or Infinity. */
const LABEL = /^(?!inf(?:inity)?$)\p{L}/iu;
const SAMPLED_LINES = 50;
const MOST_NOTES = 1000;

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
  return { number: index + 1, text, isComment: COMMENT.test(text), cells, length: all.length };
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

function without({ cells, length, ...line }: Line, columns: readonly number[]): Line {
  const kept = cells.filter((_, k) => !columns.includes(k));
  return {
    ...line,
    cells: kept.slice(0, kept.findLastIndex((cell) => cell !== '') + 1),
    length: length - columns.filter((k) => k < length).length,
  };
}

/** Those that have text in rows like the last, and a number in no row. */
function columnsOfText(plain: readonly Line[]): number[] {
  const last = plain.at(-1)?.cells ?? [];
  const numeric = [...last.keys()].filter((k) => NUMBER.test(last[k]));
  if (numeric.length < 2) return [];
  const [labelled, other] = [new Set<number>(), new Set<number>()];
  for (const { cells } of plain) {
    if (!numeric.every((k) => NUMBER.test(cells[k] ?? ''))) continue;
    cells.forEach((cell, k) => {
      if (!MISSING.test(cell)) (LABEL.test(cell) ? labelled : other).add(k);
    });
  }
  return [...labelled].filter((k) => !other.has(k)).sort((a, b) => a - b);
}

/** One word, or several with a unit. The parts of a title are neither. */
function isHeading(cell: string): boolean {
  if (/=|: |\b(?:vs|versus|against|over|function of)\b/i.test(cell) || NUMBER.test(cell)) return false;
  return /^\S+$|[)\]]$/.test(cell) || mentionsIn(plainText(cell)).some(({ role }) => role !== 'passing');
}

/** Headings of several words are told apart by wider gaps, or by a delimiter that the rows do not have. */
function withHeadings(line: Line, fits: (line: Line) => boolean): Line {
  if (fits(line)) return line;
  const text = line.text.replace(COMMENT, '').trim();
  const ways = [/\s{2,}|\t/, /\s*[,;|]\s*/, /(?<=[)\]])\s+/].map((gap) => ({
    ...line,
    cells: text.split(gap),
  }));
  return ways.find((way) => way.cells.length > 1 && fits(way) && way.cells.every(isHeading)) ?? line;
}

/** `file` names the text in errors. */
export function parseTable(text: string, file: string, options: TableOptions = {}): NumberTable {
  const { missing = false, limit = 'numbers in a table' } = options;
  const whole = linesOf(text);
  const dropped = options.text ? columnsOfText(whole.filter(({ isComment }) => !isComment)) : [];
  const all = dropped.length > 0 ? whole.map((line) => without(line, dropped)) : whole;
  const plain = all.filter(({ isComment }) => !isComment);
  const usual = plain.find(isRow)?.cells.length;
  // A line that is half numbers is a faulty row, which must not pass for a title.
  const first = plain.find(
    (line) =>
      isRow(line) ||
      (2 * countNumbers(line.cells) >= Math.max(1, line.cells.length) &&
        line.cells.length === (usual ?? line.cells.length)),
  );
  if (!first) throw new InputError(`${file} has no rows of numbers`);

  const body = plain.filter(({ number }) => number >= first.number);
  const filled = missing
    ? body.reduce((most, { cells }) => Math.max(most, cells.length), 0)
    : first.cells.length;
  located(file, () => checkLimit(limit, body.length * filled));
  const fits = (line: Line): boolean => {
    const { length } = without(line, dropped).cells;
    return length === filled || (length > filled && length <= first.length);
  };
  const start = all.indexOf(first);
  const above = whole
    .slice(Math.max(0, start - MOST_NOTES), start)
    .filter((line) => !COMMAND.test(line.text))
    .map((line) => withHeadings(line, fits))
    .filter((line) => fits(line) && !isRow(without(line, dropped)));
  const header = headerOf(above.map((line) => without(line, dropped)));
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
  const notes = whole.filter((line, at) => at < start || line.isComment).map((line) => line.text);
  // A unit may follow the numbers of each row, or of the first.
  const beside = [...dropped.map((k) => whole[start].cells[k]), TRAILING_COMMENT.exec(first.text)?.[0]];
  return {
    header,
    rows,
    lines: body.map(({ number }) => number),
    notes: [...notes.slice(0, MOST_NOTES), ...beside.filter((note) => note !== undefined)],
    textColumns: dropped.map((k) => above.at(-1)?.cells[k] ?? ''),
  };
}

/** `formats` lists what the caller reads, for the refusal of a file that is no table. */
export function readTable(
  path: string,
  options: TableOptions = {},
  formats = 'a table as text, with commas, semicolons, tabs or spaces',
): NumberTable {
  const { limit = 'numbers in a table' } = options;
  refuseOtherFormat(path, formats);
  checkCounts(path, limit, LIMITS[limit]);
  return parseTable(readText(path), path, options);
}
