// HDF5 through h5wasm, which is loaded only when a file is opened.
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import type { Dataset, File, Group } from 'h5wasm';
import { InputError, located, messageOf } from '../errors.js';
import { readBytes, temporaryFolder } from './disk.js';

export type { Group };

const SIGNATURE = Buffer.from('\x89HDF\r\n\x1a\n', 'latin1');

let library: typeof import('h5wasm/node') | undefined;

export async function loadHdf5(): Promise<void> {
  const h5wasm = await import('h5wasm/node');
  // By default the library prints its errors and carries on with an invalid handle.
  (await h5wasm.ready).activate_throwing_error_handler();
  library = h5wasm;
}

async function withFile<T>(path: string, mode: 'a' | 'w', work: (root: Group) => T): Promise<T> {
  await loadHdf5();
  return withOpenFile(path, mode, work);
}

function withOpenFile<T>(path: string, mode: 'r' | 'a' | 'w', work: (root: Group) => T): T {
  if (!library) throw new InputError(`${path} is an HDF5 file, so its name must end in .h5, .h5md or .hdf5`);
  const file: File = new library.File(path, mode);
  try {
    return work(file);
  } finally {
    file.close();
  }
}

/** The signature stands at byte 0 or, after a user block such as MATLAB's, at 512, 1024 and so on. */
function hasSignature(path: string): boolean {
  const descriptor = openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(SIGNATURE.length);
    for (let at = 0; readSync(descriptor, bytes, 0, bytes.length, at) > 0; at = Math.max(512, 2 * at))
      if (bytes.equals(SIGNATURE)) return true;
    return false;
  } finally {
    closeSync(descriptor);
  }
}

export function hasHdf5Name(path: string): boolean {
  return /\.(h5|h5md|hdf5)$/i.test(path);
}

/** Whether a file is HDF5, by its content. Raises an input error if it cannot be read. */
export function isHdf5(path: string): boolean {
  try {
    return hasSignature(path);
  } catch (error) {
    // This fails in the same way, and gives the reason in words.
    readBytes(path);
    throw error;
  }
}

/** Calls `read` on a user's file. Input errors, those of `read` too, name the file. */
export async function readHdf5<T>(path: string, read: (root: Group) => T): Promise<T> {
  await loadHdf5();
  return readLoadedHdf5(path, read);
}

/** The same, for code that cannot wait and follows `loadHdf5`. */
export function readLoadedHdf5<T>(path: string, read: (root: Group) => T): T {
  if (!isHdf5(path)) throw new InputError(`${path} is not an HDF5 file`);
  try {
    return withOpenFile(path, 'r', (root) => located(path, () => read(root)));
  } catch (error) {
    const message = messageOf(error);
    if (error instanceof InputError || !message.includes('HDF5-DIAG')) throw error;
    const fault = /truncated file/.test(message)
      ? 'it is cut short'
      : /filter/.test(message)
        ? 'it is compressed with a filter other than gzip'
        : 'it is damaged';
    throw new InputError(`cannot read ${path}: ${fault}`);
  }
}

/** Creates or replaces a file. */
export function createHdf5(path: string, fill: (root: Group) => void): Promise<void> {
  return withFile(path, 'w', fill);
}

/** Changes a file that `createHdf5` made. */
export function editHdf5<T>(path: string, edit: (root: Group) => T): Promise<T> {
  return withFile(path, 'a', edit);
}

/** The bytes of a new file. */
export async function hdf5Bytes(fill: (root: Group) => void): Promise<Uint8Array> {
  const folder = temporaryFolder();
  try {
    const path = join(folder.path, 'file.h5');
    await createHdf5(path, fill);
    return readFileSync(path);
  } finally {
    folder.remove();
  }
}

/** Whether `path`, such as `a/b`, names anything under `group`. */
export function hasEntry(group: Group, path: string): boolean {
  const [name, ...rest] = path.split('/');
  if (!group.keys().includes(name)) return false;
  const entry = group.get(name);
  return rest.length === 0 || (entry !== null && 'keys' in entry && hasEntry(entry, rest.join('/')));
}

export function datasetAt(group: Group, path: string): Dataset {
  const entry = hasEntry(group, path) ? group.get(path) : null;
  if (entry && 'shape' in entry) return entry;
  throw new InputError(
    `there is no dataset "${path}". The file has: ${group.keys().join(', ') || 'nothing'}`,
  );
}

/** A dataset of integers or reals of any width, or the part of it in `ranges`, flat and in row-major order. */
export function numbersAt(
  group: Group,
  path: string,
  ranges?: Parameters<Dataset['slice']>[0],
): { shape: number[]; values: Float64Array } {
  const dataset = datasetAt(group, path);
  // HDF5's classes 0 and 1 are integer and float.
  const { type, size } = dataset.metadata;
  if (type > 1 || size > 8) throw new InputError(`"${path}" does not hold real numbers of up to 64 bits`);
  const value = (ranges ? dataset.slice(ranges) : dataset.value) ?? [];
  const values = typeof value === 'object' ? (value as ArrayLike<number | bigint>) : [value];
  return {
    shape: dataset.shape ?? [0],
    values: values instanceof Float64Array ? values : Float64Array.from(values, Number),
  };
}
