// Measured time-resolved diffraction → coefficients.
import { InputError } from '../../../errors.js';
import type { Coefficients, Lmk } from '../../../formats/coefficients.js';
import type { Patterns, Reading } from '../../../formats/patterns.js';
import { diagonalMatrix } from '../matrices.js';
import { momentsAt, type Alignment } from './alignment.js';
import { fitAnisotropy, fitRing, type Anisotropy } from './anisotropy.js';

function asGiven(readings: readonly Reading[]): Anisotropy {
  return {
    orders: readings.map(({ at }) => at),
    values: readings.map(({ value }) => value),
    covariance: diagonalMatrix(readings.map(({ variance }) => variance)),
  };
}

/** A row for each of the alignment's moments, but for those of an L that the patterns lack. */
export function coefficientsFrom(
  { by, q, times, readings }: Patterns,
  alignment: Alignment,
  wanted?: Lmk[],
): { coefficients: Coefficients; warnings: string[] } {
  const given = by === 'order' ? readings.flat(2).reduce((most, { at }) => Math.max(most, at), 0) : Infinity;
  const moments = momentsAt(alignment, times, given);
  if (moments.lmk.length === 0)
    throw new InputError('the alignment has no varying moment of an L above 0 that the patterns have');
  const highest = Math.max(...moments.lmk.map(([l]) => l));
  const anisotropyOf = (ring: Reading[]): Anisotropy | undefined =>
    by === 'order'
      ? asGiven(ring)
      : fitRing(
          ring.map(({ at, value, variance }) => ({ angle: at, intensity: value, variance })),
          highest,
        );
  return fitAnisotropy(
    q,
    readings.map((series) => series.map(anisotropyOf)),
    moments,
    wanted,
  );
}
