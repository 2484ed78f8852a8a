// NumPy's .npy files, as far as a list of real numbers needs.
import { InputError } from '../errors.js';
import { readBytes } from './text.js';

export function readNpyList(path: string): number[] {
  const bytes = Buffer.from(readBytes(path));
  if (bytes.length < 12 || bytes.toString('latin1', 0, 6) !== '\x93NUMPY')
    throw new InputError(`${path} is not a .npy file`);
  // The header's length takes two bytes in version 1, and four later.
  const start = bytes[6] === 1 ? 10 + bytes.readUInt16LE(8) : 12 + bytes.readUInt32LE(8);
  const header = bytes.toString('latin1', 0, start);
  const [, size] = /'descr':\s*'<f([48])'/.exec(header) ?? [];
  const [, length] =
    /'shape':\s*\((?:1,\s*)?(\d+),\s*1?\)/.exec(header) ?? /'shape':\s*\(1,\s*(\d+)\)/.exec(header) ?? [];
  if (!size || !length) throw new InputError(`${path} does not hold a list of float32 or float64 numbers`);
  if (bytes.length < start + Number(size) * Number(length)) throw new InputError(`${path} is cut short`);
  return Array.from({ length: Number(length) }, (_, n) =>
    size === '8' ? bytes.readDoubleLE(start + 8 * n) : bytes.readFloatLE(start + 4 * n),
  );
}
