// The ways in which a retrieval can mislead.
import { addGeometry } from '../../models/diffraction/coefficients.js';
import { molecularFrame } from '../../models/diffraction/geometry.js';
import { whiten, type Likelihood } from '../../models/diffraction/likelihood.js';
import { rotated, type Vector } from '../../models/diffraction/vectors.js';
import { sum, variance } from '../../numerics/numbers.js';
import { meanGeometry, RIVAL_CHI_SQUARE, type Basin } from './fit/basins.js';
import type { Fit } from './fit/best-fit.js';
import { quadratureErrors } from './fit/quadrature-order.js';
import { unitOf } from './molecule/coordinates.js';
import { orderedPair, type Parameter, type Prior } from './molecule/prior.js';

type Samples = readonly (readonly number[])[];

/** A normal density that is cut two standard deviations out has 2% of its samples within a quarter of one. */
const [NEAR_BOUND, PILED_UP_FRACTION] = [0.25, 0.03];
/** In units of the data's errors. */
const QUADRATURE_LIMIT = 0.2;
/** Moments of inertia that are nearer than this share trade places at the slightest distortion. */
const NEARLY_EQUAL = 0.02;

function formatValue({ kind }: Parameter, value: number): string {
  return `${Number(value.toFixed(4))} ${unitOf(kind)}`;
}

export function rivalsOf([best, ...others]: readonly Basin[]): Basin[] {
  return others.filter(({ chiSquare }) => chiSquare < best.chiSquare + RIVAL_CHI_SQUARE);
}

export function fitWarnings(
  { basins, scale, prior: { parameters } }: Fit,
  degreesOfFreedom: number,
): string[] {
  const [{ chiSquare }] = basins;
  // Wilson and Hilferty: the cube root of χ²/ν is nearly normal.
  const spread = 2 / (9 * degreesOfFreedom);
  const excess = (Math.cbrt(chiSquare / degreesOfFreedom) - 1 + spread) / Math.sqrt(spread);
  const rivals = rivalsOf(basins).map(
    ({ theta, chiSquare: other }) =>
      `another geometry fits about as well (χ² is ${Math.max(0, other - chiSquare).toFixed(1)} more): ` +
      parameters.map((one, n) => `${one.name} = ${formatValue(one, theta[n])}`).join(', ') +
      '. The walkers start about the best one, and may never visit it. Choose between them with bounds.',
  );
  return [
    excess > 4 &&
      `the fit is poor: χ² is ${Math.round(chiSquare)} for ${degreesOfFreedom} degrees of freedom, so the resolution is too ` +
        'hopeful. Check the errors, the scale, dividedByBackground, the normalisation and the density, or search with more starts.',
    scale.value < 0 && 'the best scale is negative. The data may have the opposite sign convention.',
    ...rivals,
  ].filter((warning) => warning !== false);
}

function pilesUpAtBound(gaps: readonly number[]): boolean {
  const sd = Math.sqrt(variance(gaps));
  return gaps.filter((gap) => gap < NEAR_BOUND * sd).length > PILED_UP_FRACTION * gaps.length;
}

function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
}

export function boundWarnings(prior: Prior, samples: Samples): string[] {
  const warnings = prior.parameters.flatMap((parameter, n) => {
    const { name, lower, upper } = parameter;
    const values = samples.map((theta) => theta[n]);
    const [low, high] = [
      pilesUpAtBound(values.map((value) => value - lower)),
      pilesUpAtBound(values.map((value) => upper - value)),
    ];
    if (low && high)
      return `samples of ${name} pile up at both of its bounds: the prior, not the data, sets its spread.`;
    if (!low && !high) return [];
    const limit = formatValue(parameter, quantile(values, low ? 0.95 : 0.05));
    return (
      `samples of ${name} pile up at its ${low ? 'lower' : 'upper'} bound, ${formatValue(parameter, low ? lower : upper)}, ` +
      `so its mean and resolution depend on that bound. 95% of them are ${low ? 'below' : 'above'} ${limit}.`
    );
  });
  const { longer, shorter } = orderedPair(prior);
  if (prior.ordered && pilesUpAtBound(samples.map((theta) => theta[longer] - theta[shorter])))
    warnings.push(
      'samples pile up at the bound d1 = d2. The data do not tell the bonds apart, and d1 is merely the longer one. ' +
        'For a symmetric molecule, set molecule.symmetric.',
    );
  return warnings;
}

/** Checks the rule where it is worst: at the sample that is among the widest 1% in each width. */
export function quadratureWarnings(
  { model, whitening }: Likelihood,
  { parameters }: Prior,
  samples: Samples,
): string[] {
  const wide = [...parameters.keys()]
    .filter((n) => parameters[n].isWidth)
    .map((n) => samples.toSorted((a, b) => b[n] - a[n])[Math.floor(samples.length / 100)]);
  const error = Math.max(0, ...wide.map((theta) => sum(quadratureErrors(model, whitening, theta))));
  if (error <= QUADRATURE_LIMIT) return [];
  return [
    `the quadrature is too coarse for the widest samples: two more nodes move the model by ${error.toPrecision(2)} ` +
      `standard errors. Set density.order above ${Math.max(...model.orders)}, or bound the widths.`,
  ];
}

/** Where two moments of inertia are equal their axes are arbitrary, and so is any row that turns with them. */
export function frameWarnings({ model, whitening }: Likelihood, theta: readonly number[]): string[] {
  const { structure, q, rows } = model;
  const { positions, moments } = molecularFrame(meanGeometry(structure, theta), structure.masses);
  const seen = (axis: Vector, angle: number): Float64Array => {
    const sums = new Float64Array(q.length * rows.length);
    addGeometry(
      model,
      positions.map((r) => rotated(r, [0, 0, 0], axis, angle)),
      1,
      sums,
    );
    return whiten(whitening, sums);
  };
  const pairs: [string, Vector][] = [
    ['a and b', [0, 1, 0]],
    ['b and c', [0, 0, 1]],
  ];
  return pairs.flatMap(([names, axis], n) => {
    // A planar molecule's axis c is its normal, however near to linear it is.
    const isFlat = n === 1 && moments[0] + moments[1] - moments[2] < 1e-6 * moments[2];
    if (isFlat || moments[n + 1] - moments[n] > NEARLY_EQUAL * moments[n + 1]) return [];
    const [here, turned] = [seen(axis, 0), seen(axis, 0.7)];
    if (here.reduce((sum, value, i) => sum + (value - turned[i]) ** 2, 0) < 1) return [];
    return `the moments of inertia about ${names} are nearly equal, so those axes are ill defined, and the chosen rows depend on them.`;
  });
}
