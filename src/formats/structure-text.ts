// The text of a molecule's file, which is refused before it is held if it is past a limit.
import { located } from '../errors.js';
import { checkLimit } from '../limits.js';
import { readPieces, sizeOfFile } from './disk.js';
import { readHead, readText } from './text.js';

/** In bytes. It holds more rows than a structure may have atoms. */
const START = 2 ** 21;

function checkLines(path: string): void {
  let lines = 0;
  for (const piece of readPieces(path, START)) {
    for (let at = piece.indexOf(10); at >= 0; at = piece.indexOf(10, at + 1)) lines++;
    checkLimit('lines in a structure file', lines);
  }
}

/** `checkStart` sees the first lines of a large file, and its count of bytes. */
export function readStructureText(path: string, checkStart: (start: string, bytes: number) => void): string {
  const bytes = sizeOfFile(path) ?? 0;
  if (bytes > START) {
    const check = (start: string): void =>
      checkStart(start.slice(0, start.lastIndexOf('\n') + 1) || start, bytes);
    // The cheapest check comes first.
    located(path, () => {
      checkLimit('bytes in a text file', bytes);
      check(readHead(path));
      checkLines(path);
      check(readHead(path, START));
    });
  }
  return readText(path);
}
