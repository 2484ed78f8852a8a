// From patterns to coefficients, by two weighted linear fits:
//   I(q, ϑ, t) = Σ_L b_L(q, t) P_L(cos ϑ)   and   b_L(q, t) = constant + 2 Σ_K g_K A_LK(t) C_L0K(q).
import { InputError } from '../../../errors.js';
import type { AxisMoments } from '../../../formats/axis-moments.js';
import type { Coefficients, Lmk } from '../../../formats/coefficients.js';
import { legendre } from '../../../models/diffraction/harmonics.js';
import { dot, mean, times, zeros } from '../../../numerics/numbers.js';
import { diagonalMatrix, invertPositiveDefinite, submatrix } from '../matrices.js';
import { describeRow } from './measurement.js';

/** The b_L of one ring at one time. */
export interface Anisotropy {
  orders: number[];
  values: number[];
  covariance: number[][];
}

export interface Pixel {
  /** Between q and the polarisation. */
  angle: number;
  intensity: number;
  variance: number;
}

/** The moments count as collinear once they raise a row's error by this factor. */
const MOST_INFLATION = 10;

/** The normal equations of a linear fit, to which observations are added. */
class LinearFit {
  readonly precision: number[][];
  private readonly right: number[];

  constructor(unknowns: number) {
    this.right = zeros(unknowns);
    this.precision = diagonalMatrix(this.right);
  }

  /** The term of two design rows and their weight. An independent observation has the same row twice. */
  add(row: readonly number[], weight: number, other: readonly number[], otherValue: number): void {
    for (let i = 0; i < row.length; i++) {
      this.right[i] += row[i] * weight * otherValue;
      for (let j = 0; j < row.length; j++) this.precision[i][j] += row[i] * weight * other[j];
    }
  }

  solve(): Omit<Anisotropy, 'orders'> | undefined {
    const covariance = invertPositiveDefinite(this.precision);
    return covariance && { values: covariance.map((row) => dot(row, this.right)), covariance };
  }
}

/** The even orders from 0 to `highest`, unless the ring has too few angles to tell them apart. */
export function fitRing(pixels: readonly Pixel[], highest: number): Anisotropy | undefined {
  const orders = times(highest / 2 + 1, (n) => 2 * n);
  const fit = new LinearFit(orders.length);
  for (const { angle, intensity, variance } of pixels) {
    const cosine = Math.cos(angle);
    const row = orders.map((l) => legendre(l, 0, cosine));
    fit.add(row, 1 / variance, row, intensity);
  }
  const solution = fit.solve();
  return solution && { orders, ...solution };
}

/** ∂b_L/∂C_L0K. A row with K > 0 stands for ±K. */
export function sensitivity([, , k]: Lmk, moment: number): number {
  return (k === 0 ? 2 : 4) * moment;
}

/** One ring's coefficients, with NaN where they cannot be had, and how far collinear moments raise each error. */
function fitTimeSeries(
  series: readonly (Anisotropy | undefined)[],
  { lmk, values: moments }: AxisMoments,
): { values: number[]; covariance: number[][]; inflation: number[] } {
  const seen = new Set(series.flatMap((one) => one?.orders ?? []));
  const rows = [...lmk.keys()].filter((n) => seen.has(lmk[n][0]));
  const orders = [...new Set(rows.map((n) => lmk[n][0]))];
  // The constant of each order takes up whatever does not follow the alignment, as subtracting time means does.
  const fit = new LinearFit(rows.length + orders.length);
  const means = moments.map(mean);
  series.forEach((one, time) => {
    const used = one ? [...one.orders.keys()].filter((n) => orders.includes(one.orders[n])) : [];
    if (!one || used.length === 0) return;
    const design = used.map((n) => [
      ...rows.map((row) =>
        lmk[row][0] === one.orders[n] ? sensitivity(lmk[row], moments[row][time] - means[row]) : 0,
      ),
      ...orders.map((l) => Number(l === one.orders[n])),
    ]);
    invertPositiveDefinite(submatrix(one.covariance, used))?.forEach((weights, i) =>
      weights.forEach((weight, j) => fit.add(design[i], weight, design[j], one.values[used[j]])),
    );
  });
  const solution = rows.length > 0 ? fit.solve() : undefined;
  const places = lmk.map((_, row) => rows.indexOf(row));
  const covariance = places.map((i) => places.map((j) => solution?.covariance[i]?.[j] ?? NaN));
  return {
    values: places.map((i) => solution?.values[i] ?? NaN),
    covariance,
    inflation: places.map((i, row) => Math.sqrt(covariance[row][row] * fit.precision[i]?.[i]) || 1),
  };
}

/**
 * `series` is [q][time], at the times of `moments`. Every row of the moments is fitted, since each adds to its b_L,
 * but only those among `wanted` are warned of.
 */
export function fitAnisotropy(
  q: number[],
  series: readonly (Anisotropy | undefined)[][],
  moments: AxisMoments,
  wanted: readonly Lmk[] = moments.lmk,
): { coefficients: Coefficients; warnings: string[] } {
  const rings = series.map((ofRing) => fitTimeSeries(ofRing, moments));
  const lost = rings.filter(({ values }) => values.every(Number.isNaN)).length;
  if (lost === q.length)
    throw new InputError(
      `the coefficients cannot be told apart at any q. Over these ${moments.times.length} times the moments are ` +
        'constant or collinear, or the rings have too few angles',
    );
  const collinear = moments.lmk.flatMap((lmk, row) => {
    const factor = Math.max(...rings.map(({ inflation }) => inflation[row]));
    const isWanted = wanted.map(describeRow).includes(describeRow(lmk));
    return isWanted && factor > MOST_INFLATION ? [`${describeRow(lmk)} by ${Math.round(factor)}`] : [];
  });
  const warnings = [
    collinear.length > 0 &&
      `the moments are nearly collinear over these times, which multiplies the error of row ${collinear.join(', ')}. ` +
        'Small faults in the moments are magnified as much.',
    lost > 0 &&
      `${lost} of ${q.length} values of q have too few times or angles for a fit, and are left out.`,
  ].filter((warning) => warning !== false);
  const [values, covariance] = [rings.map((ring) => ring.values), rings.map((ring) => ring.covariance)];
  return { coefficients: { lmk: moments.lmk, q, values, covariance }, warnings };
}
