// Reads and checks one data set: a series of vibronic Hamiltonians H = E − i d, with time overlaps if it has them.
import { matrixOf } from '../../../numerics/matrix.js';
import { InputError } from '../../../errors.js';
import { digestOf } from '../../../formats/digest.js';
import type { StepFiles } from '../../../formats/libra.js';
import { readMatrix } from '../../../formats/matrix.js';
import { largestMagnitude } from '../../../numerics/numbers.js';
import { EMPTY, sparseOf, upperPart, type Hamiltonian, type Sparse } from './sparse.js';

export interface Step extends Hamiltonian {
  /** ⟨i(t)|j(t + Δt)⟩ */
  overlap?: Sparse;
  files: StepFiles;
}

export type Series = Step[];

/** What printing may have cost an element: a share of the largest coupling, and some hartree. */
const ROUNDING = { relative: 1e-5, absolute: 1e-10 };

/** Reads files, holds them to the shape of the first, and picks the active space. */
export class MatrixReader {
  private first?: { path: string; size: number };

  constructor(private readonly activeSpace?: readonly number[]) {}

  get states(): number {
    return this.activeSpace?.length ?? this.first?.size ?? 0;
  }

  read(path: string): Float64Array {
    const { size, values } = readMatrix(path);
    const first = (this.first ??= { path, size });
    if (size !== first.size)
      throw new InputError(
        `${path} is ${size} × ${size}, but ${first.path} is ${first.size} × ${first.size}`,
      );
    const { activeSpace } = this;
    if (!activeSpace) return values;
    const beyond = activeSpace.find((state) => state >= size);
    if (beyond !== undefined)
      throw new InputError(`activeSpace has state ${beyond}, but ${path} has states 0 to ${size - 1}`);
    return matrixOf(activeSpace.length, (i, j) => values[activeSpace[i] * size + activeSpace[j]]);
  }

  /** A part of a Hermitian matrix: symmetric with `parity` 1, antisymmetric with −1. */
  readHermitianPart(path: string, parity: 1 | -1): { matrix: Float64Array; upper: Sparse } {
    const matrix = this.read(path);
    const n = this.states;
    const upper = upperPart(matrix, n, parity, 0.5);
    const tolerance = ROUNDING.relative * largestMagnitude(upper.values) + ROUNDING.absolute;
    for (let i = 0; i < n; i++) {
      for (let j = i; j < n; j++) {
        const [above, below] = [matrix[i * n + j], matrix[j * n + i]];
        if (Math.abs(above - parity * below) <= tolerance) continue;
        const [row, column] = [i, j].map((state) => this.activeSpace?.[state] ?? state);
        throw new InputError(
          `${path}: the Hamiltonian is not Hermitian. Its ${parity > 0 ? 'real part must be ' : 'imaginary part must be anti'}symmetric, ` +
            `but element (${row}, ${column}) is ${above}${i === j ? '' : ` and element (${column}, ${row}) is ${below}`}`,
        );
      }
    }
    return { matrix, upper };
  }
}

function readOverlap({ overlap, imaginaryOverlap }: StepFiles, reader: MatrixReader): Sparse | undefined {
  if (imaginaryOverlap && reader.read(imaginaryOverlap).some((value) => Math.abs(value) > ROUNDING.absolute))
    throw new InputError(`${imaginaryOverlap}: complex overlaps are not supported. Set overlaps: false`);
  return overlap ? sparseOf(reader.read(overlap), reader.states) : undefined;
}

/** The imaginary parts are as the files have them. Without `keepsCouplings` they are only checked. */
export function readSeries(
  steps: readonly StepFiles[],
  reader: MatrixReader,
  keepsCouplings: boolean,
): Series {
  return steps.map((files) => {
    const { matrix, upper: real } = reader.readHermitianPart(files.real, 1);
    const energies = Float64Array.from({ length: reader.states }, (_, i) => matrix[i * reader.states + i]);
    const imaginary = files.imaginary ? reader.readHermitianPart(files.imaginary, -1).upper : EMPTY;
    if (!keepsCouplings) return { files, energies, real: EMPTY, imaginary: EMPTY };
    if (files.overlap && real.values.some((value) => Math.abs(value) > ROUNDING.absolute))
      throw new InputError(
        `${files.real} is not diagonal, but local diabatisation needs adiabatic energies. Set overlaps: false`,
      );
    return { files, energies, real, imaginary, overlap: readOverlap(files, reader) };
  });
}

/** Of the numbers, so that a checkpoint can tell whether the files have changed. */
export function digestOfSeries(series: Series): string {
  const arrays = series.flatMap(({ energies, real, imaginary, overlap = EMPTY }) => [
    energies,
    ...[real, imaginary, overlap].flatMap(({ rows, columns, values }) => [rows, columns, values]),
  ]);
  return digestOf(arrays.map(({ buffer }) => new Uint8Array(buffer)));
}
