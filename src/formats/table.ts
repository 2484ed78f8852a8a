// A table of numbers, as spreadsheets, plotting programs and Fortran write it.
import { parse } from 'csv-parse/sync';
import { InputError } from '../errors.js';
import { readText } from './text.js';

export interface Table {
  /** The last line of text above the numbers that has a cell for each column. It may have been a comment. */
  header?: string[];
  /** Finite, and all of one length. There is at least one. */
  rows: number[][];
  /** The line of the file that holds each row, from 1. */
  lines: number[];
}

const DELIMITERS = [',', ';', '\t', ' '];
const COMMENT = /^\s*(?:[#%!]+|\/\/)/;
const NUMBER = /^[+\-−]?(?:\d+[.,]?\d*|[.,]\d+)(?:[ed][+\-−]?\d+)?$/i;
/** A quoted cell, or a word with any bracketed unit that follows it. */
const WORD = /"([^"]*)"|\S+(?:\s+[([][^)\]]*[)\]])?/g;
const SAMPLED_LINES = 50;

function split(line: string, delimiter: string): string[] {
  if (delimiter === ' ') return [...line.matchAll(WORD)].map((match) => match[1] ?? match[0]);
  if (!line.includes('"')) return line.split(delimiter);
  try {
    return parse(line, { delimiter, trim: true, relax_quotes: true })[0];
  } catch {
    return line.split(delimiter);
  }
}

/** Without the empty cells that a spreadsheet leaves at the end of a line. */
function cellsOf(line: string, delimiter: string): string[] {
  const cells = split(line, delimiter).map((cell) => cell.trim());
  return cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);
}

function countNumbers(cells: readonly string[]): number {
  return cells.filter((cell) => NUMBER.test(cell)).length;
}

function isNumeric(cells: readonly string[]): boolean {
  return cells.length > 0 && countNumbers(cells) === cells.length;
}

/** The one that makes numbers of the most lines or, failing that, of the most cells. */
function delimiterOf(lines: readonly string[]): string {
  const scored = DELIMITERS.map((delimiter) => {
    const rows = lines.slice(-SAMPLED_LINES).map((line) => cellsOf(line, delimiter));
    return { delimiter, rows: rows.filter(isNumeric).length, cells: countNumbers(rows.flat()) };
  });
  return scored.sort((a, b) => b.rows - a.rows || b.cells - a.cells)[0].delimiter;
}

/** `file` names the text in errors. */
export function parseTable(text: string, file: string): Table {
  const all = text.split('\n').flatMap((whole, at) => {
    if (/^[\s,;"\x1a]*$/.test(whole) || /^"?sep=.?"?\s*$/i.test(whole)) return []; // eslint-disable-line no-control-regex
    return [
      { line: at + 1, isComment: COMMENT.test(whole), text: whole.replace(COMMENT, '').replace(/\s#.*/, '') },
    ];
  });
  const delimiter = delimiterOf(all.filter(({ isComment }) => !isComment).map(({ text }) => text));
  const parsed = all.map((entry) => ({ ...entry, cells: cellsOf(entry.text, delimiter) }));
  const plain = parsed.filter(({ isComment }) => !isComment);
  const width = plain.find(({ cells }) => isNumeric(cells))?.cells.length;
  // A line that is half numbers is a faulty row, which must not pass for a title.
  const first = plain.find(
    ({ cells }) =>
      isNumeric(cells) ||
      (2 * countNumbers(cells) >= cells.length && cells.length === (width ?? cells.length)),
  );
  if (!first) throw new InputError(`${file} has no rows of numbers`);

  const body = plain.filter(({ line }) => line >= first.line);
  let decimalMark: string | undefined;
  const rows = body.map(({ line, cells }) => {
    const fail = (cause: string): never => {
      throw new InputError(`${file}, line ${line}: ${cause}`);
    };
    const row = cells.map((cell, column) => {
      const value = NUMBER.test(cell)
        ? Number(cell.replace(',', '.').replace(/d/i, 'e').replaceAll('−', '-'))
        : NaN;
      if (cell === '') fail(`column ${column + 1} is empty`);
      if (!Number.isFinite(value))
        fail(`${JSON.stringify(cell.slice(0, 40))} in column ${column + 1} is not a finite number`);
      const mark = /[.,]/.exec(cell)?.[0];
      if (mark && mark !== (decimalMark ??= mark))
        fail(
          `${cell} has "${mark}", but the decimal mark above is "${decimalMark}". Write no mark between thousands`,
        );
      return value;
    });
    if (row.length !== first.cells.length)
      fail(`${row.length} columns, but line ${first.line} has ${first.cells.length}`);
    return row;
  });
  const above = parsed.filter(
    ({ line, cells }) => line < first.line && cells.length === first.cells.length && !isNumeric(cells),
  );
  const header = above.findLast(({ isComment }) => !isComment) ?? above.at(-1);
  return { header: header?.cells, rows, lines: body.map(({ line }) => line) };
}

export function readTable(path: string): Table {
  return parseTable(readText(path), path);
}
