// No file says whether its imaginary part is −d or +d, nor what Δt was. Overlaps tell both: d = (S − Sᵀ) / 2Δt.
import { InputError } from '../../../errors.js';
import type { Series } from './series.js';
import { denseOf, upperPart, type Sparse } from './sparse.js';

export type Sign = 1 | -1;

/** Correlations between the files' couplings and the overlaps': enough to tell a sign, and enough to tell a scale. */
const RELATED = 0.5;
const PROPORTIONAL = 0.99;

const SCALE_TOLERANCE = 0.02;

/** Im H = −d */
function fromOverlap(overlap: Sparse, states: number, timestep: number): Sparse {
  return upperPart(denseOf(overlap, states), states, -1, -0.5 / timestep);
}

/** Of the files' imaginary parts against −d. Both are NaN without overlaps or without couplings. */
function compareWithOverlaps(series: Series, timestep: number): { correlation: number; scale: number } {
  let [cross, files, overlaps] = [0, 0, 0];
  for (const { energies, imaginary, overlap } of series) {
    if (!overlap) continue;
    const expected = fromOverlap(overlap, energies.length, timestep);
    const given = denseOf(imaginary, energies.length);
    expected.values.forEach((value, k) => {
      cross += value * given[expected.rows[k] * energies.length + expected.columns[k]];
      overlaps += value ** 2;
    });
    for (const value of imaginary.values) files += value ** 2;
  }
  return { correlation: cross / Math.sqrt(files * overlaps), scale: Math.abs(cross) / overlaps };
}

/** Makes `imaginary` Im H in every step. Returns the sign for which H = re + sign · i · im. */
export function fixCouplingSign(
  series: Series,
  timestep: number,
  stated: Sign | undefined,
): { sign: Sign; warnings: string[] } {
  const [{ files, overlap }] = series;
  const formatSign = /\.npz$/i.test(files.real) ? -1 : 1;
  if (!files.imaginary) {
    if (!overlap && series.every(({ real }) => real.values.length === 0))
      throw new InputError(
        `hopping needs couplings, but ${files.real} has no imaginary part or overlap beside it`,
      );
    for (const step of series)
      if (step.overlap) step.imaginary = fromOverlap(step.overlap, step.energies.length, timestep);
    const warnings = overlap
      ? []
      : [`${files.real} has no imaginary part beside it, so H is taken to be real.`];
    return { sign: stated ?? formatSign, warnings };
  }
  const { correlation, scale } = compareWithOverlaps(series, timestep);
  const found = Math.abs(correlation) > RELATED ? (Math.sign(correlation) as Sign) : undefined;
  const sign = stated ?? found ?? formatSign;
  const place = `${files.imaginary} and the files after it`;
  const holds = `by the overlaps, ${place} hold ${found === 1 ? '−d' : '+d'}`;
  if (found && found !== sign)
    throw new InputError(`imaginarySign is ${sign}, but ${holds}, which needs ${found}`);
  const warnings = [];
  if (!stated && sign !== formatSign)
    warnings.push(`${holds}, which is unusual for their format. They are read with imaginarySign: ${sign}.`);
  if (Math.abs(correlation) <= RELATED)
    warnings.push(
      `${place} do not follow the overlaps (correlation ${correlation.toFixed(2)}), so their sign could not be checked.`,
    );
  if (Math.abs(correlation) > PROPORTIONAL && Math.abs(scale - 1) > SCALE_TOLERANCE)
    warnings.push(
      `${place} fit the overlaps for a timestep of ${(timestep / scale).toPrecision(4)} a.u., not ${timestep.toPrecision(4)}. ` +
        'Check timestep and energyUnit.',
    );
  if (sign < 0)
    for (const { imaginary } of series) imaginary.values.forEach((value, k, all) => (all[k] = -value));
  return { sign, warnings };
}
