import type { BuiltInModel } from '../built-in.js';

const shared = { citation: 'Tully, J. Chem. Phys. 93, 1061 (1990)', mass: 2000 };

export const tully1: BuiltInModel = {
  ...shared,
  description: 'Single avoided crossing',
  parameters: {
    A: [0.01, 'energy'],
    B: [1.6, 'inverse length'],
    C: [0.005, 'energy'],
    D: [1, 'inverse area'],
  },
  form: () => ({
    definitions: { step: 'sign(x) * A * (1 - exp(-B * abs(x)))', coupling: 'C * exp(-D * x^2)' },
    potential: [
      ['step', 'coupling'],
      ['coupling', '-step'],
    ],
  }),
  scan: { position: -10, box: 5, momentum: { from: 5, to: 35, step: 1.5 } },
};

export const tully2: BuiltInModel = {
  ...shared,
  description: 'Dual avoided crossing',
  parameters: {
    A: [0.1, 'energy'],
    B: [0.28, 'inverse area'],
    C: [0.015, 'energy'],
    D: [0.06, 'inverse area'],
    E0: [0.05, 'energy'],
  },
  form: () => ({
    definitions: { coupling: 'C * exp(-D * x^2)' },
    potential: [
      [0, 'coupling'],
      ['coupling', 'E0 - A * exp(-B * x^2)'],
    ],
  }),
  scan: { position: -12, box: 10, momentum: { from: 9, to: 49, step: 2 } },
};

export const tully3: BuiltInModel = {
  ...shared,
  description: 'Extended coupling with reflection',
  parameters: { A: [0.0006, 'energy'], B: [0.1, 'energy'], C: [0.9, 'inverse length'] },
  form: () => ({
    definitions: { tail: 'exp(-C * abs(x))', coupling: 'B * (x < 0 ? tail : 2 - tail)' },
    potential: [
      ['A', 'coupling'],
      ['coupling', '-A'],
    ],
  }),
  scan: { position: -16, box: 15, momentum: { from: 5, to: 35, step: 1.5 } },
};
