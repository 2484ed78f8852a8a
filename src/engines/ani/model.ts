// ANI potentials as plain data (Smith, Isayev and Roitberg, Chem. Sci. 8, 3192, 2017). Lengths are in Å, as trained.
import type { BackendInfo } from '../../ensemble/backend.js';

/** The parameters of the symmetry functions, under TorchANI's names. */
export interface Symmetry {
  Rcr: number;
  EtaR: number[];
  ShfR: number[];
  Rca: number;
  EtaA: number[];
  Zeta: number[];
  ShfA: number[];
  ShfZ: number[];
}

export type Activation = { name: 'celu'; alpha: number } | { name: 'gelu' | 'silu' | 'tanh' };

export interface Layer {
  inputs: number;
  outputs: number;
  /** At output · inputs + input. */
  weight: Float64Array;
  bias: Float64Array;
}

/** All of a model but its weights. */
export interface AniDescription {
  species: string[];
  symmetry: Symmetry;
  activation: Activation;
  selfEnergies: number[];
  states: number;
  /** Whether the number of states was given. Only then may the networks take a state. */
  hasStates: boolean;
}

export interface AniModel extends AniDescription {
  /** One for each species. */
  networks: Layer[][];
  /** MS-ANI: the number of the state follows the descriptor. */
  takesState: boolean;
}

/** A model for one molecule: `kinds` has the place of each atom in `species`. */
export interface Member extends AniModel {
  kinds: number[];
}

export interface Request {
  position: number[];
  /** The member's states whose gradients are wanted, each once. */
  gradients: number[];
}

/** By the member's states, in hartree and Å, without self energies. */
export interface Prediction {
  energies: number[];
  gradients: (ArrayLike<number> | undefined)[];
}

/** The members of one potential, on one backend. Calls must not overlap. */
export interface Predictor {
  readonly info: BackendInfo;
  predict(member: number, requests: Request[]): Promise<Prediction[]>;
  close(): Promise<void>;
}

/** The radial terms for one species, and the angular terms for one pair. */
export function termCounts({
  EtaR,
  ShfR,
  EtaA,
  Zeta,
  ShfA,
  ShfZ,
}: Symmetry): [radial: number, angular: number] {
  return [EtaR.length * ShfR.length, EtaA.length * Zeta.length * ShfA.length * ShfZ.length];
}

export function descriptorLength(symmetry: Symmetry, species: number): number {
  const [radial, angular] = termCounts(symmetry);
  return species * radial + ((species * (species + 1)) / 2) * angular;
}

/** The place of s ≤ t among (0, 0), (0, 1), …, (1, 1), …. */
export function pairIndex(s: number, t: number, species: number): number {
  return s * species - (s * (s + 1)) / 2 + t;
}

/** The multiply-adds of one state's energy. Its gradient takes as many again. */
export function energyOperations({ kinds, networks }: Member): number {
  return kinds.flatMap((kind) => networks[kind]).reduce((sum, { weight }) => sum + weight.length, 0);
}
