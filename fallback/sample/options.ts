// What the host tells the reference of a sampling kernel. See src/tasks/sample/plan.
import type { TargetSettings } from '../../src/models/sampling/target.js';

export interface KernelShape {
  parameters: number;
  beads: number;
  halves: number;
  replicas: number;
  axes: number;
  /** The species that have a tally of their own. */
  species: number;
  /** Where each kind of move is counted: `move`, `swap`, the first of `species`, and the sampler's own. */
  tallies: Record<string, number>;
  tallyCount: number;
  periodic: boolean;
  virial: boolean;
}

export interface ChainSettings extends TargetSettings {
  /** By replica: the power to which it raises the density. */
  temperingPower: number[];
  /** By replica, then dimension. 0 holds a dimension still. */
  stepSize: number[];
  /** The moves that a walker makes in a row. */
  burst: number;
  cellVector: number[];
  reciprocalVector: number[];
}
