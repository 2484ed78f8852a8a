// The errors that counting statistics on a detector leave in the coefficients.
import { InputError } from '../../../errors.js';
import type { AxisMoments } from '../../../formats/axis-moments.js';
import type { Coefficients } from '../../../formats/coefficients.js';
import { legendre } from '../../../models/diffraction/harmonics.js';
import { mean } from '../../../numerics/numbers.js';
import { ISOTROPIC_MOMENT } from './alignment.js';
import { fitRing, sensitivity, type Anisotropy, type Pixel } from './anisotropy.js';

export interface Exposure {
  moments: AxisMoments;
  /** Evenly spaced, by one pixel. */
  q: number[];
  background: number[];
  /** [q]: C_000 and then the coefficient of each row of the moments. */
  exact: Coefficients['values'];
}

/** The square pixels within half a pixel of a radius. A quadrant stands for all four. */
function ringPixels(radius: number): { angle: number; count: number }[] {
  const pixels = [];
  for (let x = 0; x < radius + 0.5; x++) {
    const lowest = Math.ceil(Math.sqrt(Math.max(0, Math.max(0, radius - 0.5) ** 2 - x * x)));
    for (let y = lowest; Math.hypot(x, y) < radius + 0.5; y++)
      pixels.push({ angle: Math.atan2(y, x), count: (x > 0 ? 2 : 1) * (y > 0 ? 2 : 1) });
  }
  return pixels;
}

/** [time][pixel]: I/I_at on one ring, and its Poisson variance for a unit exposure. */
export function ringPattern({ moments, q, background, exact }: Exposure, ring: number): Pixel[][] {
  const [isotropic, ...coefficients] = exact[ring];
  const pixels = ringPixels(q[ring] / (q[1] - q[0]));
  const shapes = pixels.map(({ angle }) => moments.lmk.map(([l]) => legendre(l, 0, Math.cos(angle))));
  return moments.times.map((time, t) => {
    const terms = moments.lmk.map((lmk, row) => sensitivity(lmk, moments.values[row][t]) * coefficients[row]);
    return pixels.map(({ angle, count }, n) => {
      const intensity = terms.reduce(
        (sum, term, row) => sum + term * shapes[n][row],
        1 + 2 * ISOTROPIC_MOMENT * isotropic,
      );
      if (intensity > 0) return { angle, intensity, variance: intensity / background[ring] / count };
      throw new InputError(
        `at ${time} ps the moments give a negative intensity at q = ${q[ring].toPrecision(4)} Å⁻¹. The alignment needs rows of higher L`,
      );
    });
  });
}

/** [q][time]: the fitted rings, at the exposure for which the mean of |b₀|/σ(b₀) over `range` is `signalToNoise`. */
export function countedRings(
  exposure: Exposure,
  signalToNoise: number,
  [least, most]: readonly number[],
): (Anisotropy | undefined)[][] {
  const highest = Math.max(...exposure.moments.lmk.map(([l]) => l));
  const rings = exposure.q.map((_, ring) =>
    ringPattern(exposure, ring).map((pixels) => fitRing(pixels, highest)),
  );
  const ratios = rings
    .filter((_, ring) => exposure.q[ring] >= least && exposure.q[ring] < most)
    .flat()
    .flatMap((fit) => (fit ? [Math.abs(fit.values[0]) / Math.sqrt(fit.covariance[0][0])] : []));
  if (ratios.length === 0)
    throw new InputError(
      `no ring has q from ${least} to ${most} Å⁻¹, where the signal-to-noise ratio is to be set`,
    );
  const factor = (mean(ratios) / signalToNoise) ** 2;
  return rings.map((series) =>
    series.map(
      (fit) => fit && { ...fit, covariance: fit.covariance.map((row) => row.map((value) => value * factor)) },
    ),
  );
}
