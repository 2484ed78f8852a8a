import type { BuiltInModel } from '../built-in.js';

export const superexchange: BuiltInModel = {
  description: 'Transfer through a higher state',
  citation: 'Wang, Trivedi and Prezhdo, J. Chem. Theory Comput. (2014), doi:10.1021/ct5003835',
  mass: 2000,
  parameters: {
    V11: [0.01, 'energy'],
    V22: [0.005, 'energy'],
    V01: [0.001, 'energy'],
    V12: [0.01, 'energy'],
  },
  form: () => ({
    definitions: { envelope: 'exp(-0.5 * x^2)' },
    potential: [
      [0, 'V01 * envelope', 0],
      ['V01 * envelope', 'V11', 'V12 * envelope'],
      [0, 'V12 * envelope', 'V22'],
    ],
  }),
  scan: { position: -10, box: 5, momentum: { from: 3, to: 20, step: 1 } },
};
