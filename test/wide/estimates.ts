// What a path that was worked by hand adds to each observable.
import { sum, times, zeros } from '#src/numerics/numbers.js';
import {
  kineticEnergy,
  largest,
  mchStatesOf,
  potentialEnergy,
  scaleOf,
  sharesOf,
  shownState,
} from './by-hand.js';
import { componentsOf, dot, outer, populationsOf, scaled, timesI, unit } from './dense.js';

/** A density matrix as weighted vectors, and a multiple of the identity. */
function densityOf(path, estimator) {
  const { levels, active, psi, method, model } = path;
  const shown = shownState(path);
  if (estimator === 'Quantum') return { terms: [[1, shown]], shift: 0 };
  if (method.name !== 'fssh' && method.name !== 'classical')
    return { terms: [[scaleOf(path), shown]], shift: (1 - scaleOf(path)) / model.states };
  const terms = [[1, unit(levels[active].project(psi))]];
  if (estimator === 'Wigner' && method.name === 'fssh')
    terms.push([1, shown], ...levels.map(({ project }) => [-1, project(shown)]));
  return { terms, shift: 0 };
}

function populations(path, basis, estimator) {
  const { terms, shift } = densityOf(path, estimator ?? (basis === 'diabatic' ? 'Wigner' : 'Transformed'));
  const mch = basis === 'diabatic' ? undefined : mchStatesOf(path);
  const each = terms.map(([weight, v]) =>
    scaled(
      weight,
      mch?.map(({ vector }) => dot(vector, v) ** 2 + dot(timesI(vector), v) ** 2) ?? populationsOf(v),
    ),
  );
  const shares = times(path.model.states, (i) => shift + sum(each.map((one) => one[i])));
  const groups = mch?.map(({ block, spinFree }) => (basis === 'mch' ? spinFree : block)) ?? [
    ...shares.keys(),
  ];
  const totals = zeros(groups.at(-1) + 1);
  shares.forEach(
    (share, i) => (totals[groups[i]] += estimator === 'Classical' ? Number(i === largest(shares)) : share),
  );
  return totals;
}

/** A Kramers pair's two ranks share alike. */
export const byRank = ({ model: { width } }, shares) =>
  shares.flatMap((share) => times(width, () => share / width));

const OTHERS = {
  amplitudePopulation: (path) => byRank(path, sharesOf(path, shownState(path))),
  adiabaticPopulation(path) {
    const { terms, shift } = densityOf(path);
    return byRank(path, scaled(terms[0][0], sharesOf(path, terms[0][1]))).map((share) => share + shift);
  },
  diabaticDensityMatrix(path) {
    const { terms, shift } = densityOf(path, 'Wigner');
    const each = terms.map(([weight, v]) => scaled(weight, outer(v).flat(2)));
    const isDiagonal = (at) => at % (2 * path.model.states + 2) === 0;
    return each[0].map((_, at) => sum(each.map((one) => one[at])) + (isDiagonal(at) ? shift : 0));
  },
  totalEnergy: (path) => [kineticEnergy(path) + potentialEnergy(path)],
  hops: ({ events }) => [events.filter(({ accepted }) => accepted).length],
  frustratedHops: ({ events }) => [events.filter(({ accepted }) => !accepted).length],
};

export function estimateOf(path, name) {
  const [, basis, estimator] = /^(multiplicity|mch|diabatic)Population(.+)?$/.exec(name) ?? [];
  return basis ? populations(path, basis, estimator) : OTHERS[name](path);
}

/** As a record has them: |P ψ| with the phase of its largest component, the first of equal ones. */
export function amplitudesOf(path) {
  const shown = shownState(path);
  return path.levels.flatMap(({ project }) => {
    const part = project(shown);
    const sizes = populationsOf(part);
    const component = componentsOf(part)[sizes.findIndex((size) => size >= 0.999 * Math.max(...sizes))];
    const amplitude = scaled(Math.hypot(...part) / (Math.hypot(...component) || 1), component);
    return [amplitude, ...times(path.model.width - 1, () => [0, 0])];
  });
}
