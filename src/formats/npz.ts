// NumPy's .npy arrays, and the .npz archives that hold several (numpy.lib.format, versions 1 to 3).
import { unzipSync } from 'fflate';
import { InputError, located, messageOf } from '../errors.js';
import { readBytes } from './disk.js';

/** Elements are in C order, last index fastest, whatever the file's order was. */
export interface NumpyArray {
  shape: number[];
  /** Numbers of any type, or the real parts of complex ones. Empty for an array of strings. */
  values: Float64Array;
  imaginary?: Float64Array;
  strings?: string[];
}

type Reader = (view: DataView, at: number, little: boolean) => number;

function float16(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}

const READERS: Record<string, Reader | undefined> = {
  b1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f2: (view, at, little) => float16(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function headerOf(bytes: Uint8Array): { type: string; fortran: boolean; shape: number[]; body: Uint8Array } {
  if (!'\x93NUMPY'.startsWith(String.fromCharCode(...bytes.subarray(0, 6))))
    throw new InputError('it is not a NumPy array');
  if (bytes.length < 12) throw new InputError('it is truncated');
  // The header's length takes two bytes in version 1, and four later.
  const start =
    bytes[6] === 1 ? 10 + viewOf(bytes).getUint16(8, true) : 12 + viewOf(bytes).getUint32(8, true);
  if (bytes.length < start) throw new InputError('it is truncated');
  const header = new TextDecoder().decode(bytes.subarray(10, start));
  if (/['"]descr['"]:\s*\[/.test(header)) throw new InputError('it holds records, not plain numbers');
  const type = /['"]descr['"]:\s*['"]([^'"]+)['"]/.exec(header)?.[1];
  const order = /['"]fortran_order['"]:\s*(True|False)/.exec(header)?.[1];
  const lengths = /['"]shape['"]:\s*\(([\dL,\s]*)\)/.exec(header)?.[1];
  if (!type || !order || lengths === undefined) throw new InputError('its header is damaged');
  const shape = (lengths.match(/\d+/g) ?? []).map(Number);
  return { type, fortran: order === 'True', shape, body: bytes.subarray(start) };
}

/** Where element `index` of C order lies in Fortran order. */
function fortranPlace(index: number, shape: number[]): number {
  let place = 0;
  for (let axis = shape.length - 1, rest = index; axis >= 0; axis--) {
    place = place * shape[axis] + (rest % shape[axis]);
    rest = Math.floor(rest / shape[axis]);
  }
  return place;
}

export function parseNpy(bytes: Uint8Array): NumpyArray {
  const { type, fortran, shape, body } = headerOf(bytes);
  const [, order, kind, digits] = /^([<>|=]?)([a-zA-Z])(\d*)$/.exec(type) ?? ['', '', '', ''];
  if (kind === 'O')
    throw new InputError('it holds pickled Python objects, which are not read; save plain arrays');
  const size = Number(digits) * (kind === 'U' ? 4 : 1);
  const read =
    READERS[kind === 'c' ? `f${size / 2}` : kind === 'U' ? 'u4' : kind === 'S' ? 'u1' : `${kind}${size}`];
  if (!read || !size) throw new InputError(`its elements have the type ${type}, which is not read`);
  const count = shape.reduce((product, length) => product * length, 1);
  if (body.length < count * size)
    throw new InputError(`it is truncated: ${body.length} of ${count * size} bytes of data are there`);

  const [view, little] = [viewOf(body), order !== '>'];
  const start = (index: number): number => size * (fortran ? fortranPlace(index, shape) : index);
  if (kind === 'S' || kind === 'U') {
    const strings = Array.from({ length: count }, (_, index) => {
      const codes = Array.from({ length: Number(digits) }, (_, n) =>
        read(view, start(index) + (n * size) / Number(digits), little),
      );
      return codes
        .map((code) => (code === 0 ? '' : code > 0x10ffff ? '\ufffd' : String.fromCodePoint(code)))
        .join('');
    });
    return { shape, values: new Float64Array(), strings };
  }
  const part = (offset: number): Float64Array => {
    const values = new Float64Array(count);
    for (let index = 0; index < count; index++) values[index] = read(view, start(index) + offset, little);
    return values;
  };
  return kind === 'c' ? { shape, values: part(0), imaginary: part(size / 2) } : { shape, values: part(0) };
}

/** The arrays of an archive by their names, without `.npy`. Those that `wanted` rejects are not unpacked. */
export function parseNpz(
  bytes: Uint8Array,
  wanted: (name: string) => boolean = () => true,
): Map<string, NumpyArray> {
  if (!'PK'.startsWith(String.fromCharCode(...bytes.subarray(0, 2))))
    throw new InputError('it is not an .npz archive');
  let files: Record<string, Uint8Array>;
  try {
    files = unzipSync(bytes, { filter: ({ name }) => name.endsWith('.npy') && wanted(name.slice(0, -4)) });
  } catch (error) {
    throw new InputError(`it is truncated or damaged (${messageOf(error)})`);
  }
  return new Map(
    Object.entries(files).map(
      ([name, file]) => [name.slice(0, -4), located(name, () => parseNpy(file))] as const,
    ),
  );
}

export function readNpy(path: string): NumpyArray {
  const bytes = readBytes(path);
  return located(path, () => parseNpy(bytes));
}

export function readNpz(path: string, wanted?: (name: string) => boolean): Map<string, NumpyArray> {
  const bytes = readBytes(path);
  return located(path, () => parseNpz(bytes, wanted));
}
