// Coefficients for a known density of geometries, with the errors that an experiment would have.
import { InputError } from '../../../errors.js';
import type { Coefficients, Lmk } from '../../../formats/coefficients.js';
import { coefficientFunction } from '../../../models/diffraction/coefficients.js';
import type { Structure } from '../../../models/diffraction/geometry.js';
import { mean } from '../../../numerics/numbers.js';
import { chooseOrders, uniformOrders } from '../fit/quadrature-order.js';
import { choleskyFactor, diagonalMatrix } from '../matrices.js';
import type { RandomSequence } from '../random.js';
import { momentsAt, type Alignment } from './alignment.js';
import type { Scattering } from './amplitudes.js';
import { fitAnisotropy } from './anisotropy.js';
import { countedRings } from './counting.js';
import { describeRow, harmonicOf, selectData } from './measurement.js';

export type ErrorModel =
  | { name: 'constant'; sigma: number }
  | { name: 'background'; signalToNoise: number }
  | { name: 'counting'; signalToNoise: number; range: number[]; alignment: Alignment; times: number[] };

export interface Experiment {
  structure: Structure;
  theta: number[];
  scattering: Scattering;
  q: number[];
  lmk: readonly Lmk[];
  errors: ErrorModel;
}

/** The quadrature's error over all the coefficients, which are of order 10: what is sought, and what will do. */
const [ACCURACY, TOLERABLE] = [1e-7, 0.01];

/** [q][row] */
function exactValues({ structure, theta, scattering, q }: Experiment, lmk: readonly Lmk[]): number[][] {
  const { amplitudes, elementOf } = scattering;
  const model = {
    structure,
    orders: uniformOrders(structure, 2),
    rows: lmk.map(harmonicOf),
    q,
    amplitudes,
    elementOf,
  };
  const { orders, error } = chooseOrders(
    model,
    q.map(() => lmk.map(() => [1])),
    theta,
    ACCURACY,
  );
  if (error > TOLERABLE)
    throw new InputError(
      `the truth's widths are too many or too large: the quadrature errs by ${error.toPrecision(1)}`,
    );
  const flat = coefficientFunction({ ...model, orders })(theta);
  return q.map((_, ring) => [...flat.subarray(ring * lmk.length, (ring + 1) * lmk.length)]);
}

/** A noise that is the same at every q before the division by the atomic background. */
function backgroundSigmas(experiment: Experiment, signalToNoise: number): number[] {
  const { background } = experiment.scattering;
  const sizes = exactValues(experiment, [[2, 0, 0]]).map(
    ([value], ring) => Math.abs(value) * background[ring],
  );
  const noise = mean(sizes) / signalToNoise;
  return background.map((intensity) => noise / intensity);
}

/** Without noise. */
export function simulateCoefficients(experiment: Experiment): {
  coefficients: Coefficients;
  warnings: string[];
} {
  const { q, lmk, errors, scattering } = experiment;
  if (errors.name !== 'counting') {
    const sigmas =
      errors.name === 'constant'
        ? q.map(() => errors.sigma)
        : backgroundSigmas(experiment, errors.signalToNoise);
    const covariance = sigmas.map((sigma) => diagonalMatrix(lmk.map(() => sigma * sigma)));
    return { coefficients: { lmk, q, values: exactValues(experiment, lmk), covariance }, warnings: [] };
  }
  const moments = momentsAt(errors.alignment, errors.times, Math.max(...lmk.map(([l]) => l)));
  const absent = lmk.map(describeRow).find((row) => !moments.lmk.map(describeRow).includes(row));
  if (absent)
    throw new InputError(
      `row ${absent} cannot be measured, since the alignment has no such moment that varies`,
    );
  const exact = exactValues(experiment, [[0, 0, 0], ...moments.lmk]);
  const rings = countedRings(
    { moments, q, background: scattering.background, exact },
    errors.signalToNoise,
    errors.range,
  );
  const { coefficients, warnings } = fitAnisotropy(q, rings, moments, lmk);
  return { coefficients: selectData(coefficients, lmk), warnings };
}

export function withNoise(data: Coefficients, random: RandomSequence): Coefficients {
  const values = data.values.map((exact, ring) => {
    const factor = choleskyFactor(data.covariance[ring]);
    if (!factor)
      throw new InputError(`the errors at q = ${data.q[ring]} Å⁻¹ are too strongly correlated to simulate`);
    const normals = exact.map(() => random.normal());
    return exact.map((value, row) =>
      normals.reduce((sum, normal, k) => sum + factor.get(row, k) * normal, value),
    );
  });
  return { ...data, values };
}
