// Data and a molecule → the best fit, and the likelihood that the walkers sample about it.
import { InputError } from '../../../errors.js';
import type { Coefficients } from '../../../formats/coefficients.js';
import type { ForwardModel } from '../../../models/diffraction/coefficients.js';
import { comparisonFunction, type Likelihood } from '../../../models/diffraction/likelihood.js';
import { dividedBy, observationsOf } from '../data/measurement.js';
import { centreDihedralBounds, wrapDihedralsIntoBounds, type Prior } from '../molecule/prior.js';
import { randomSequence } from '../random.js';
import type { Basin, Search } from './basins.js';
import { findModes, refineBasins } from './mode.js';

export type Scale = number | 'fitted' | 'marginalised';

export interface Retrieval {
  /** Divided by the atomic background, in BIGR's normalisation. */
  data: Coefficients;
  /** Its orders are yet to be chosen. */
  model: ForwardModel;
  prior: Prior;
  scale: Scale;
  /** Of the quadrature, unless it is to be chosen. */
  order?: number;
  starts: number;
  seed: number;
}

export interface Fit {
  /** Of the data divided by `scale.value`. */
  likelihood: Likelihood;
  /** The job's, with the turn of each free dihedral placed about the mode. */
  prior: Prior;
  /** Best first. */
  basins: Basin[];
  /** `sd` is for a geometry held at the mode, and 0 if the scale was given. */
  scale: { value: number; sd: number };
}

export function likelihoodOf(
  model: ForwardModel,
  data: Coefficients,
  scale: number,
  marginalised: boolean,
): Likelihood {
  return { model, ...observationsOf(dividedBy(data, () => scale)), marginalised };
}

/** The least-squares scale at `theta`. As in BIGR, one that will be frozen comes from row (2, 0, 0), if there is one. */
export function fittedScale(
  model: ForwardModel,
  data: Coefficients,
  theta: readonly number[],
  frozen: boolean,
): Fit['scale'] {
  const leading = data.lmk.findIndex(([l, , k]) => l === 2 && k === 0);
  const alone = frozen && data.values.some((values) => Number.isFinite(values[leading]));
  const values = data.values.map((ofRing) =>
    ofRing.map((value, row) => (alone && row !== leading ? NaN : value)),
  );
  const { scale, signal } = comparisonFunction(likelihoodOf(model, { ...data, values }, 1, true))(theta);
  if (!Number.isFinite(scale) || scale === 0)
    throw new InputError('the data or the model are 0 throughout, so no scale fits them');
  return { value: scale, sd: signal ** -0.5 };
}

export async function bestFit(retrieval: Retrieval, pause: Search['pause']): Promise<Fit> {
  const { data, scale: asked, order, starts, seed } = retrieval;
  const isGiven = typeof asked === 'number';
  const search = {
    likelihood: likelihoodOf(retrieval.model, data, isGiven ? asked : 1, !isGiven),
    prior: retrieval.prior,
    pause,
  };
  const { basins: found, orders } = await findModes(search, {
    starts,
    order,
    random: randomSequence(seed, 'starts'),
  });
  const prior = centreDihedralBounds(search.prior, found[0].theta);
  const turned = found.map((basin) => ({ ...basin, theta: wrapDihedralsIntoBounds(prior, basin.theta) }));
  const basins = prior === search.prior ? found : await refineBasins({ ...search, prior }, turned, orders);
  const model = { ...retrieval.model, orders };
  const scale = isGiven
    ? { value: asked, sd: 0 }
    : fittedScale(model, data, basins[0].theta, asked === 'fitted');
  const likelihood = likelihoodOf(model, data, scale.value, asked === 'marginalised');
  const refined =
    asked === 'fitted' ? await refineBasins({ likelihood, prior, pause }, basins, orders) : basins;
  return { likelihood, prior, basins: refined, scale };
}
