// The spin of a model's states. They are ordered by multiplicity, then by Ms from −S upwards, then by number.
import type { Hermitian } from '../numerics/matrix.js';
import { sum, times } from '../numerics/numbers.js';

/** The states of one multiplicity. */
export interface SpinBlock {
  multiplicity: number;
  /** Of spin-free states. */
  count: number;
  /** The copies of those that the model has: `multiplicity` with spin-orbit coupling, and 1 without. */
  components: number;
  /** The number in the name of its lowest state: 0 for S₀, and 1 for T₁. */
  firstNumber: number;
  /**
   * A unitary matrix of components², row after row. Entry (m, α) is ⟨Ms component m|α⟩, for the components α in which
   * the model's matrix form is written. It is the identity where no real basis is needed, or none exists.
   */
  basis: Record<keyof Hermitian, number[]>;
}

export interface Spin {
  /** Those that have states, by rising multiplicity. */
  blocks: SpinBlock[];
  isCoupled: boolean;
}

/** What the names of the states depend on. A result holds it as plain JSON. */
export interface SpinCounts {
  blocks: readonly Omit<SpinBlock, 'basis'>[];
}

/** One of a model's states, with each number counted from 0. */
export interface SpinState {
  block: number;
  component: number;
  /** Within its block. */
  number: number;
  /** Among the spin-free states of all blocks. */
  spinFree: number;
}

const MULTIPLICITIES = ['singlet', 'doublet', 'triplet', 'quartet', 'quintet', 'sextet', 'septet', 'octet'];
const LETTERS = 'SDTQ';

function inDigits(number: number, digits: string): string {
  return String(number).replace(/\d/g, (digit) => digits[Number(digit)]);
}

/** In the model's order. */
export function spinStates({ blocks }: SpinCounts): SpinState[] {
  return blocks.flatMap(({ count, components }, block) => {
    const before = sum(blocks.slice(0, block).map((other) => other.count));
    return times(components * count, (n) => ({
      block,
      component: Math.floor(n / count),
      number: n % count,
      spinFree: before + (n % count),
    }));
  });
}

/** singlet, triplet, …: one for each block. */
export function multiplicityNames({ blocks }: SpinCounts): string[] {
  return blocks.map(({ multiplicity }) => MULTIPLICITIES[multiplicity - 1] ?? `multiplicity ${multiplicity}`);
}

/** S₀, S₁, T₁, …. Q is a quartet, and higher multiplicities are written as ⁵Γ₁. */
export function spinFreeNames({ blocks }: SpinCounts): string[] {
  return blocks.flatMap(({ multiplicity, count, firstNumber }) => {
    const letter = LETTERS[multiplicity - 1] ?? `${inDigits(multiplicity, '⁰¹²³⁴⁵⁶⁷⁸⁹')}Γ`;
    return times(count, (n) => letter + inDigits(firstNumber + n, '₀₁₂₃₄₅₆₇₈₉'));
  });
}

/** S₀, T₁(−1), T₁(0), D₁(+1/2), …: one for each of the model's states. */
export function componentNames(spin: SpinCounts): string[] {
  const names = spinFreeNames(spin);
  return spinStates(spin).map(({ block, component, spinFree }) => {
    const { components } = spin.blocks[block];
    if (components === 1) return names[spinFree];
    const twice = 2 * component - (components - 1);
    const size = twice % 2 === 0 ? Math.abs(twice) / 2 : `${Math.abs(twice)}/2`;
    return `${names[spinFree]}(${twice < 0 ? '−' : twice > 0 ? '+' : ''}${size})`;
  });
}
