// What each kind of engine implements. A pool makes a provider of it.
import { InputError } from '../errors.js';
import type { Molecule } from '../models/molecule.js';
import type { Cell, Evaluation, OptionalOutput, Query } from './provider.js';
import type { ProgramRunner } from './programs/runner.js';

export type Atoms = Pick<Molecule, 'symbols' | 'atomicNumbers' | 'geometry' | 'charge' | 'multiplicity'>;

/** What an engine is to calculate. */
export interface EngineSystem {
  states: number;
  /** Absent if the coordinates are not those of atoms. */
  atoms?: Atoms;
  cell?: Cell;
  /** Otherwise the cell is that of the molecule's file. */
  isCellOfJob?: boolean;
  /** For a force field around a quantum region, whose spin is not its concern. */
  isClassicalPart?: boolean;
  /** To be solved for beyond the usual ones, by a driver that has `excitations`. */
  moreRoots?: number;
}

export interface Calculator {
  /** A rejection fails this query alone. */
  evaluate(query: Query): Promise<Evaluation>;
  /** For an engine that gains by seeing many at once. */
  evaluateBatch?(queries: readonly Query[]): Promise<PromiseSettledResult<Evaluation>[]>;
  close?(): Promise<void>;
}

export interface Driver {
  /** For the result. */
  label: string;
  gives: readonly OptionalOutput[];
  /** That one evaluation keeps busy. */
  cores: number;
  /** Whether it is told the cell, or could be periodic only of itself. Absent if it is for isolated molecules. */
  periodicity?: 'told' | 'own';
  /** Whether its states are a reference and the lowest roots of an iterative solver. */
  excitations?: boolean;
  warnings?: string[];
  isCheap?: boolean;
  /** Raises an `InputError` if something that it needs is missing. */
  open(runner: ProgramRunner): Calculator | Promise<Calculator>;
}

export interface ProgramLimits {
  /** Of the clock, for one evaluation. */
  maxSeconds: number;
  /** That the program may use. */
  threads: number;
}

export interface ProgramOptions extends ProgramLimits {
  /** The program and its first arguments. */
  command: string[];
}

export function requireAtoms(name: string, { atoms }: EngineSystem): Atoms {
  if (atoms) return atoms;
  throw new InputError(`${name} needs model.molecule`);
}

export function checkOneState(method: string, { states }: EngineSystem): void {
  if (states > 1) throw new InputError(`${method} has only the ground state, but model.states is ${states}`);
}
