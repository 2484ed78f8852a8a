// What the host gives a dynamics kernel. The shaders get the same, under the same names.
import type { Settings } from '../../src/ensemble/backend.js';
import { compileFormula, type CompiledFormula } from '../../src/expression/code.js';
import type { CompiledModel } from '../../src/models/code.js';
import type { Basis } from './types.js';

/** A coordinate's position, momentum or velocity, or else a number such as `t` or `totalEnergy`. */
export type FormulaInput =
  | { kind: 'position' | 'momentum' | 'velocity'; index: number; atStart?: boolean; unwrapped?: boolean }
  | { kind: string; index?: undefined };

export interface Measurement {
  observer: string;
  name: string;
  /** Keys of `formulas`. */
  formula?: string;
  where?: string;
  histogram?: { from: number; to: number; bins: number };
}

export interface DynamicsOptions {
  constants: Record<string, number | boolean>;
  /** The model's code. */
  javascript: string;
  /** In place of `javascript`, from the backend of a provider. Without a basis, the model is diabatic. */
  provided?: { model: CompiledModel; basis?: Basis };
  /** A formula's constants begin at `first` in the setting `formulaConstant`. */
  formulas: Record<string, { javascript: string; first: number; inputs: FormulaInput[] }>;
  measurements: Measurement[];
}

/** The arguments of `createKernel`. */
export type Inputs = [options: DynamicsOptions, settings: Settings, data: Float64Array];

export class KernelInputs {
  readonly options: DynamicsOptions;
  /** The constants that are booleans, and those that are numbers. A condition that no part sets is false. */
  readonly conditions: Readonly<Partial<Record<string, boolean>>>;
  readonly counts: Readonly<Record<string, number>>;
  /** The settings that are single numbers, and those that are lists. */
  readonly scalars: Readonly<Record<string, number>>;
  readonly lists: Readonly<Record<string, number[]>>;
  readonly data: Float64Array;
  readonly states: number;
  readonly timestep: number;
  readonly inverseMass: Float64Array;

  constructor([options, settings, data]: Inputs) {
    this.options = options;
    this.conditions = options.constants as Record<string, boolean>;
    this.counts = options.constants as Record<string, number>;
    this.scalars = settings as Record<string, number>;
    this.lists = settings as Record<string, number[]>;
    this.data = data;
    this.states = this.counts.STATES;
    this.timestep = this.scalars.timestep;
    this.inverseMass = Float64Array.from(this.lists.inverseMass);
  }

  formula(name: string): CompiledFormula {
    const { javascript, first } = this.options.formulas[name];
    return compileFormula(javascript)(this.lists.formulaConstant.slice(first));
  }
}
