import { InputError } from '../errors.js';
import { times } from '../numerics/numbers.js';
import { atomCoordinateNames, perAxis } from './molecule.js';
import type { Model } from './model.js';

export function reducedMass([a, b]: readonly number[]): number {
  return (a * b) / (a + b);
}

/** Two atoms in space. Its oscillator is the vibration of a molecule along z, with its centre of mass at the origin. */
export function diatomic(bond: Model, masses: readonly number[]): Model {
  const { graph, parameters, potential, oscillator, warnings } = bond;
  if (potential.length > 1)
    throw new InputError(`model.bond must be one curve, not a matrix of ${potential.length} states`);
  const separation = times(3, (k) =>
    graph.apply('sub', graph.input('coordinate', k + 3), graph.input('coordinate', k)),
  );
  const length = graph.apply('sqrt', graph.sum(separation.map((d) => graph.apply('mul', d, d))));
  const [first, second] = masses.map((mass) => mass / (masses[0] + masses[1]));
  return {
    graph,
    parameters,
    potential: potential.map((row) => graph.substitute(row, [length])),
    coordinates: atomCoordinateNames(2),
    mass: perAxis(masses),
    oscillator: oscillator && {
      centre: [0, 0, -second * oscillator.centre[0], 0, 0, first * oscillator.centre[0]],
      frequency: oscillator.frequency,
      modes: [[0, 0, -Math.sqrt(second), 0, 0, Math.sqrt(first)]],
    },
    bond,
    warnings,
  };
}
