// The points of a surface job, from a provider's answers.
import {
  isFailure,
  energyOrder,
  type Answer,
  type Evaluation,
  type Provider,
  type Query,
} from '../../engines/provider.js';
import { agreeingSigns } from '../../models/continuity.js';
import { dot, times } from '../../numerics/numbers.js';
import { diagonaliser, type SurfacePoint } from './point.js';

/** It has what its model gives. */
export interface ProvidedPoint
  extends
    Omit<SurfacePoint, 'diabatic' | 'couplings'>,
    Partial<Pick<SurfacePoint, 'diabatic' | 'couplings'>> {
  /** From state 0 to each state. */
  oscillatorStrengths?: number[];
}

export function surfaceQuery({ states, gives }: Provider, position: number[]): Query {
  const skipped = gives.includes('diabatic') ? ['overlaps', 'couplings'] : ['overlaps'];
  return {
    position,
    gradients: times(states, (i) => i),
    wanted: gives.filter((extra) => !skipped.includes(extra)),
  };
}

function undefinedAt({ position, wanted }: Query, n: number): Evaluation {
  const vector = position.map(() => NaN);
  const [energies, vectors] = [times(n, () => NaN), times(n, () => times(n, () => vector))];
  return {
    energies,
    gradients: vectors[0],
    ...(wanted.includes('couplings') && { couplings: vectors }),
    ...(wanted.includes('diabatic') && {
      diabatic: { matrix: times(n, () => energies), gradients: vectors },
    }),
    ...(wanted.includes('oscillatorStrengths') && { oscillatorStrengths: energies }),
  };
}

/** Takes the answers of a path in turn, so that the signs of the couplings are continuous along it. */
export function providedPoints(n: number): (query: Query, answer: Answer) => ProvidedPoint {
  const diagonalise = diagonaliser('f64');
  let last: number[][][] | undefined;
  return (query, answer) => {
    const { position } = query;
    const { energies, gradients, couplings, diabatic, oscillatorStrengths } = isFailure(answer)
      ? undefinedAt(query, n)
      : answer;
    const order = energyOrder({ energies });
    const strengths = oscillatorStrengths && {
      oscillatorStrengths: order.map((i) => oscillatorStrengths[i]),
    };
    if (diabatic) {
      const gradient = position.map((_, k) =>
        diabatic.gradients.map((row) => row.map((element) => element[k])),
      );
      return { ...diagonalise(position, { shared: 0, matrix: diabatic.matrix, gradient }), ...strengths };
    }
    const sorted = couplings && order.map((i) => order.map((j) => couplings[i][j]));
    const signs = agreeingSigns(n, (i, j) => (last && sorted ? dot(last[i][j], sorted[i][j]) : 0));
    const signed = sorted?.map((row, i) => row.map((d, j) => d.map((x) => signs[i] * signs[j] * x + 0)));
    if (!isFailure(answer)) last = signed;
    return {
      position,
      energies: order.map((i) => energies[i]),
      forces: order.map((i) => gradients[i]!.map((slope) => 0 - slope)),
      ...(signed && { couplings: signed }),
      ...strengths,
    };
  };
}
