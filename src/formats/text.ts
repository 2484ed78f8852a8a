import { located } from '../errors.js';
import { checkLimit } from '../limits.js';
import { readBytes, readPieces, sizeOfFile } from './disk.js';
import { noteIfTruncated } from './reads.js';

/** By the byte-order mark or, without one, by which half of an ASCII character is zero. */
function encodingOf(bytes: Uint8Array): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0)) return 'utf-16be';
  return 'utf-8';
}

/**
 * Text as editors save it: UTF-8 or UTF-16, with any line ending, and with the no-break spaces that pasting from a
 * page brings. A byte of a legacy code page becomes U+FFFD: harmless in a comment, and refused in a value.
 */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes))
    .decode(bytes)
    .replace(/\r\r?\n|\r/g, '\n')
    .replace(/[\u00a0\u202f]/g, ' ');
}

const PIECE = 2 ** 16;

function readPipe(path: string): Uint8Array {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for (const piece of readPieces(path, PIECE)) {
    located(path, () => checkLimit('bytes from a pipe', (length += piece.length)));
    pieces.push(piece.slice());
  }
  return Buffer.concat(pieces);
}

export function readText(path: string): string {
  const size = sizeOfFile(path);
  located(path, () => checkLimit('bytes in a text file', size ?? 0));
  const text = decodeText(size === undefined ? readPipe(path) : readBytes(path));
  noteIfTruncated(path, text);
  return text;
}

/** The first bytes of a file, which tell its format and often its size. Of a pipe none, as they would be lost. */
export function readFirstBytes(path: string, count = PIECE): Uint8Array {
  const [first = new Uint8Array()] = sizeOfFile(path) === undefined ? [] : readPieces(path, count);
  return first;
}

export function readHead(path: string, count = PIECE): string {
  return decodeText(readFirstBytes(path, count));
}
