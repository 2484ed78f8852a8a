// A vibronic-coupling model in dimensionless normal coordinates, Q_k = √ω_k Σ_i K_ik √m_i (x_i − x⁰_i), of mass 1/ω_k.
// Plasser et al., Phys. Chem. Chem. Phys. 21, 57 (2019).
import { linearAlgebra } from '../lazy.js';
import { InputError } from '../errors.js';
import type { Graph, NodeId } from '../expression/graph.js';
import type { Template, V0 } from '../formats/lvc.js';
import { checkLimit } from '../limits.js';
import { solvePositive } from '../numerics/cholesky.js';
import { dotsWith } from '../numerics/rows.js';
import { square, sum, symmetric } from '../numerics/numbers.js';
import { WAVENUMBERS_PER_HARTREE } from '../numerics/constants.js';
import { blockOf, falseWellWarnings, type Block } from './false-well.js';
import { lvcCoefficients, matrixNamed } from './lvc-coefficients.js';
import type { Model } from './model.js';
import { formulasOnDemand, standIn } from './stand-in.js';
import { perAxis, type Molecule } from './molecule.js';
import { MOST_OVERLAP, SOFTEST } from './vibrations.js';

/** Up to this many modes, ml-matrix solves for the displacements. Beyond, it takes longer than reading the files. */
const FEW_MODES = 60;

/** The inverse of the map to Q. The modes are orthonormal only to the digits of the file, so it is not their transpose. */
function displacementsOf(modes: number[][], frequency: number[], { masses }: Molecule): number[][] {
  const vectors = modes.map((mode) => Float64Array.from(mode));
  const lower = vectors.map((a, i) => dotsWith(a, vectors.slice(0, i + 1)));
  const overlaps = symmetric(modes.length, (i, j) => lower[j][i]);
  if (overlaps.some((row, i) => row.some((value, j) => Math.abs(value - Number(i === j)) > MOST_OVERLAP)))
    throw new InputError('the columns of its V0 file are not orthonormal, mass-weighted modes');
  const mass = perAxis(masses);
  const duals =
    modes.length > FEW_MODES
      ? solvePositive(overlaps, modes)
      : linearAlgebra().solve(overlaps, modes).to2DArray();
  return duals.map((dual, k) => mass.map((m, i) => dual[i] / Math.sqrt(frequency[k] * m)));
}

/** Between `size` states from `first` on. */
function dipolesOf(template: Template, size: number, first: number): Model['complexDipoles'] {
  if (!template.blocks.some((block) => block.startsWith('dm'))) return undefined;
  return ['DMX', 'DMY', 'DMZ'].map((name) => matrixNamed(template, name, size, first));
}

function hasSpinOrbitBlock({ blocks }: Template): boolean {
  return blocks.some((block) => block.includes('soc'));
}

function warningsOf(template: Template, { frequency }: V0, multiplicity: number | undefined): string[] {
  const { blocks, states, terms, spinOrbitTerms, reversedLines } = template;
  const numbers = (modes: number[]): string => modes.map((k) => k + 1).join(', ');
  const imaginary = [...frequency.keys()].filter((k) => frequency[k] * WAVENUMBERS_PER_HARTREE <= -SOFTEST);
  const coupled = new Set<number>();
  for (const term of terms) {
    if (term.value && term.multiplicity === (multiplicity ?? term.multiplicity))
      for (const mode of term.modes) coupled.add(mode);
  }
  for (const { mode, value } of spinOrbitTerms) if (value) coupled.add(mode);
  const withoutFrequency = [...coupled].filter(
    (k) => Math.abs(frequency[k] * WAVENUMBERS_PER_HARTREE) < SOFTEST,
  );
  const absent = ['kappa', 'lambda'].filter((block) => !blocks.includes(block));
  return [
    multiplicity !== undefined &&
      hasSpinOrbitBlock(template) &&
      `its spin-orbit couplings are not used: the ${states[multiplicity - 1]} states of multiplicity ${multiplicity} evolve alone, with no intersystem crossing. To use them, set model.spinOrbit to true.`,
    reversedLines.length > 0 &&
      `eta names the higher state first on line ${reversedLines.join(', ')}. Such a row counts here, but SHARC ignores it.`,
    imaginary.length > 0 && `the imaginary modes (${numbers(imaginary)}) are left out, with their terms.`,
    withoutFrequency.length > 0 &&
      `the terms of modes without a frequency (${numbers(withoutFrequency)}) are left out.`,
    absent.includes(blocks.at(-1) === 'kappa' ? 'lambda' : 'kappa') &&
      `it has no ${absent.join(' or ')} block, which SHARC always writes. Is it cut short?`,
  ].filter((warning) => warning !== false);
}

function potentialOf(
  graph: Graph,
  { states, terms }: Template,
  v0: V0,
  multiplicity: number,
  kept: number[],
): NodeId[][] {
  const q = new Map(kept.map((mode, k) => [mode, graph.input('coordinate', k)]));
  const product = (value: number, modes: number[]): number =>
    modes.reduce((id, mode) => graph.apply('mul', id, q.get(mode) ?? graph.zero), graph.number(value));
  const well = graph.sum(kept.map((mode) => product(v0.frequency[mode] / 2, [mode, mode])));
  const upper = square(states[multiplicity - 1], (): number[] => []);
  for (const { states, modes, value } of terms.filter((term) => term.multiplicity === multiplicity))
    upper[states[0]][states[1]].push(product(value, modes));
  const element = (i: number, j: number): number =>
    graph.apply('add', i === j ? well : graph.zero, graph.sum(upper[i][j]));
  return symmetric(upper.length, element);
}

/** The multiplicities that the model has, with the terms of the modes that it keeps. */
function blocksOf({ states, terms }: Template, only: number | undefined, kept: number[]): Block[] {
  const coordinates = new Map(kept.map((mode, k) => [mode, k]));
  return states.flatMap((count, n) => {
    if (count === 0 || (only ?? n + 1) !== n + 1) return [];
    const own = terms.filter(
      ({ multiplicity, modes, value }) =>
        multiplicity === n + 1 && value !== 0 && modes.every((mode) => coordinates.has(mode)),
    );
    return [blockOf(count, own, coordinates)];
  });
}

/** Of the molecule's multiplicity, or with spin-orbit coupling of all of them. */
export function lvcModel(
  template: Template,
  v0: V0,
  molecule: Molecule,
  hasSpinOrbit = false,
  dropBelow = 0,
): Model {
  const multiplicity = hasSpinOrbit ? undefined : molecule.multiplicity;
  const components = template.states.map((count, n) => (n + 1) * count);
  const states = multiplicity ? template.states[multiplicity - 1] : sum(components);
  checkLimit('states', states);
  if (hasSpinOrbit && !hasSpinOrbitBlock(template))
    throw new InputError('spinOrbit needs a SOC or lambda_soc block, and it has neither');
  const kept = [...v0.frequency.keys()].filter(
    (k) => v0.frequency[k] * WAVENUMBERS_PER_HARTREE >= SOFTEST && v0.frequency[k] >= dropBelow,
  );
  if (kept.length === 0)
    throw new InputError(`its V0 file has no vibration${dropBelow ? ' above dropBelow' : ''}`);
  checkLimit('coordinates', kept.length);
  const frequency = kept.map((k) => v0.frequency[k]);
  const modes = kept.map((k) => v0.modes[k]);
  const mass = frequency.map((omega) => 1 / omega);
  const dipoles = dipolesOf(template, states, sum(components.slice(0, (multiplicity ?? 1) - 1)));
  const { spin, coefficients } = lvcCoefficients(template, kept, frequency, multiplicity);
  const moving = {
    ...molecule,
    displacements: displacementsOf(modes, frequency, molecule),
    modeMasses: mass,
  };
  return {
    spin,
    coefficients,
    ...(multiplicity
      ? formulasOnDemand(coefficients, (graph) => potentialOf(graph, template, v0, multiplicity, kept))
      : standIn(states, 'has spin-orbit coupling')),
    parameters: [],
    coordinates: kept.map((mode) => `q${mode + 1}`),
    mass,
    oscillator: { centre: kept.map(() => 0), frequency },
    molecule: moving,
    dipoles:
      multiplicity && template.blocks.some((block) => /^dm.( r)?$/.test(block))
        ? dipoles?.map(({ real }) => square(states, (i, j) => real[i * states + j]))
        : undefined,
    complexDipoles: dipoles,
    range: [-6, 6],
    warnings: [
      ...warningsOf(template, v0, multiplicity),
      ...falseWellWarnings(
        blocksOf(template, multiplicity, kept),
        frequency,
        kept.map((mode) => mode + 1),
        moving,
      ),
    ],
  };
}
