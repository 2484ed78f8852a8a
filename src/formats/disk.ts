// Files and folders of any format, with the reason in words when one cannot be read.
import {
  closeSync,
  existsSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, messageOf } from '../errors.js';
import { noteRead } from './reads.js';

function reading<T>(path: string, kind: 'file' | 'folder', read: () => T): T {
  try {
    return read();
  } catch (error) {
    const faults: Record<string, string> = {
      ENOENT: `there is no such ${kind}`,
      EISDIR: 'it is a folder',
      ENOTDIR: kind === 'folder' ? 'it is not a folder' : 'there is no such file',
      EACCES: 'permission was denied',
    };
    const fault = faults[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
    throw new InputError(`cannot read ${path}: ${fault}`);
  }
}

export function readBytes(path: string): Uint8Array {
  noteRead(path);
  return reading(path, 'file', () => readFileSync(path));
}

/** In bytes. A pipe has none, and can be read only once. */
export function sizeOfFile(path: string): number | undefined {
  const stats = reading(path, 'file', () => statSync(path));
  return stats.isFile() ? stats.size : undefined;
}

/** Each piece is overwritten by the next. */
export function* readPieces(path: string, size: number): Generator<Uint8Array, void> {
  noteRead(path);
  const [file, buffer] = [reading(path, 'file', () => openSync(path, 'r')), new Uint8Array(size)];
  try {
    for (let length; (length = reading(path, 'file', () => readSync(file, buffer))) > 0;)
      yield buffer.subarray(0, length);
  } finally {
    closeSync(file);
  }
}

export function namesIn(folder: string): string[] {
  return reading(folder, 'folder', () => readdirSync(folder));
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

export function resolvePath(folder: string, path: string): string {
  return resolve(folder, path);
}

export function pathIn(folder: string, name: string): string {
  return join(folder, name);
}

export function folderOf(path: string): string {
  return dirname(path);
}

export function nameInFolder(path: string): string {
  return basename(path);
}

export function exists(path: string): boolean {
  return existsSync(path);
}

export interface TemporaryFolder {
  path: string;
  remove(): void;
}

export function temporaryFolder(): TemporaryFolder {
  const path = mkdtempSync(join(tmpdir(), 'hopswarm-'));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}
