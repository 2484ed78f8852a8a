// The numbers that all rows share, which the task writes and the reference reads. shaders/nbra/data.wgsl reads the same.

/** Lengths and places in the data. Amplitudes and propagators have each real part followed by its imaginary part. */
export interface DataLayout {
  states: number;
  windows: number;
  lastStep: number;
  /**
   * The data begin with an entry for each window and each step from 0 to `lastStep`: the transition that led there,
   * and the file of its energies. Where rows share amplitudes, three lists by state follow: the total probability of a
   * proposal, the amplitude, and the probability of a proposal or a new number for a row that began the step there.
   * The matrix of probabilities may come last.
   */
  entryWords: number;
  /** For each file, the energies above that of its state 0. */
  energiesAt: number;
  /** The matrix of decoherence rates. */
  ratesAt: number;
  /** For each transition: each state's new number, its old number, and then whichever matrices the method needs. */
  transitionsAt: number;
  transitionWords: number;
  /** Within a transition. Re H is above the diagonal, and Im H below it. */
  couplingsAt: number;
  propagatorAt: number;
}

export const ENTRY_HEAD = 2;

export function entryAt({ lastStep, entryWords }: DataLayout, window: number, step: number): number {
  return (window * (lastStep + 1) + step) * entryWords;
}

/** One window at one step, and the transition that led to it. */
export class StepData {
  private entry = 0;
  private transition = 0;
  private energies = 0;

  constructor(
    readonly data: Float64Array,
    readonly layout: DataLayout,
  ) {}

  moveTo(window: number, step: number): this {
    const { data, layout } = this;
    this.entry = entryAt(layout, window, step);
    this.transition = layout.transitionsAt + data[this.entry] * layout.transitionWords;
    this.energies = layout.energiesAt + data[this.entry + 1] * layout.states;
    return this;
  }

  energy(state: number): number {
    return this.data[this.energies + state];
  }

  rate(i: number, j: number): number {
    return this.data[this.layout.ratesAt + i * this.layout.states + j];
  }

  newNumber(state: number): number {
    return this.data[this.transition + state];
  }

  oldNumber(state: number): number {
    return this.data[this.transition + this.layout.states + state];
  }

  realCoupling(i: number, j: number): number {
    return this.packed(Math.min(i, j), Math.max(i, j));
  }

  imaginaryCoupling(i: number, j: number): number {
    return i > j ? this.packed(i, j) : -this.packed(j, i);
  }

  get propagatorAt(): number {
    return this.transition + this.layout.propagatorAt;
  }

  get totalsAt(): number {
    return this.entry + ENTRY_HEAD;
  }

  /** Where rows share them: the amplitudes now or, with `back` = 1, a step ago. */
  amplitudes(back = 0): Float64Array {
    const { states, entryWords } = this.layout;
    const at = this.totalsAt + states - back * entryWords;
    return this.data.subarray(at, at + 2 * states);
  }

  private packed(i: number, j: number): number {
    return this.data[this.transition + this.layout.couplingsAt + i * this.layout.states + j];
  }
}
