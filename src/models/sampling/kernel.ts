// What the task plans of a sampling kernel, and its reference reads.

/** All that a kernel's code depends on, but for the sampler, the density and the formulas. */
export interface KernelShape {
  parameters: number;
  beads: number;
  halves: number;
  replicas: number;
  axes: number;
  /** The species that have a step and a tally of their own. */
  species: number;
  /** Where each kind of move is counted, the sampler's own included. The species have one each, from `species` on. */
  tallies: Record<string, number> & Record<'move' | 'swap' | 'species', number>;
  tallyCount: number;
  /** The most moves that a walker makes before the other half has its turn. */
  longestBurst: number;
  bounded: boolean;
  /** It has a cell. */
  periodic: boolean;
  /** Some parameters have a period of their own. */
  circular?: boolean;
  virial: boolean;
}

/** The numbers of one run, beside those of its density and its sampler. Changing them takes no new kernel. */
export type ChainSettings = {
  /** By parameter. They are open. */
  lowerBound: number[];
  upperBound: number[];
  /** By parameter, and 0 for one that has none. Empty if none has. */
  period: number[];
  /** By dimension: β m ω_k² of a polymer's mode. */
  stiffness: number[];
  /** By replica: the power to which it raises the density. */
  temperingPower: number[];
  /** By replica, then dimension. 0 holds a dimension still. */
  stepSize: number[];
  /** The moves that a walker makes in a row. */
  burst: number;
  cellVector: number[];
  reciprocalVector: number[];
};
