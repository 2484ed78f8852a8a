import { twoStates, type BuiltInModel } from '../built-in.js';

const shared = {
  citation: 'Ananth et al., J. Chem. Phys. 127, 084114 (2007)',
  mass: 2000,
  scan: { position: -10, box: 5, momentum: { from: 5, to: 35, step: 1.5 } },
};

export const ananth1: BuiltInModel = {
  ...shared,
  description: 'A smooth single avoided crossing',
  parameters: {
    a: [0.01, 'energy'],
    b: [1.6, 'inverse length'],
    c: [0.005, 'energy'],
    d: [1, 'inverse area'],
  },
  form: () => ({ potential: twoStates('a * tanh(b * x)', '-a * tanh(b * x)', 'c * exp(-d * x^2)') }),
};

export const ananth2: BuiltInModel = {
  ...shared,
  description: 'An asymmetric avoided crossing',
  parameters: {
    a: [0.04, 'energy'],
    b: [0.01, 'energy'],
    c: [0.005, 'energy'],
    d: [1, 'inverse area'],
    e: [0.7, 'length'],
    f: [1.6, 'inverse length'],
  },
  form: () => ({ potential: twoStates('a * tanh(f * x)', '-b * tanh(f * x)', 'c * exp(-d * (x + e)^2)') }),
};
