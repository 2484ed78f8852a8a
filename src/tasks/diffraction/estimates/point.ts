// A fit and its samples → the result's point, and the warnings about it.
import type { Coefficients } from '../../../formats/coefficients.js';
import { coefficientFunction } from '../../../models/diffraction/coefficients.js';
import type { SampledPoint } from '../../sample/result.js';
import type { Fit } from '../fit/best-fit.js';
import type { DiffractionPoint } from '../job.js';
import type { ResolvedDiffraction } from '../keys/resolve.js';
import { wrapDihedral } from '../molecule/prior.js';
import { randomSequence } from '../random.js';
import { boundWarnings, fitWarnings, frameWarnings, quadratureWarnings, rivalsOf } from '../warnings.js';
import { retrievedGeometry, scaleEstimate } from './distribution.js';

function dataAndModel(
  { lmk, q, values, covariance }: Coefficients,
  fit: Fit,
): DiffractionPoint['coefficients'] {
  const model = coefficientFunction(fit.likelihood.model)(fit.basins[0].theta);
  const byRow = (at: (ring: number, row: number) => number): number[][] =>
    lmk.map((_, row) => q.map((__, ring) => at(ring, row)));
  return {
    lmk,
    q,
    data: byRow((ring, row) => values[ring][row]),
    sigma: byRow((ring, row) =>
      Number.isNaN(values[ring][row]) ? NaN : Math.sqrt(covariance[ring][row][row]),
    ),
    model: byRow((ring, row) => fit.scale.value * model[ring * lmk.length + row]),
  };
}

export function summariseRetrieval(
  { molecule, retrieval, degreesOfFreedom, truth }: ResolvedDiffraction,
  fit: Fit,
  { posterior, chain, plots, samples }: SampledPoint & { samples: number[][] },
): { point: DiffractionPoint; warnings: string[] } {
  const { data, seed } = retrieval;
  const { likelihood, prior, basins } = fit;
  const { structure, orders } = likelihood.model;
  const [{ theta: mode, chiSquare, starts }] = basins;
  const namedOrders: Record<string, number> = {};
  structure.motions.forEach(({ mean, width }, n) => {
    if (width !== undefined) namedOrders[prior.parameters[mean].name] = orders[n];
  });
  const nearMode = (values: Record<string, number>): [string, number][] =>
    prior.parameters.map((one, n) => [one.name, wrapDihedral(one, values[one.name], mode[n])]);
  const point: DiffractionPoint = {
    at: {},
    posterior: { ...posterior, mode },
    fit: {
      chiSquare,
      degreesOfFreedom,
      logLikelihood: -chiSquare / 2,
      scale: scaleEstimate(fit, samples),
      orders: namedOrders,
      // A mode that an exchange of atoms led to owes that to one start.
      startsAtMode: Math.max(1, starts),
      rivals: rivalsOf(basins).map((rival) => ({ mode: rival.theta, chiSquare: rival.chiSquare })),
    },
    ...(truth && { truth: { ...truth, ...Object.fromEntries(nearMode(truth)) } }),
    chain,
    coefficients: dataAndModel(data, fit),
    geometry: retrievedGeometry(molecule, structure, { mode, samples }, randomSequence(seed, 'geometries')),
    plots,
  };
  const warnings = [
    ...fitWarnings(fit, degreesOfFreedom),
    ...frameWarnings(likelihood, mode),
    ...boundWarnings(prior, samples),
    ...quadratureWarnings(likelihood, prior, samples),
  ];
  return { point, warnings };
}
