import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { run } from '#src/index.js';
import { buildModel, modelSchema } from '#src/job/model/named.js';
import { withExplicitModes } from '#src/models/bath.js';
import { MODELS } from '#src/models/library/table.js';
import { scratchFolder } from './cli.js';

const SMALL = {
  'erpenbeck-thoss': { Gamma: 0.01 },
  'shin-metiu': { gridPoints: 128 },
  'spin-boson': { modes: 4, bias: 1 },
  'boson-bath': { modes: 3 },
  fmo: { modes: 2 },
};

/** Every model that needs no file. */
export const LIBRARY = [
  ...Object.keys(MODELS).map((name) => ({ name, ...SMALL[name] })),
  ...[{ name: 'harmonic' }, { name: 'morse' }, { name: 'kratzer', depth: 0.2, equilibrium: 1.4 }].map(
    (bond) => ({ name: 'diatomic', bond, masses: [2, 3] }),
  ),
  ...['tully2', 'subotnik-x', 'subotnik-z'].map((model) => ({ name: 'adiabatic-state', model, state: 1 })),
];

export function modelOf(given) {
  return withExplicitModes(buildModel(modelSchema.parse(given)));
}

export async function surfaceAt(model, at, backend = 'cpu') {
  return (await run({ task: 'surface', model, at }, { backend })).points;
}

/** Positions of no special symmetry, within the range that the model is plotted over. */
export function typicalPositions(given, count) {
  const { range: [from, to] = [-2, 2], coordinates } = modelOf(given);
  return Array.from({ length: count }, (_, n) =>
    coordinates.map((_, k) => from + (to - from) * (0.5 + 0.49 * Math.sin((n + 1) * Math.sqrt(2 + k)))),
  );
}

export function largest(values) {
  return Math.max(...[values].flat(Infinity).map(Math.abs));
}

/** To within `precision` of the largest expected value, or of `scale`. */
export function expectRelative(actual, expected, precision, what, scale = 0) {
  const [values, wanted] = [actual, expected].map((value) => [value].flat(Infinity));
  expect(values.length, what).toBe(wanted.length);
  const error = largest(values.map((value, k) => value - wanted[k]));
  expect(error, what).toBeLessThanOrEqual(precision * Math.max(scale, largest(wanted)));
}

export function scratchFile(name, text) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return path;
}
