// Lines of blank-separated words, as quantum-chemistry programs write them.
import { InputError, located } from '../errors.js';

export interface WordLine {
  /** From 1. */
  number: number;
  words: string[];
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;

export function wordsOf(line: string): string[] {
  return line.trim().split(/\s+/);
}

/** Its words are split off at each use. Kept, those of a million lines would take hundreds of megabytes. */
class UnsplitLine implements WordLine {
  constructor(
    readonly number: number,
    private readonly text: string,
  ) {}

  get words(): string[] {
    return wordsOf(this.text);
  }
}

/** Without the blank ones. */
export function wordLines(text: string): WordLine[] {
  return unsplitLines(text).map(({ number, words }) => ({ number, words }));
}

/** As `wordLines`, for a long file whose lines are each read once. */
export function unsplitLines(text: string): WordLine[] {
  return text.split('\n').flatMap((line, at) => (/\S/.test(line) ? new UnsplitLine(at + 1, line) : []));
}

export function isNumber(word: string): boolean {
  return NUMBER.test(word.replaceAll('−', '-'));
}

export function parseNumber(word: string, what = 'number'): number {
  // Nearly every word is one that JavaScript reads as it stands, and a template may have millions.
  const plain = NUMBER.test(word) ? Number(word) : NaN;
  if (Number.isFinite(plain)) return plain;
  const value = isNumber(word) ? Number(word.replaceAll('−', '-').replace(/d/i, 'e')) : NaN;
  if (Number.isFinite(value)) return value;
  const hint = /\d,\d/.test(word) ? '. Write decimals with a point' : '';
  throw new InputError(`${JSON.stringify(word.slice(0, 40))} is not a ${what}${hint}`);
}

export function onLine<T>({ number, words }: WordLine, read: (words: string[]) => T): T {
  return located(`line ${number}`, () => read(words));
}

/** The numbers of a line, which must be `count` if that is given. */
export function numbersOn(line: WordLine, count?: number): number[] {
  return onLine(line, (words) => {
    const numbers = words.map((word) => parseNumber(word));
    if (numbers.length !== (count ?? numbers.length))
      throw new InputError(`expected ${count} numbers, not ${numbers.length}`);
    return numbers;
  });
}

/**
 * A file that stops without a line end may have been cut inside its last number. `column` ends with that number. It
 * counts as whole unless all before it have one count of characters from the point on, and it has fewer.
 */
export function checkLastNumber(column: readonly string[]): void {
  const tails = column.map((word) => word.replace(/^[^.]*/, '').length);
  const last = tails.pop() ?? 0;
  if (tails.length > 0 && tails.every((tail) => tail === tails[0] && tail > last))
    throw new InputError(
      `the file seems cut short inside the number ${column.at(-1)}. If it is whole, end its last line`,
    );
}

/** For a file that a program wrote, which ends its lines: without a line end, the last number must look whole. */
export function checkEnding(text: string, lines: readonly WordLine[]): void {
  const last = lines.at(-1);
  if (!last || /\s$/.test(text) || !isNumber(last.words.at(-1)!)) return;
  const before = last.words.length > 2 && last.words.at(-2)!.includes('.') ? last.words.at(-2) : undefined;
  const above = lines.at(-2)?.words.at(-1) ?? '';
  const like = before ?? (isNumber(above) ? above : undefined);
  if (like) onLine(last, (words) => checkLastNumber([like, words.at(-1)!]));
}
