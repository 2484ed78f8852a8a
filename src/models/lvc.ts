// A vibronic-coupling model in dimensionless normal coordinates, Q_k = √ω_k Σ_i K_ik √m_i (x_i − x⁰_i), of mass 1/ω_k.
// Plasser et al., Phys. Chem. Chem. Phys. 21, 57 (2019).
import { linearAlgebra } from '../lazy.js';
import { InputError } from '../errors.js';
import { Graph } from '../expression/graph.js';
import type { Template, V0 } from '../formats/lvc.js';
import { checkLimit } from '../limits.js';
import { dot, square, symmetric } from '../numerics/numbers.js';
import { WAVENUMBERS_PER_HARTREE } from '../numerics/constants.js';
import type { Model } from './model.js';
import { perAxis, type Molecule } from './molecule.js';
import { MOST_OVERLAP, SOFTEST } from './vibrations.js';

/** The inverse of the map to Q. The modes are orthonormal only to the digits of the file, so it is not their transpose. */
function displacementsOf(modes: number[][], frequency: number[], { masses }: Molecule): number[][] {
  const { Matrix, solve } = linearAlgebra();
  const overlaps = modes.map((a) => modes.map((b) => dot(a, b)));
  if (overlaps.some((row, i) => row.some((value, j) => Math.abs(value - Number(i === j)) > MOST_OVERLAP)))
    throw new InputError('the columns of its V0 file are not orthonormal, mass-weighted modes');
  const mass = perAxis(masses);
  return solve(new Matrix(overlaps), new Matrix(modes))
    .to2DArray()
    .map((dual, k) => dual.map((value, i) => value / Math.sqrt(frequency[k] * mass[i])));
}

function dipolesOf({ states, matrices }: Template, multiplicity: number): Model['dipoles'] {
  const first = states.slice(0, multiplicity - 1).reduce((sum, count, n) => sum + (n + 1) * count, 0);
  const given = ['DMX R', 'DMY R', 'DMZ R'].map((heading) => matrices.get(heading));
  if (!given.some(Boolean)) return undefined;
  const size = states[multiplicity - 1];
  return given.map((matrix) => square(size, (i, j) => matrix?.[first + i][first + j] ?? 0));
}

function warningsOf(
  { blocks, states, terms }: Template,
  { frequency }: V0,
  multiplicity: number,
  kept: number[],
): string[] {
  const numbers = (modes: number[]): string => modes.map((k) => k + 1).join(', ');
  const imaginary = [...frequency.keys()].filter((k) => frequency[k] * WAVENUMBERS_PER_HARTREE <= -SOFTEST);
  const coupled = new Set(
    terms.flatMap((term) => (term.multiplicity === multiplicity && term.value ? term.modes : [])),
  );
  const withoutFrequency = [...coupled].filter((k) => !kept.includes(k) && !imaginary.includes(k));
  const absent = ['kappa', 'lambda'].filter((block) => !blocks.includes(block));
  return [
    blocks.some((block) => /soc/.test(block)) &&
      `its spin-orbit couplings are not used: the ${states[multiplicity - 1]} states of multiplicity ${multiplicity} evolve alone, with no intersystem crossing.`,
    imaginary.length > 0 && `the imaginary modes (${numbers(imaginary)}) are left out, with their terms.`,
    withoutFrequency.length > 0 &&
      `the terms of modes without a frequency (${numbers(withoutFrequency)}) are left out.`,
    absent.includes(blocks.at(-1) === 'kappa' ? 'lambda' : 'kappa') &&
      `it has no ${absent.join(' or ')} block, which SHARC always writes. Is it cut short?`,
  ].filter((warning) => warning !== false);
}

export function lvcModel(template: Template, v0: V0, molecule: Molecule): Model {
  const { multiplicity } = molecule;
  const states = template.states[multiplicity - 1];
  checkLimit('states', states);
  const kept = [...v0.frequency.keys()].filter((k) => v0.frequency[k] * WAVENUMBERS_PER_HARTREE >= SOFTEST);
  if (kept.length === 0) throw new InputError('its V0 file has no vibration');
  const frequency = kept.map((k) => v0.frequency[k]);
  const graph = new Graph();
  const q = new Map(kept.map((mode, k) => [mode, graph.input('coordinate', k)]));
  const product = (value: number, modes: number[]): number =>
    modes.reduce((id, mode) => graph.apply('mul', id, q.get(mode) ?? graph.zero), graph.number(value));
  const well = graph.sum(kept.map((mode) => product(v0.frequency[mode] / 2, [mode, mode])));
  const upper = square(states, (): number[] => []);
  for (const { states, modes, value } of template.terms.filter((term) => term.multiplicity === multiplicity))
    upper[states[0]][states[1]].push(product(value, modes));
  const element = (i: number, j: number): number =>
    graph.apply('add', i === j ? well : graph.zero, graph.sum(upper[i][j]));
  const modes = kept.map((k) => v0.modes[k]);
  const mass = frequency.map((omega) => 1 / omega);
  return {
    graph,
    potential: symmetric(states, element),
    parameters: [],
    coordinates: kept.map((mode) => `q${mode + 1}`),
    mass,
    oscillator: { centre: kept.map(() => 0), frequency },
    molecule: { ...molecule, displacements: displacementsOf(modes, frequency, molecule), modeMasses: mass },
    dipoles: dipolesOf(template, multiplicity),
    range: [-6, 6],
    warnings: warningsOf(template, v0, multiplicity, kept),
  };
}
