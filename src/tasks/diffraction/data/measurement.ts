// Coefficients as they were read or simulated → the data of a likelihood.
import { inverse } from 'ml-matrix';
import { InputError } from '../../../errors.js';
import type { Coefficients, Lmk } from '../../../formats/coefficients.js';
import type { Harmonic } from '../../../models/diffraction/harmonics.js';
import type { Likelihood } from '../../../models/diffraction/likelihood.js';
import { times } from '../../../numerics/numbers.js';
import { choleskyFactor, diagonalMatrix, submatrix } from '../matrices.js';

/** As far as the f32 Bessel functions are tested. */
export const HIGHEST_L = 16;

export function describeRow(lmk: Lmk): string {
  return `(${lmk.join(', ')})`;
}

export function harmonicOf(lmk: Lmk): Harmonic {
  const [l, m, k] = lmk;
  const faults: [boolean, string][] = [
    [!lmk.every(Number.isInteger), 'L, M and K must be whole numbers'],
    [l % 2 !== 0, 'L is odd, and a diffraction pattern has even L only (Friedel’s law)'],
    [l < 0 || l > HIGHEST_L, `L must be from 0 to ${HIGHEST_L}`],
    [m !== 0, 'M must be 0, as it is for a linearly polarised pump'],
    [k % 2 !== 0, 'K is odd, and an aligned ensemble has even K only'],
    [k < 0 || k > l, 'K must be from 0 to L. A row with K > 0 stands for ±K'],
  ];
  const [, fault] = faults.find(([holds]) => holds) ?? [];
  if (fault) throw new InputError(`row ${describeRow(lmk)}: ${fault}`);
  return { l, k };
}

function placesOfRows(present: readonly Lmk[], wanted: readonly Lmk[]): number[] {
  const names = present.map(describeRow);
  return wanted.map((lmk) => {
    harmonicOf(lmk);
    if (names.includes(describeRow(lmk))) return names.indexOf(describeRow(lmk));
    throw new InputError(`there is no row ${describeRow(lmk)}. The rows are ${names.join(', ')}`);
  });
}

/** Keeps the chosen rows, and the values of q in the range that have any data. A missing value becomes NaN. */
export function selectData(all: Coefficients, lmk = all.lmk, [least, most] = [0, Infinity]): Coefficients {
  const rows = placesOfRows(all.lmk, lmk);
  const isPresent = (ring: number, row: number): boolean =>
    Number.isFinite(all.values[ring][row]) && Number.isFinite(all.covariance[ring][row][row]);
  // The margin keeps an end of the range that rounding, or a change of unit, has moved.
  const inRange = (q: number): boolean => q >= least * (1 - 1e-9) && q <= most * (1 + 1e-9);
  const measured = [...all.q.keys()].filter((ring) => rows.some((row) => isPresent(ring, row)));
  if (measured.length === 0) throw new InputError('every value of the chosen rows is missing');
  const rings = measured.filter((ring) => inRange(all.q[ring])).sort((a, b) => all.q[a] - all.q[b]);
  if (rings.length === 0) {
    const [from, to] = [Math.min, Math.max].map((end) =>
      end(...measured.map((ring) => all.q[ring])).toPrecision(4),
    );
    throw new InputError(
      `there are no data with q from ${least} to ${most} Å⁻¹. They go from ${from} to ${to} Å⁻¹`,
    );
  }
  for (const ring of rings) {
    const row = rows.find((one) => isPresent(ring, one) && all.covariance[ring][one][one] <= 0);
    if (row !== undefined)
      throw new InputError(
        `row ${describeRow(all.lmk[row])} has the variance ${all.covariance[ring][row][row]} at q = ${all.q[ring]} Å⁻¹. ` +
          'A variance must be positive: mark a missing value as NaN, or leave it out with qRange',
      );
  }
  return {
    lmk,
    q: rings.map((ring) => all.q[ring]),
    values: rings.map((ring) => rows.map((row) => (isPresent(ring, row) ? all.values[ring][row] : NaN))),
    covariance: rings.map((ring) => submatrix(all.covariance[ring], rows)),
  };
}

export function dividedBy(data: Coefficients, divisor: (ring: number, row: number) => number): Coefficients {
  return {
    ...data,
    values: data.values.map((values, ring) => values.map((value, row) => value / divisor(ring, row))),
    covariance: data.covariance.map((matrix, ring) =>
      matrix.map((line, i) => line.map((value, j) => value / divisor(ring, i) / divisor(ring, j))),
    ),
  };
}

/** M_LMK of the paper's Eq. 21, over C_LMK of its code. */
export function paperFactor([l]: Lmk): number {
  return 2 * Math.sqrt((4 * Math.PI) / (2 * l + 1));
}

export function uncorrelated(data: Coefficients): Coefficients {
  return {
    ...data,
    covariance: data.covariance.map((matrix) => diagonalMatrix(matrix.map((line, i) => line[i]))),
  };
}

function presentRows(values: readonly number[]): number[] {
  return [...values.keys()].filter((row) => !Number.isNaN(values[row]));
}

/** The largest correlation between the errors of two rows, in size. */
export function strongestCorrelation({ values, covariance }: Coefficients): number {
  let strongest = 0;
  values.forEach((ofRing, ring) => {
    const matrix = submatrix(covariance[ring], presentRows(ofRing));
    matrix.forEach((line, i) => {
      for (let j = 0; j < i; j++)
        strongest = Math.max(strongest, Math.abs(line[j]) / Math.sqrt(line[i] * matrix[j][j]) || 0);
    });
  });
  return strongest;
}

export function observationsOf(data: Coefficients): Pick<Likelihood, 'values' | 'whitening'> {
  const correlated = strongestCorrelation(data) > 0;
  const whitening = data.values.map((values, ring) => {
    const present = presentRows(values);
    if (!correlated || present.length === 0)
      return values.map((_, row) => [present.includes(row) ? data.covariance[ring][row][row] ** -0.5 : 0]);
    const factor = choleskyFactor(submatrix(data.covariance[ring], present));
    if (!factor) throw new InputError(`the covariance at q = ${data.q[ring]} Å⁻¹ is not positive definite`);
    const root = inverse(factor).to2DArray();
    const weight = (i: number, j: number): number => root[present.indexOf(i)]?.[present.indexOf(j)] ?? 0;
    return values.map((_, row) => times(row + 1, (before) => weight(row, before)));
  });
  return { values: data.values.map((values) => values.map((value) => value || 0)), whitening };
}
