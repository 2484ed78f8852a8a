// A template's Hamiltonian as coefficients: H = H_free(Q) + SOC + Σ_k Λ_k Q_k, with H_free repeated for each Ms.
import type { Template } from '../formats/lvc.js';
import type { Hermitian } from '../numerics/matrix.js';
import { sum, times, zeros } from '../numerics/numbers.js';
import {
  added,
  realEntries,
  ZERO,
  type Coefficients,
  type Polynomial,
  type Product,
} from './matrix/polynomial.js';
import { checkedHermitian, largestEntry, roundingOf } from './matrix/rounding.js';
import { identityBasis, inSpinBasis, withRealBases, type Coupling } from './spin-basis.js';
import { spinStates, type Spin, type SpinBlock } from './spin.js';

/** In hartree. A template counts its energies from the ground state, so higher states are excited ones. */
const GROUND = 1e-4;

/** The coordinate of each mode of the V0 file that is kept. */
type Coordinates = ReadonlyMap<number, number>;

function groundMultiplicity({ states, terms }: Template): number | undefined {
  const energies = states.map(zeros);
  for (const { multiplicity, states: pair, modes, value } of terms)
    if (modes.length === 0 && pair[0] === pair[1]) energies[multiplicity - 1][pair[0]] += value;
  const lowest = energies.map((levels) => levels.reduce((a, b) => Math.min(a, b), Infinity));
  const least = lowest.reduce((a, b) => Math.min(a, b));
  return least < GROUND ? lowest.indexOf(least) + 1 : undefined;
}

/** Of one multiplicity, or without one of all spin components. */
function blocksOf(template: Template, only?: number): SpinBlock[] {
  const ground = groundMultiplicity(template);
  return template.states.flatMap((count, n) => {
    const multiplicity = n + 1;
    if (count === 0 || (only ?? multiplicity) !== multiplicity) return [];
    const components = only ? 1 : multiplicity;
    const firstNumber = multiplicity === ground ? 0 : 1;
    return [{ multiplicity, count, components, firstNumber, basis: identityBasis(components) }];
  });
}

/** The entries of one multiplicity, at i · count + j for i ≤ j. */
function blockEntries({ terms }: Template, block: SpinBlock, coordinates: Coordinates): Polynomial[] {
  const entries = times(block.count ** 2, (): Polynomial & { quadratic: Product[] } => ({
    constant: 0,
    quadratic: [],
  }));
  for (const { multiplicity, states, modes, value } of terms) {
    if (multiplicity !== block.multiplicity || value === 0) continue;
    if (!modes.every((mode) => coordinates.has(mode))) continue;
    const entry = entries[states[0] * block.count + states[1]];
    const [first, second] = modes.map((mode) => coordinates.get(mode)!);
    if (modes.length === 0) entry.constant += value;
    else if (modes.length === 1) (entry.linear ??= new Float64Array(coordinates.size))[first] += value;
    else entry.quadratic.push({ first, second, value });
  }
  return entries;
}

function spinFreeEntries(template: Template, blocks: SpinBlock[], coordinates: Coordinates): Polynomial[] {
  const entries = blocks.map((block) => blockEntries(template, block, coordinates));
  const states = spinStates({ blocks });
  return states.flatMap(({ block, component, number: i }) =>
    states.map(({ number: j, ...other }) =>
      other.block === block && other.component === component
        ? entries[block][Math.min(i, j) * blocks[block].count + Math.max(i, j)]
        : ZERO,
    ),
  );
}

/** The blocks `NAME R` and `NAME I`, or their part that `size` states from `first` on span. */
export function matrixNamed({ matrices }: Template, name: string, size: number, first = 0): Hermitian {
  const [real, imaginary] = ['R', 'I'].map((letter) => {
    const part = new Float64Array(size * size);
    const rows = matrices.get(`${name} ${letter}`)?.slice(first, first + size);
    rows?.forEach((row, i) => part.set(row.slice(first, first + size), i * size));
    return part;
  });
  return { real, imaginary };
}

/** Λ_k for each coordinate that has one. All at once, they could take hundreds of megabytes. */
function slopesOf(template: Template, size: number, coordinates: Coordinates): Map<number, () => Coupling> {
  const byCoordinate = new Map<number, Template['spinOrbitTerms']>();
  for (const term of template.spinOrbitTerms) {
    const k = coordinates.get(term.mode);
    if (k !== undefined) (byCoordinate.get(k) ?? byCoordinate.set(k, []).get(k)!).push(term);
  }
  const slope = (terms: Template['spinOrbitTerms']): Coupling => {
    const matrix = { real: new Float64Array(size * size), imaginary: new Float64Array(size * size) };
    for (const { row, column, part, value } of terms) {
      matrix[part][row * size + column] += value;
      matrix[part][column * size + row] += part === 'real' ? value : -value;
    }
    return { matrix, rounding: roundingOf(matrix) };
  };
  return new Map([...byCoordinate].map(([k, terms]) => [k, () => slope(terms)]));
}

/** Of one multiplicity, or without one of all of them, with their spin-orbit coupling. */
export function lvcCoefficients(
  template: Template,
  kept: readonly number[],
  frequency: readonly number[],
  multiplicity?: number,
): { spin: Spin; coefficients: Coefficients } {
  const coordinates = new Map(kept.map((mode, k) => [mode, k]));
  const given = blocksOf(template, multiplicity);
  const well = { centre: zeros(kept.length), curvature: Float64Array.from(frequency) };
  const spinFree = realEntries(spinFreeEntries(template, given, coordinates), ZERO);
  if (multiplicity)
    return { spin: { blocks: given, isCoupled: false }, coefficients: { ...well, hamiltonian: spinFree } };

  const size = sum(given.map(({ count, components }) => count * components));
  const printed = matrixNamed(template, 'SOC', size);
  const constant = { matrix: checkedHermitian('SOC', printed), rounding: roundingOf(printed) };
  const slopes = slopesOf(template, size, coordinates);
  const realBlocks = withRealBases(given, [() => constant, ...slopes.values()]);
  const blocks = realBlocks ?? given;

  const coupling = { real: new Map<number, Polynomial>(), imaginary: new Map<number, Polynomial>() };
  let variance = 0;
  for (const [k, make] of [[-1, () => constant] as const, ...slopes]) {
    const { matrix, rounding } = make();
    const turned = inSpinBasis(matrix, blocks);
    // What the change of basis leaves of a 0 would otherwise become an element.
    const least = 1e-15 * largestEntry(matrix);
    variance += rounding ** 2;
    for (const part of realBlocks ? (['real'] as const) : (['real', 'imaginary'] as const)) {
      turned[part].forEach((value, at) => {
        if (Math.abs(value) <= least || at % size > at / size) return;
        const entry = coupling[part].get(at) ?? { constant: 0, quadratic: [] };
        if (k < 0) entry.constant = value;
        else (entry.linear ??= new Float64Array(kept.length))[k] = value;
        coupling[part].set(at, entry);
      });
    }
  }
  const hamiltonian = {
    real: spinFree.real.map((entry, at) => added(entry, coupling.real.get(at) ?? ZERO)),
    imaginary: spinFree.imaginary.map((_, at) => coupling.imaginary.get(at) ?? ZERO),
  };
  return {
    spin: { blocks, isCoupled: true },
    coefficients: { ...well, hamiltonian, spinFree, rounding: Math.sqrt(variance) },
  };
}
