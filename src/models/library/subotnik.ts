import { LIMITS } from '../../limits.js';
import { symmetric } from '../../numerics/numbers.js';
import { twoStates, type BuiltInModel } from '../built-in.js';

const shared = { citation: 'Subotnik, J. Phys. Chem. A (2011), doi:10.1021/jp206557h', mass: 2000 };
const scan = { position: -14, box: 12, momentum: { from: 10, to: 40, step: 2 } };

/** A step and a peak at each of −xp, 0 and xp. */
const FEATURES = {
  stepLeft: 'a * tanh(b * (x + xp))',
  stepRight: 'a * tanh(b * (x - xp))',
  peakLeft: 'c * exp(-(x + xp)^2)',
  peak: 'c * exp(-x^2)',
  peakRight: 'c * exp(-(x - xp)^2)',
};

export const subotnikX: BuiltInModel = {
  ...shared,
  description: 'Three avoided crossings in a row',
  parameters: { a: [0.03, 'energy'], b: [1.6, 'inverse length'], c: [0.005, 'energy'], xp: [7, 'length'] },
  form: () => ({
    definitions: { ...FEATURES, step: 'a * tanh(b * x)' },
    potential: [
      ['step + stepLeft', 'peak', 'peakLeft'],
      ['peak', '-stepRight - step', 'peakRight'],
      ['peakLeft', 'peakRight', 'stepRight - stepLeft'],
    ],
  }),
  scan,
};

export const subotnikS: BuiltInModel = {
  ...shared,
  description: 'A dual crossing that a third state cuts through',
  parameters: {
    a: [0.015, 'energy'],
    b: [1, 'inverse length'],
    c: [0.005, 'energy'],
    d: [0.5, 'inverse length'],
    xp: [7, 'length'],
  },
  form: () => ({
    definitions: { ...FEATURES, dip: 'stepRight - stepLeft + a' },
    potential: [
      ['dip', 'peakLeft + peakRight', 'peak'],
      ['peakLeft + peakRight', '-dip', 'peak'],
      ['peak', 'peak', '2 * a * tanh(d * x)'],
    ],
  }),
  scan,
};

export const subotnik2d: BuiltInModel = {
  ...shared,
  description: 'A curved seam in two dimensions',
  mass: [2000, 2000],
  parameters: {
    a: [0.2, 'energy'],
    b: [0.6, 'inverse length'],
    c: [0.015, 'energy'],
    d: [0.3, 'inverse area'],
    f: [0.05, 'energy'],
    g: [0.3, 'inverse length'],
    w: [2, 'pure number'],
  },
  form: () => ({
    coordinates: ['x', 'y'],
    definitions: { z: 'b * (x - 1) - w * sin(g * y)' },
    potential: twoStates('-f * tanh(b * x)', 'a * tanh(z) + 3 * a / 4', 'c * exp(-d * x^2)'),
  }),
  range: [-8, 8],
};

function manyLines(description: string, line: (i: number, states: number) => string): BuiltInModel {
  return {
    description,
    citation: 'mudslide 0.12, after Subotnik and co-workers',
    mass: 2000,
    options: { states: { value: 8, least: 2, most: LIMITS.states } },
    parameters: { epsilon: [0.1, 'energy'], coupling: [0.1, 'energy'] },
    form: ({ states }) => ({
      definitions: { v: `coupling / sqrt(${states})` },
      potential: symmetric(states, (i, j) => (i === j ? line(i, states) : 'v')),
    }),
    range: [-1, 1],
  };
}

export const subotnikW = manyLines(
  'A fan of lines that all cross',
  (i, states) => `x / tan(${2 * i + 1} * pi / ${2 * states}) + ${i} * epsilon`,
);

export const subotnikZ = manyLines('Two crossing bundles of parallel lines', (i, states) =>
  i < Math.floor(states / 2) ? `x + ${i} * epsilon` : `-x + ${states - 1 - i} * epsilon`,
);
