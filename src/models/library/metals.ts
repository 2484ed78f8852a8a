// A molecule at a metal, as a few states.
import { LIMITS } from '../../limits.js';
import { symmetric } from '../../numerics/numbers.js';
import { OPTIONAL, REQUIRED, twoStates, type BuiltInModel } from '../built-in.js';
import { DALTON, HYDROGEN } from '../../numerics/constants.js';

/** Falls from 1 at the metal to q far from it. */
const SWITCH = '(q + (1 - q) * (1 - tanh((x - xc) / L)) / 2)';

export const erpenbeckThoss: BuiltInModel = {
  description: 'Bond rupture in a molecular junction, without the band',
  citation: 'Erpenbeck and Thoss, Phys. Rev. B 97, 235452 (2018); J. Chem. Phys. 151, 191101 (2019)',
  mass: DALTON,
  parameters: {
    Gamma: [REQUIRED, 'energy'],
    De: ['3.52 eV', 'energy', 'positive'],
    a: ['1.7361 Å^-1', 'inverse length', 'positive'],
    x0: ['1.78 Å', 'length'],
    c: [OPTIONAL, 'energy'],
    D1: ['4.52 eV', 'energy'],
    D2: ['0.79 eV', 'energy'],
    a1: ['1.379 Å^-1', 'inverse length'],
    x1: ['1.78 Å', 'length'],
    Vinf: ['-1.5 eV', 'energy'],
    q: [0.05, 'pure number'],
    L: ['0.5 Å', 'length'],
    xc: ['3.5 Å', 'length'],
  },
  form: ({ mass, De, a, x0, c }) => ({
    definitions: {
      // Minus the zero-point energy of the Morse well.
      ...(c === undefined && { omega: 'a * sqrt(2 * De / mass)', c: 'omega^2 / (16 * De) - omega / 2' }),
      decay: 'exp(-a1 * (x - x1))',
      coupling: `sqrt(Gamma / (2 * pi)) * ${SWITCH}`,
    },
    potential: twoStates(
      'De * (1 - exp(-a * (x - x0)))^2 + c',
      'D1 * decay^2 - D2 * decay + Vinf',
      'coupling',
    ),
    oscillator: { centre: [x0], frequency: [a * Math.sqrt((2 * De) / mass)] },
  }),
  range: [2.5, 10],
};

export const andersonHaldane: BuiltInModel = {
  description: 'A hydrogen atom at Ge(111), without the band',
  citation: 'NQCModels.jl 1.0.4',
  mass: HYDROGEN,
  parameters: {
    De: ['0.0502596 eV', 'energy'],
    a: ['2.39727 Å^-1', 'inverse length'],
    x0: ['2.07276 Å', 'length'],
    c: ['2.67532 eV', 'energy'],
    sigma: [1, 'pure number'],
    D1: ['4.351 eV', 'energy'],
    a1: ['3.9796 Å^-1', 'inverse length'],
    b: [1.02971, 'pure number'],
    x1: ['2.2798 Å', 'length'],
    c1: ['-0.33513 eV', 'energy'],
    A: ['2.28499 eV', 'energy'],
    L: ['1.10122 Å', 'length'],
    xc: ['2.0589 Å', 'length'],
    q: [2.26384e-16, 'pure number'],
  },
  form: () => ({
    definitions: { neutral: 'sigma * (De * (1 - exp(-a * (x - x0)))^2 + c)', coupling: `A * ${SWITCH}` },
    potential: twoStates('neutral', 'neutral + c1 + D1 * (1 + tanh(a1 * (b * x - x1) / 2)) / 2', 'coupling'),
  }),
  range: [2, 10],
};

const levels = { value: 10, least: 3, most: LIMITS.states - 1 };

export const ouyang1: BuiltInModel = {
  description: 'One state that crosses a band of levels',
  citation: 'Ouyang and Subotnik, J. Chem. Phys., doi:10.1063/1.4908032',
  mass: 2000,
  options: { levels },
  parameters: {
    A: [0.01, 'energy'],
    B: [1.6, 'inverse length'],
    C: [OPTIONAL, 'energy'],
    D: [1, 'inverse area'],
    DeltaE: [0.016, 'energy', 'positive'],
    Gamma: [1e-4, 'energy'],
  },
  form: ({ levels, C }) => ({
    definitions: {
      // As in NQCModels.jl. The golden-rule width of this coupling is not Gamma.
      ...(C === undefined && { C: `sqrt(Gamma * ${levels} / (2 * pi * DeltaE)) / ${levels}` }),
      step: 'A * tanh(B * x)',
      coupling: 'C * exp(-D * x^2)',
    },
    potential: symmetric(levels + 1, (i, j) => {
      if (i === 0) return j === 0 ? 'step' : 'coupling';
      return i === j ? `DeltaE * (${i - 1} / ${levels - 1} - 0.5) - step` : 0;
    }),
  }),
  scan: { position: -10, box: 5, momentum: { from: 5, to: 35, step: 1.5 } },
};

export const scattering1d: BuiltInModel = {
  description: 'A molecule and a chain of metal sites',
  citation: 'NQCModels.jl 1.0.4',
  mass: 2000,
  options: { sites: levels },
  parameters: {
    a: [1, 'pure number'],
    D: [1, 'energy'],
    alpha: [0, 'energy'],
    beta: [1, 'energy'],
    B: [1, 'energy'],
  },
  form: ({ sites }) => ({
    definitions: { W: 'D * (exp(-2 * a * x) - 2 * exp(-a * x))', coupling: 'B * exp(-a * x^2)' },
    potential: symmetric(sites + 1, (i, j) => {
      if (i === 0) return ['W', 'coupling'][j] ?? 0;
      if (i === j) return 'W + alpha';
      // The last site is joined to the first, and not to the one before it.
      return (j === sites ? i === 1 : j === i + 1) ? 'beta' : 0;
    }),
  }),
  range: [-1, 6],
};
