import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';

const CHUNK_BYTES = 2 ** 20;

export const DIGEST_LENGTH = 64;

/** SHA-256, in hexadecimal. */
export function digestOf(parts: Iterable<string | Uint8Array>): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest('hex');
}

function* chunksOf(path: string): Generator<Uint8Array> {
  const file = openSync(path, 'r');
  const chunk = new Uint8Array(CHUNK_BYTES);
  try {
    for (let length; (length = readSync(file, chunk)) > 0;) yield chunk.subarray(0, length);
  } finally {
    closeSync(file);
  }
}

/** Nothing, unless `text` is the full path of a file that can be read. */
export function fileDigest(text: string): string | undefined {
  try {
    return isAbsolute(text) && statSync(text).isFile() ? digestOf(chunksOf(text)) : undefined;
  } catch {
    return undefined;
  }
}
