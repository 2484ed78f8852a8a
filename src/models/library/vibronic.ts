// Vibronic-coupling models. Their vibrations are dimensionless, so that the mass of each is 1/ω.
import { twoStates, type BuiltInModel } from '../built-in.js';
import { EV_PER_HARTREE } from '../../numerics/constants.js';
import type { Oscillator } from '../model.js';

const eV = `1 / ${EV_PER_HARTREE}`;

function combination(factors: number[], terms: string[]): string {
  return factors
    .map((factor, k) => `${factor} * ${terms[k]}`)
    .join(' + ')
    .replaceAll('+ -', '- ');
}

function wells(omega: number[], modes: string[]): string {
  return `(${combination(
    omega,
    modes.map((q) => `${q}^2`),
  )}) / 2`;
}

/** From curvatures in eV. */
function groundWell(curvature: number[], mass: number[]): Oscillator {
  return {
    centre: mass.map(() => 0),
    frequency: curvature.map((k, n) => Math.sqrt(k / EV_PER_HARTREE / mass[n])),
  };
}

export const vibronic: BuiltInModel<{ mass: number[] }> = {
  description: 'Linear vibronic coupling of four modes, with a torsion',
  citation: 'mudslide 0.12',
  mass: [243.6078782, 134.6412667, 99.93022402, 66.33593369, 3475.98736],
  parameters: {
    E0: ['8.5037 eV', 'energy'],
    E1: ['9.4523 eV', 'energy'],
    lambda: ['0.3289 eV', 'energy'],
    r: [4.35, 'pure number'],
  },
  form: ({ mass }) => {
    const modes = ['q1', 'q2', 'q3', 'q4'];
    const omega = [0.1117, 0.2021, 0.2723, 0.4102];
    const barriers = [1.4823, -0.2191, 0.0525, -0.0118];
    const curvature = [...omega, barriers.reduce((sum, A, n) => sum + 2 * A * (n + 1) ** 2, 0)];
    return {
      coordinates: [...modes, 'theta'],
      definitions: {
        eV,
        ground: `${wells(omega, modes)} + ${combination(
          barriers,
          modes.map((_, n) => `sin(${n + 1} * theta)^2`),
        )}`,
        tuning0: combination([-0.0456, 0.0399, -0.2139, -0.0864], modes),
        tuning1: combination([-0.0393, 0.0463, 0.2877, -0.1352], modes),
      },
      potential: twoStates(
        'E0 + eV * (ground + tuning0)',
        'E1 + eV * (ground + tuning1)',
        'lambda * r * sin(theta)',
      ),
      oscillator: groundWell(curvature, mass),
    };
  },
  range: [-5, 5],
};

const PYRAZINE_OMEGA = [0.1139, 0.0739, 0.1258, 0.1525];

export const pyrazine: BuiltInModel<{ mass: number[] }> = {
  description: 'The S1 and S2 states of pyrazine, in four modes',
  citation: 'Raab, Worth, Meyer and Cederbaum, J. Chem. Phys. 110, 936 (1999)',
  mass: PYRAZINE_OMEGA.map((omega) => EV_PER_HARTREE / omega),
  parameters: {
    E0: ['-0.423 eV', 'energy'],
    E1: ['0.423 eV', 'energy'],
    g: ['-0.01159 eV', 'energy'],
    lambda: ['0.20804 eV', 'energy'],
  },
  form: ({ mass }) => {
    const coordinates = ['q10a', 'q6a', 'q1', 'q9a'];
    const tuning = coordinates.slice(1);
    const shifts = (linear: number[], bilinear: number[]): string =>
      `${combination(linear, tuning)} + 2 * (${combination(bilinear, ['q6a * q1', 'q6a * q9a', 'q1 * q9a'])})`;
    return {
      coordinates,
      definitions: {
        eV,
        shared: `eV * ${wells(PYRAZINE_OMEGA, coordinates)} + g * q10a^2`,
        tuning0: shifts([0.09806, 0.05033, 0.14521], [0.00108, 0.00204, -0.00474]),
        tuning1: shifts([-0.13545, 0.171, 0.03746], [-0.00298, 0.00189, -0.00155]),
        coupling: `q10a * (lambda + 2 * eV * (${combination([0.01, 0.00553, 0.00126], tuning)}))`,
      },
      potential: twoStates('E0 + shared + eV * tuning0', 'E1 + shared + eV * tuning1', 'coupling'),
      oscillator: groundWell(PYRAZINE_OMEGA, mass),
    };
  },
  range: [-6, 6],
};
