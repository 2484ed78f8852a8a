// Reads and checks one data set: a series of vibronic Hamiltonians H = E − i d, with time overlaps if it has them.
import { matrixOf } from '../../../numerics/matrix.js';
import { InputError } from '../../../errors.js';
import { digestOf } from '../../../formats/digest.js';
import type { StepFiles } from '../../../formats/libra.js';
import { readMatrix, type SquareMatrix } from '../../../formats/matrix.js';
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
    return this.activePart(path, readMatrix(path));
  }

  /** `path` names the matrix in errors. */
  activePart(path: string, { size, values }: SquareMatrix): Float64Array {
    const active = this.checkedActiveSpace(path, size);
    return active ? matrixOf(active.length, (i, j) => values[active[i] * size + active[j]]) : values;
  }

  /** Of a number for each state. */
  activeEntries(path: string, values: Float64Array): Float64Array {
    const active = this.checkedActiveSpace(path, values.length);
    return active ? Float64Array.from(active, (state) => values[state]) : values.slice();
  }

  private checkedActiveSpace(path: string, size: number): readonly number[] | undefined {
    const first = (this.first ??= { path, size });
    if (size !== first.size)
      throw new InputError(
        `${path} is ${size} × ${size}, but ${first.path} is ${first.size} × ${first.size}`,
      );
    const beyond = this.activeSpace?.find((state) => state >= size);
    if (beyond !== undefined)
      throw new InputError(`activeSpace has state ${beyond}, but ${path} has states 0 to ${size - 1}`);
    return this.activeSpace;
  }

  /** A part of a Hermitian matrix: symmetric with `parity` 1, antisymmetric with −1. */
  readHermitianPart(
    path: string,
    parity: 1 | -1,
    matrix = this.read(path),
  ): { matrix: Float64Array; upper: Sparse } {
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

export function scaleSeries(series: Series, factors: Record<keyof Hamiltonian, number>): void {
  const scale = (values: Float64Array, factor: number): void => {
    if (factor !== 1) for (let k = 0; k < values.length; k++) values[k] *= factor;
  };
  for (const { energies, real, imaginary } of series) {
    scale(energies, factors.energies);
    scale(real.values, factors.real);
    scale(imaginary.values, factors.imaginary);
  }
}

/** Whether its last file has only the energies at which the last overlap ends, so that no step can begin there. */
export function endsWithEnergies(series: Series): boolean {
  return series[0].overlap !== undefined && series[series.length - 1].overlap === undefined;
}

/** Of the numbers, so that a checkpoint can tell whether the files have changed. */
export function digestOfSeries(series: Series): string {
  const arrays = series.flatMap(({ energies, real, imaginary, overlap = EMPTY }) => [
    energies,
    ...[real, imaginary, overlap].flatMap(({ rows, columns, values }) => [rows, columns, values]),
  ]);
  return digestOf(arrays.map(({ buffer }) => new Uint8Array(buffer)));
}
