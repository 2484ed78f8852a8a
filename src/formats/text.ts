import { readBytes } from './disk.js';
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

export function readText(path: string): string {
  const text = decodeText(readBytes(path));
  noteIfTruncated(path, text);
  return text;
}
