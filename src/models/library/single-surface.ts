import { times } from '../../numerics/numbers.js';
import { numberedCoordinates, type BuiltInModel } from '../built-in.js';

const dimensions = { value: 1, least: 1, most: 1000 };

export const free: BuiltInModel = {
  description: 'A free particle',
  mass: 1,
  options: { dimensions },
  parameters: {},
  form: ({ dimensions }) => ({ coordinates: numberedCoordinates(dimensions), potential: [[0]] }),
  range: [-5, 5],
};

export const harmonic: BuiltInModel = {
  description: 'A harmonic well',
  mass: 1,
  options: { dimensions },
  parameters: { omega: [1, 'energy', 'positive'], equilibrium: [0, 'length'] },
  form: ({ dimensions, omega, equilibrium }) => {
    const coordinates = numberedCoordinates(dimensions);
    return {
      coordinates,
      potential: [[`mass * omega^2 / 2 * (${coordinates.map((x) => `(${x} - equilibrium)^2`).join(' + ')})`]],
      oscillator: { centre: times(dimensions, () => equilibrium), frequency: times(dimensions, () => omega) },
    };
  },
  range: [-5, 5],
};

export const morse: BuiltInModel = {
  description: 'A Morse well',
  citation: 'J. Chem. Phys. 88, 4535 (1988)',
  mass: 1,
  parameters: {
    depth: [1, 'energy', 'positive'],
    range: [1, 'inverse length', 'positive'],
    equilibrium: [1, 'length'],
  },
  form: ({ mass, depth, range, equilibrium }) => ({
    potential: [['depth * (1 - exp(-range * (x - equilibrium)))^2']],
    oscillator: { centre: [equilibrium], frequency: [range * Math.sqrt((2 * depth) / mass)] },
  }),
  range: [0, 6],
};

export const logistic: BuiltInModel = {
  description: 'A smooth step from c to c + L',
  mass: 1,
  parameters: {
    L: [1, 'energy'],
    k: [1, 'inverse length'],
    x0: [1, 'length'],
    c: [1, 'energy'],
    a: [1, 'pure number'],
  },
  // 1 / (1 + exp(-u)), in the form that cannot overflow.
  form: () => ({ potential: [['c + L * (1 + tanh(k * (a * x - x0) / 2)) / 2']] }),
  range: [-6, 8],
};
