import type { Atom } from './elements.js';

/** One geometry of a molecule, from any format. In atomic units, with x, y and z of each atom in turn. */
export interface Structure {
  atoms: Atom[];
  geometry: number[];
  velocities?: number[];
  /** Columns of an XYZ file that may hold its motion, in a unit that the format does not fix: a name, or '' for none. */
  unreadMotion?: string;
  /** Set for a frame of a trajectory that was recorded as XYZ, which keeps no velocities. */
  lostMotion?: boolean;
  /** In daltons, for the atoms for which the file gives one. */
  masses?: (number | undefined)[];
  charge?: number;
  multiplicity?: number;
  /** Three vectors, along one at least of which it repeats. */
  cell?: { vectors: number[][]; periodic: boolean[] };
  /** The adiabatic state that it is on. */
  state?: number;
  potentialEnergy?: number;
  /** Of every adiabatic state. */
  energies?: number[];
  /** From state 0 to each state. */
  oscillatorStrengths?: number[];
  /** In cm⁻¹, negative if imaginary, each with a displacement in the program's own scale. */
  vibrations?: { wavenumbers: number[]; displacements: number[][] };
}

/** A step of a trajectory. */
export interface Frame extends Structure {
  time: number;
  velocities: number[];
  kineticEnergy: number;
  potentialEnergy: number;
  energies: number[];
}

/** What a trajectory of another program says of its states. In atomic units. */
export interface StateHistory {
  time: number[];
  activeState: number[];
  /** 0 if the file does not say. */
  states: number;
  weight?: number;
}
