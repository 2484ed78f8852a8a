// Axis distribution moments, A_LK(t) = (2L + 1)/(8π²) ⟨D^L_0K⟩, as a probe of finite duration sees them.
import { InputError } from '../../../errors.js';
import type { AxisMoments } from '../../../formats/axis-moments.js';
import { times } from '../../../numerics/numbers.js';
import { describeRow, harmonicOf } from './measurement.js';
import { cubicSpline } from '../../../expression/spline.js';

export interface Alignment {
  moments: AxisMoments;
  /** The probe's full width at half maximum, in ps. */
  probeDuration: number;
}

export const ISOTROPIC_MOMENT = 1 / (8 * Math.PI ** 2);

const FWHM_PER_SD = Math.sqrt(8 * Math.LN2);

/** A Gaussian cut at four standard deviations, in steps of a twentieth. */
const PULSE = times(161, (n) => n / 20 - 4).map((offset) => ({
  offset,
  weight: Math.exp((-offset * offset) / 2),
}));

function checkNormalisation({ lmk, values }: AxisMoments): void {
  const isotropic = values[lmk.findIndex(([l]) => l === 0)]?.find(
    (value) => Math.abs(value / ISOTROPIC_MOMENT - 1) > 0.01,
  );
  if (isotropic !== undefined)
    throw new InputError(
      `the moment (0, 0, 0) is ${isotropic}, and must be 1/(8π²): the moments are normalised otherwise`,
    );
  lmk.forEach((row, n) => {
    // A margin for rounding. |D| is at most 1.
    if (values[n].some((value) => Math.abs(value) > 1.01 * (2 * row[0] + 1) * ISOTROPIC_MOMENT))
      throw new InputError(
        `the moment ${describeRow(row)} exceeds (2L + 1)/(8π²): the moments are normalised otherwise`,
      );
  });
}

/** The moments that vary and have 0 < L ≤ `highest`, at `times`. Beyond its ends the file is taken to be mirrored. */
export function momentsAt(
  { moments, probeDuration }: Alignment,
  times: readonly number[],
  highest = Infinity,
): AxisMoments {
  const [first, last] = [moments.times[0], moments.times[moments.times.length - 1]];
  const outside = times.find((time) => time < first - 1e-9 || time > last + 1e-9);
  if (outside !== undefined)
    throw new InputError(`the moments go from ${first} to ${last} ps, and do not cover ${outside} ps`);
  const sd = probeDuration / FWHM_PER_SD;
  if (4 * sd > last - first)
    throw new InputError(
      `the probe lasts ${probeDuration} ps, which is too long for moments that span ${last - first} ps`,
    );
  checkNormalisation(moments);
  const rows = [...moments.lmk.keys()].filter((n) => {
    const [l] = moments.lmk[n];
    return (
      l > 0 &&
      l <= highest &&
      moments.values[n].some((value) => Math.abs(value - moments.values[n][0]) > 1e-12)
    );
  });
  rows.forEach((n) => harmonicOf(moments.lmk[n]));
  const total = PULSE.reduce((sum, { weight }) => sum + weight, 0);
  const mirrored = (time: number): number => last - Math.abs(last - first - Math.abs(time - first));
  const values = rows.map((n) => {
    const moment = cubicSpline(moments.times, moments.values[n]);
    return times.map(
      (time) =>
        PULSE.reduce((sum, { offset, weight }) => sum + weight * moment(mirrored(time + sd * offset)), 0) /
        total,
    );
  });
  return { lmk: rows.map((n) => moments.lmk[n]), times: [...times], values };
}
