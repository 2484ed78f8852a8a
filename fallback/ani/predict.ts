import type { Member, Prediction, Request } from '../../src/engines/ani/model.js';
import { zeros } from '../../src/numerics/numbers.js';
import { Environment } from './descriptor.js';
import { Network } from './network.js';

export function predict(member: Member, requests: readonly Request[]): Prediction[] {
  const networks = member.networks.map((layers) => new Network(layers, member.activation));
  return requests.map(({ position, gradients: wanted }) => {
    const energies = zeros(member.states);
    const gradients = energies.map((_, state) =>
      wanted.includes(state) ? new Float64Array(position.length) : undefined,
    );
    for (const [atom, kind] of member.kinds.entries()) {
      const environment = new Environment(member, position, atom);
      const input = environment.descriptor();
      for (const [state, gradient] of gradients.entries()) {
        if (member.takesState) input[input.length - 1] = state;
        energies[state] += networks[kind].output(input);
        if (gradient) environment.addGradient(networks[kind].derivative(), gradient);
      }
    }
    return { energies, gradients };
  });
}
