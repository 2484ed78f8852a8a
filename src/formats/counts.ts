// Counts a long file's numbers as its bytes go by, so that one past a limit is refused before it is held in memory.
import { InputError, located } from '../errors.js';
import { checkLimit, LIMITS } from '../limits.js';
import { readPieces, sizeOfFile } from './disk.js';

const [WORD, NUMERAL, GAP, LINE_END, COMMENT, IGNORED] = [0, 1, 2, 3, 4, 5];

function kindsOfByte(gaps: string): Uint8Array {
  const kinds = new Uint8Array(256).fill(WORD);
  // Every other byte of UTF-16 is 0.
  const groups = { '0123456789': NUMERAL, [gaps]: GAP, '\n\r': LINE_END, '#%!@': COMMENT, '\0+-.': IGNORED };
  for (const [characters, kind] of Object.entries(groups))
    for (const character of characters) kinds[character.charCodeAt(0)] = kind;
  return kinds;
}

const [WITH_COMMAS, WITHOUT_COMMAS] = [' \t;"[],', ' \t;"[]'].map(kindsOfByte);

/** Beside another delimiter, a comma may be a decimal mark. */
function kindsFor(piece: Uint8Array): Uint8Array {
  const sample = String.fromCharCode(...piece.subarray(-1000).filter(Boolean));
  return /[;\t"]|\d +[-+]?\d/.test(sample) ? WITHOUT_COMMAS : WITH_COMMAS;
}

interface Counts {
  numbers: number;
  lines: number;
  /** The kind of byte that began the word, gap or comment in hand. */
  within: number;
}

function count(piece: Uint8Array, counts: Counts): void {
  const kinds = kindsFor(piece);
  let { numbers, lines, within } = counts;
  for (let at = 0; at < piece.length; at++) {
    const kind = kinds[piece[at]];
    if (kind === within || kind === IGNORED) continue;
    if (kind === LINE_END) {
      if (piece[at] === 10) lines++;
      within = GAP;
    } else if (within === GAP) {
      if (kind === NUMERAL) numbers++;
      within = kind;
    } else if (kind === GAP && within !== COMMENT) within = GAP;
  }
  Object.assign(counts, { numbers, lines, within });
}

/** `what` names the limit of `most`, such as "numbers in a table". A pipe is passed, as it can be read only once. */
export function checkCounts(path: string, what: string, most: number): void {
  const size = sizeOfFile(path) ?? 0;
  located(path, () => checkLimit('bytes in a text file', size));
  if (size < Math.min(2 * most, LIMITS['lines in a table'])) return;
  const counts = { numbers: 0, lines: 0, within: GAP };
  for (const piece of readPieces(path, 2 ** 20)) {
    count(piece, counts);
    if (counts.numbers > most) throw new InputError(`${path}: too many ${what}; the limit is ${most}`);
    if (counts.lines > Math.max(most, LIMITS['lines in a table']))
      located(path, () => checkLimit('lines in a table', counts.lines));
  }
}
