// The retrieved distribution of geometries: the density of each sample, averaged over the posterior.
import { molecularFrame, positionsAt, type Structure } from '../../../models/diffraction/geometry.js';
import { comparisonFunction } from '../../../models/diffraction/likelihood.js';
import type { Vector } from '../../../models/diffraction/vectors.js';
import { times, zeros } from '../../../numerics/numbers.js';
import type { Fit } from '../fit/best-fit.js';
import type { Coordinate, Molecule } from '../molecule/coordinates.js';
import type { RandomSequence } from '../random.js';

export interface CoordinateDistribution extends Coordinate {
  /** The middles of equal bins, and the probability density in each. */
  value: number[];
  density: number[];
}

export interface RetrievedGeometry {
  atoms: string[];
  /** In daltons. */
  masses: number[];
  /** [atom][x, y, z] at the mode, in the molecular frame. */
  positions: Vector[];
  /** Such positions, drawn from the distribution. */
  draws: Vector[][];
  coordinates: CoordinateDistribution[];
}

type Samples = readonly (readonly number[])[];

const [BINNED_DRAWS, BINS, KEPT_DRAWS, SCALE_SAMPLES] = [40_000, 48, 200, 400];

function histogramOf(values: readonly number[]): Pick<CoordinateDistribution, 'value' | 'density'> {
  const sorted = Float64Array.from(values).sort();
  const cut = Math.floor(sorted.length / 2000);
  const from = sorted[cut];
  const width = (sorted[sorted.length - 1 - cut] - from) / BINS;
  const density = zeros(BINS);
  for (const value of values) {
    const bin = Math.floor((value - from) / width);
    if (bin >= 0 && bin < BINS) density[bin] += 1 / (width * values.length);
  }
  return { value: density.map((_, bin) => from + (bin + 0.5) * width), density };
}

/** The signs of the principal axes are arbitrary. These lay `positions` over `model`. */
function alignAxisSigns(positions: readonly Vector[], model: readonly Vector[]): Vector[] {
  const [x, y, z] = [0, 1, 2].map(
    (axis) => Math.sign(positions.reduce((sum, r, i) => sum + r[axis] * model[i][axis], 0)) || 1,
  );
  return positions.map((r) => [x * r[0], y * r[1], z * r[2]]);
}

/** About `count` of the samples, evenly spread. */
function evenSubset<T>(samples: readonly T[], count: number): T[] {
  return samples.filter((_, n) => n % Math.ceil(samples.length / count) === 0);
}

export function retrievedGeometry(
  { atoms, masses, coordinates }: Molecule,
  structure: Structure,
  { mode, samples }: { mode: readonly number[]; samples: Samples },
  random: RandomSequence,
): RetrievedGeometry {
  const { motions } = structure;
  const inFrame = (values: number[]): Vector[] =>
    molecularFrame(positionsAt(structure, values), masses).positions;
  const positions = inFrame(motions.map(({ mean }) => mode[mean]));
  const drawn = times(BINNED_DRAWS, (n) => samples[n % samples.length]).map((theta) =>
    motions.map(
      ({ mean, width }) => theta[mean] + (width === undefined ? 0 : theta[width] * random.normal()),
    ),
  );
  return {
    atoms: atoms.map(({ symbol }) => symbol),
    masses,
    positions,
    draws: evenSubset(drawn, KEPT_DRAWS).map((values) => alignAxisSigns(inFrame(values), positions)),
    coordinates: coordinates.map((coordinate) => {
      const motion = motions.findIndex(
        ({ atoms: defining }) => String(defining) === String(coordinate.copies[0].atoms),
      );
      return { ...coordinate, ...histogramOf(drawn.map((values) => values[motion])) };
    }),
  };
}

/** The scale with its whole error: a marginalised one also varies with the geometry. */
export function scaleEstimate({ likelihood, scale }: Fit, samples: Samples): Fit['scale'] {
  if (!likelihood.marginalised) return scale;
  const compare = comparisonFunction(likelihood);
  const scales = evenSubset(samples, SCALE_SAMPLES).map((theta) => scale.value * compare(theta).scale);
  const variance = scales.reduce((sum, one) => sum + (one - scale.value) ** 2, 0) / scales.length;
  return { value: scale.value, sd: Math.sqrt(scale.sd ** 2 + variance) };
}
