// The files in which a run is saved: checkpoints and shards. See docs/formats.md.
import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../errors.js';
import { writeAtomically } from './atomic.js';
import { DIGEST_LENGTH, digestOf } from './digest.js';
import { readBytes } from './disk.js';
import { RELEASE } from './release.js';

/** Raise it only with a reader for every earlier one. test/fixtures has a sample of each. */
const SAVED_FORMAT = 1;

export type SavedKind = 'checkpoint' | 'shard' | 'submission';

export interface SavedRun {
  /** Resolved. */
  job: Record<string, unknown>;
  /** The digest of each file that the job names or reads, by its path. */
  files: Record<string, string>;
  shard?: { index: number; count: number };
  state: unknown;
  arrays: Record<string, Float64Array>;
}

type Header = Omit<SavedRun, 'arrays'> & { arrays: [name: string, length: number][] };

function keepNonFinite(_: string, value: unknown): unknown {
  return typeof value === 'number' && !Number.isFinite(value) ? { $number: String(value) } : value;
}

function reviveNonFinite(_: string, value: unknown): unknown {
  return typeof value === 'object' && value !== null && '$number' in value ? Number(value.$number) : value;
}

/** Returns the file's checksum. */
export function writeSaved(path: string, kind: SavedKind, { arrays, ...rest }: SavedRun): string {
  const lengths = Object.entries(arrays).map(([name, { length }]) => [name, length]);
  const header = JSON.stringify({ release: RELEASE, ...rest, arrays: lengths }, keepNonFinite);
  const parts = [
    `hopswarm ${kind} ${SAVED_FORMAT}\n${header}\n`,
    ...Object.values(arrays).map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength)),
  ];
  const checksum = digestOf(parts);
  writeAtomically(path, [...parts, checksum]);
  return checksum;
}

/** `length` bytes as text, from the start of a file or else its end. Nothing if there is no file. */
function peek(path: string, length: number, atEnd = false): string | undefined {
  if (!existsSync(path)) return undefined;
  const file = openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(length);
    readSync(file, bytes, { position: atEnd ? Math.max(0, fstatSync(file).size - length) : 0 });
    return bytes.toString('latin1');
  } finally {
    closeSync(file);
  }
}

/** The digest that ends a file, which tells one save from another. */
export function checksumOf(path: string): string | undefined {
  return peek(path, DIGEST_LENGTH, true);
}

/** By its first line alone. */
export function isSaved(path: string, kind: SavedKind): boolean {
  const opening = `hopswarm ${kind} `;
  return peek(path, opening.length) === opening;
}

export function readSaved(path: string, kind: SavedKind): SavedRun {
  const { buffer, byteOffset, byteLength } = readBytes(path);
  const bytes = Buffer.from(buffer, byteOffset, byteLength);
  const [opening, found, format] = /^hopswarm ([a-z]+) (\d+)\n/.exec(bytes.toString('latin1', 0, 64)) ?? [];
  if (!opening || found !== kind) throw new InputError(`${path} is damaged, or is not a hopswarm ${kind}`);
  if (Number(format) > SAVED_FORMAT) {
    throw new InputError(
      `${path} has format ${format}, and this release reads up to ${SAVED_FORMAT}. Update hopswarm.`,
    );
  }
  const end = Math.max(0, bytes.length - DIGEST_LENGTH);
  if (digestOf([bytes.subarray(0, end)]) !== bytes.toString('latin1', end))
    throw new InputError(`${path} is damaged: its contents do not match its checksum`);

  let at = bytes.indexOf('\n', opening.length) + 1;
  const header = JSON.parse(bytes.toString('utf8', opening.length, at), reviveNonFinite) as Header;
  const arrays = header.arrays.map(([name, length]): [string, Float64Array] => {
    const array = new Float64Array(length);
    at += bytes.copy(new Uint8Array(array.buffer), 0, at, at + array.byteLength);
    return [name, array];
  });
  return { ...header, arrays: Object.fromEntries(arrays) };
}
