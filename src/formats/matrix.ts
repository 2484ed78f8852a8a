// A real square matrix in a file: text with a row on each line, SciPy's sparse .npz, or NumPy's .npy.
import { InputError, located } from '../errors.js';
import { checkCounts } from './counts.js';
import { sizeOfFile } from './disk.js';
import { readNpy, readNpz, type NumpyArray } from './npz.js';
import { readTable } from './table.js';
import { readHead, readText } from './text.js';

export interface SquareMatrix {
  size: number;
  /** Row after row. */
  values: Float64Array;
  /** The lines of text about the numbers. */
  notes?: string[];
}

/** 800 MB, once it is dense. */
const MOST_ROWS = 10_000;
const LARGE_FILE = 2 ** 20;

function checkedSize(shape: ArrayLike<number>): number {
  const size = shape[0];
  if (shape.length !== 2 || shape[1] !== size || !Number.isInteger(size) || size < 1)
    throw new InputError(
      `its shape is ${Array.from(shape).join(' × ') || 'a single number'}, which is not square`,
    );
  if (size > MOST_ROWS) throw new InputError(`it has ${size} rows; the limit is ${MOST_ROWS}`);
  return size;
}

function realValues({ values, imaginary, strings }: NumpyArray): Float64Array {
  if (strings) throw new InputError('it holds text, not numbers');
  if (imaginary?.some((value) => value !== 0))
    throw new InputError('it holds complex numbers, where one real part or one imaginary part belongs');
  if (!values.every(Number.isFinite)) throw new InputError('it holds a number that is not finite');
  return values;
}

/** The row of each entry of a matrix that is compressed by rows, or else its column. */
function expandPointers(pointers: Float64Array, size: number, entries: number): Float64Array {
  const isSorted = pointers.every((pointer, k) => pointer >= (pointers[k - 1] ?? 0));
  if (pointers.length !== size + 1 || pointers[0] !== 0 || pointers[size] !== entries || !isSorted)
    throw new InputError('its indptr does not fit its shape and its data');
  const lines = new Float64Array(entries);
  for (let line = 0; line < size; line++) lines.fill(line, pointers[line], pointers[line + 1]);
  return lines;
}

/** As scipy.sparse.save_npz writes it. Entries in one place add up. */
function fromSparse(arrays: Map<string, NumpyArray>): SquareMatrix {
  const array = (name: string): NumpyArray => {
    const found = arrays.get(name);
    if (!found) throw new InputError(`it is not a SciPy sparse matrix: it has no array "${name}"`);
    return found;
  };
  const format = array('format').strings?.[0];
  if (format !== 'csc' && format !== 'csr' && format !== 'coo')
    throw new InputError(`its sparse format is ${format}; save it as csc, csr or coo`);
  const size = checkedSize(array('shape').values);
  const entries = realValues(array('data'));
  const places =
    format === 'coo'
      ? [array('row').values, array('col').values]
      : [expandPointers(array('indptr').values, size, entries.length), array('indices').values];
  const isIndex = (index: number): boolean => Number.isInteger(index) && index >= 0 && index < size;
  if (!places.every((indices) => indices.length === entries.length && indices.every(isIndex)))
    throw new InputError('its indices do not fit its shape and its data');
  const [rows, columns] = format === 'csc' ? places.reverse() : places;
  const values = new Float64Array(size * size);
  for (let k = 0; k < entries.length; k++) values[rows[k] * size + columns[k]] += entries[k];
  return { size, values };
}

/** A series has thousands of files, so text that is nothing but a square of numbers is spared the general reader. */
function plainSquare(text: string): SquareMatrix | undefined {
  // Without a line end it may be cut inside its last number, which the general reader looks for.
  if (/[^\d\s.eE+-]/.test(text) || /\S/.test(text.slice(-1))) return undefined;
  const lines = text.trim().split('\n');
  const size = lines.length;
  if (size * size > text.length) return undefined;
  const values = new Float64Array(size * size);
  for (const [row, line] of lines.entries()) {
    const cells = line.match(/\S+/g);
    if (cells?.length !== size) return undefined;
    for (let column = 0; column < size; column++) values[row * size + column] = Number(cells[column]);
  }
  return values.every(Number.isFinite) ? { size, values } : undefined;
}

/** Its first row tells how many numbers it may have. */
function checkLargeText(path: string): void {
  const [row = ''] = /^[ \t]*[-+]?\.?\d[\d \t.,;eEdD+-]*$/m.exec(readHead(path, LARGE_FILE)) ?? [];
  const size = row.match(/[^\s,;]+/g)?.length ?? MOST_ROWS;
  if (size > MOST_ROWS) throw new InputError(`${path}: it has over ${MOST_ROWS} columns, which is the limit`);
  // One row more leaves room for a title.
  checkCounts(path, `numbers for a square matrix of ${size} columns`, size * (size + 1));
}

export function readMatrix(path: string): SquareMatrix {
  if (/\.npz$/i.test(path)) {
    const arrays = readNpz(path);
    return located(path, () => fromSparse(arrays));
  }
  if (/\.npy$/i.test(path)) {
    const array = readNpy(path);
    return located(path, () => ({ size: checkedSize(array.shape), values: realValues(array) }));
  }
  if ((sizeOfFile(path) ?? 0) > LARGE_FILE) checkLargeText(path);
  const plain = plainSquare(readText(path));
  if (plain) return plain;
  const { rows, notes } = readTable(path, {}, 'a square matrix as text, or a file that ends in .npz or .npy');
  const size = located(path, () => checkedSize([rows.length, rows[0].length]));
  return { size, values: Float64Array.from(rows.flat()), notes };
}
