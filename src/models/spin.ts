// The spin of a model's states. They are ordered by multiplicity, then by Ms from −S upwards, then by number.
import type { Hermitian } from '../numerics/matrix.js';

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
