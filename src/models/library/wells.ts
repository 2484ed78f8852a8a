// Bound models of one coordinate and several states.
import { symmetric } from '../../numerics/numbers.js';
import { twoStates, type BuiltInModel } from '../built-in.js';

export const doubleWell: BuiltInModel = {
  description: 'Two displaced harmonic wells',
  citation: 'Chowdhury and Huo, J. Chem. Phys. 150, 244102 (2019)',
  mass: 1,
  parameters: { omega: [1, 'energy', 'positive'], gamma: [1, 'force'], Delta: [1, 'energy'] },
  form: ({ omega }) => ({
    definitions: { well: 'mass * omega^2 * x^2 / 2', tilt: 'sqrt(2) * gamma * x' },
    potential: twoStates('well + tilt', 'well - tilt', 'Delta / 2'),
    // The well without the tilt, as for a bath.
    oscillator: { centre: [0], frequency: [omega] },
  }),
  range: [-4, 4],
};

export const miaoSubotnik: BuiltInModel = {
  description: 'Neutral and charged wells of a molecule at a metal, without the band',
  citation: 'Miao and Subotnik, J. Chem. Phys. 150, 041711 (2019)',
  mass: 2000,
  parameters: {
    omega: [2e-4, 'energy', 'positive'],
    g: [20.6097, 'length'],
    DeltaG: [-3.8e-3, 'energy'],
    Gamma: [6.4e-3, 'energy'],
  },
  form: ({ omega }) => ({
    definitions: { k: 'mass * omega^2' },
    potential: twoStates('k * x^2 / 2', 'k * (x - g)^2 / 2 + DeltaG', 'sqrt(Gamma / (2 * pi))'),
    oscillator: { centre: [0], frequency: [omega] },
  }),
  range: [-30, 50],
};

interface MorseVariant {
  /** D, a, r and c of each state. */
  wells: number[][];
  /** A, b and R of each coupled pair. */
  couplings: Record<string, number[] | undefined>;
  start: number;
}

// prettier-ignore
const MORSE_VARIANTS: MorseVariant[] = [
  { wells: [[0.003, 0.65, 5, 0], [0.004, 0.6, 4, 0.01], [0.003, 0.65, 6, 0.006]],
    couplings: { '01': [0.002, 16, 3.4], '12': [0.002, 16, 4.8] }, start: 2.9 },
  { wells: [[0.02, 0.65, 4.5, 0], [0.01, 0.4, 4, 0.01], [0.003, 0.65, 4.4, 0.02]],
    couplings: { '01': [0.005, 32, 3.66], '02': [0.005, 32, 3.34] }, start: 3.3 },
  { wells: [[0.02, 0.4, 4, 0.02], [0.02, 0.65, 4.5, 0], [0.003, 0.65, 6, 0.02]],
    couplings: { '01': [0.005, 32, 3.4], '02': [0.005, 32, 4.97] }, start: 2.1 },
];

export const threeStateMorse: BuiltInModel = {
  description: 'Photodissociation through narrow crossings',
  citation: 'Coronado, Xing and Miller, Chem. Phys. Lett. 349, 521 (2001)',
  mass: 20000,
  options: { variant: { value: 3, least: 1, most: MORSE_VARIANTS.length } },
  parameters: {},
  form: ({ variant }) => {
    const { wells, couplings, start } = MORSE_VARIANTS[variant - 1];
    const well = ([D, a, r, c]: number[]): string => `${D} * (1 - exp(-${a} * (x - ${r})))^2 + ${c}`;
    const peak = ([A, b, R]: number[]): string => `${A} * exp(-${b} * (x - ${R})^2)`;
    return {
      potential: symmetric(3, (i, j) => {
        const coupling = couplings[`${i}${j}`];
        return i === j ? well(wells[i]) : coupling ? peak(coupling) : 0;
      }),
      // The ground state from which the benchmark excites its packet.
      oscillator: { centre: [start], frequency: [0.005] },
    };
  },
  range: [2.5, 10],
};
