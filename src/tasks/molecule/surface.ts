import {
  isFailure,
  energyOrder,
  type Evaluation,
  type Evaluator,
  type Query,
} from '../../engines/provider.js';

export interface EnergyAndGradient {
  energy: number;
  gradient: number[];
}

/** One adiabatic state, for a batch of positions. */
export type Surface = (positions: readonly number[][]) => Promise<EnergyAndGradient[]>;

/** Rejects if any position fails. */
export async function evaluateAll(evaluator: Evaluator, queries: readonly Query[]): Promise<Evaluation[]> {
  return (await evaluator.evaluate(queries)).map((answer) => {
    if (isFailure(answer)) throw new Error(`the model could not be evaluated: ${answer.failure}`);
    return answer;
  });
}

/** `state` counts by rising energy, which a provider's own numbers need not do. */
export function adiabaticSurface(evaluator: Evaluator, state: number): Surface {
  let providerState = state;
  const ask = (positions: readonly number[][]): Promise<Evaluation[]> =>
    evaluateAll(
      evaluator,
      positions.map((position) => ({ position, gradients: [providerState], wanted: [] })),
    );
  return async (positions) => {
    const slopes: EnergyAndGradient[] = [];
    for (const [n, answer] of (await ask(positions)).entries()) {
      providerState = energyOrder(answer)[state];
      const { energies, gradients } = answer.gradients[providerState]
        ? answer
        : (await ask([positions[n]]))[0];
      slopes.push({ energy: energies[providerState], gradient: gradients[providerState]! });
    }
    return slopes;
  };
}
