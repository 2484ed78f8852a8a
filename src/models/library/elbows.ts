// A diatomic molecule at a surface: x is its bond and z its height. The default masses are those of H₂.
import { twoStates, type BuiltInModel } from '../built-in.js';
import { HYDROGEN } from '../../numerics/constants.js';

const mass = [HYDROGEN / 2, 2 * HYDROGEN];
const coordinates = ['x', 'z'];

export const gatesHollowayElbow: BuiltInModel = {
  description: 'Molecular and dissociated states at a surface',
  citation: 'Gates and Holloway, J. Electron Spectrosc. Relat. Phenom. 64/65, 633 (1993)',
  mass,
  parameters: {
    lambda1: [3.5, 'inverse length'],
    lambda2: [3.5, 'inverse length'],
    z0: [1.4, 'length'],
    x0: [0.6, 'length'],
    alpha: [1.028, 'inverse length'],
    d: ['4.67 eV', 'energy'],
    z12: [0.5, 'length'],
    c: ['0.5 eV', 'energy'],
    gamma: [1, 'inverse length'],
  },
  form: () => ({
    coordinates,
    potential: twoStates(
      'd * (1 - exp(-alpha * x))^2 + exp(-lambda1 * (z + z0))',
      'd * (1 - exp(-alpha * z))^2 + exp(-lambda2 * (x + x0))',
      'c * exp(-gamma * (z - z12))',
    ),
  }),
  range: [-0.5, 4],
};

export const darlingHollowayElbow: BuiltInModel = {
  description: 'Dissociative adsorption on one surface',
  citation: 'Darling and Holloway, Faraday Discuss. 96, 43 (1993)',
  mass,
  parameters: {
    d: ['4.76 eV', 'energy'],
    alpha: [1.028, 'inverse length'],
    p: [2, 'length'],
    zOff: [0.3, 'length'],
    V0: ['0.7 eV', 'energy'],
    betaX: [0.05, 'inverse area'],
    xB: [1, 'length'],
    betaZ: [0, 'inverse area'],
    zB: [0, 'length'],
    V1: ['0.85 eV', 'energy'],
    betaR: [1.8, 'inverse length'],
    zR: [0.25, 'length'],
    // Times bohr³.
    Cvw: ['5.306 eV', 'energy'],
    kC: [0.5, 'inverse length'],
    zVw: [-1.9, 'length'],
    m1: [1.3, 'length'],
    m2: [0, 'length'],
    m3: [-0.1, 'length'],
    w1: [1.5, 'inverse length'],
    w2: [1.5, 'inverse length'],
    w3: [2, 'inverse length'],
  },
  form: () => ({
    coordinates,
    // The paper's f(u, v) = ((1 + u⁻⁴)(1 + v⁻⁴) − 1)^(−1/4) is |u v| / (1 + u⁴ + v⁴)^(1/4). This form stays finite
    // along the channels, where u − g or v − g rounds to 0.
    definitions: {
      u: 'x + p',
      v: 'z + p',
      g: 'abs(u * v) / sqrt(sqrt(1 + u^4 + v^4))',
      rho: 'g + abs((u - g) * (v - g)) / sqrt(sqrt(1 + (u - g)^4 + (v - g)^4)) - p',
      Z: 'z - zOff * (1 + tanh(w1 * (x - m1))) / 2',
      y: 'kC * (Z - zVw)',
      barrier: 'V0 * exp(-betaX * (x - xB)^2 - betaZ * (Z - zB)^2) * (1 + tanh(w2 * (x - Z - m2))) / 2',
      // The damping of the van der Waals term, over y³. Near y = 0 it cancels, and its series takes over.
      damped:
        'abs(y) < 0.05 ? 4/3 - y * (2 - y * (8/5 - y * (8/9 - y * (8/21 - y * 2/15)))) : (1 - (1 + 2 * y + 2 * y^2) * exp(-2 * y)) / y^3',
      entrance: '(1 + tanh(w2 * (Z - x - m2))) * (1 + tanh(w3 * (Z - m3))) / 4',
      // Deep in the surface, the first factor overflows where the second is 0.
      physisorption: 'entrance > 0 ? (V1 * exp(-betaR * (Z - zR)) - Cvw * kC^3 * damped) * entrance : 0',
    },
    potential: [['d * (1 - exp(-alpha * rho))^2 + barrier + physisorption']],
  }),
  range: [-0.5, 4],
};
