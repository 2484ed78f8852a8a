// A job's own formulas, as functions of a row.
import { located } from '../errors.js';
import { formulaCode, type FormulaCode } from '../expression/code.js';
import type { Part } from './kernel.js';
import type { System } from './system.js';

const SCALARS = {
  t: 'f32(row.step) * timestep()',
  state: 'active_number()',
  kineticEnergy: 'kinetic_energy()',
  potentialEnergy: 'potential_energy() + energy_offset()',
  totalEnergy: 'kinetic_energy() + potential_energy() + energy_offset()',
};

export type Source =
  | { kind: 'position' | 'momentum' | 'velocity'; index: number }
  | { kind: keyof typeof SCALARS; index?: undefined };

export interface ReferenceFormula {
  javascript: string;
  /** Where its constants begin in the setting `formulaConstant`. */
  first: number;
  /** What a formula of the row takes as its inputs. */
  sources: Source[];
}

/** By the names of their WGSL functions. */
export type ReferenceFormulas = Record<string, ReferenceFormula>;

/** What a formula of the row may name. A coordinate's own name comes before any other meaning. */
function scopeOf(names: readonly string[], hasActiveState: boolean): Map<string, Source> {
  const scalars = Object.keys(SCALARS).filter((kind) => kind !== 'state' || hasActiveState);
  const vector = (kind: 'position' | 'momentum' | 'velocity', prefix: string): [string, Source][] =>
    names.map((name, index) => [prefix + name, { kind, index }]);
  return new Map([
    ...scalars.map((kind): [string, Source] => [kind, { kind } as Source]),
    ...vector('velocity', 'v_'),
    ...vector('momentum', 'p_'),
    ...vector('position', ''),
  ]);
}

/** What a formula of the row reads. `place` is the job's key, for errors. */
export function inputsOf(
  place: string,
  text: string,
  names: readonly string[],
  hasActiveState: boolean,
): [string, Source][] {
  const scope = [...scopeOf(names, hasActiveState)];
  const inputs = scope.map(([name]) => name);
  return located(place, () => formulaCode(text, { name: 'unused', inputs })).used.map((k) => scope[k]);
}

export class FormulaSet {
  private readonly formulas: ReferenceFormulas = {};
  private readonly constants: number[] = [];
  private readonly wgsl: string[] = [];

  constructor(
    private readonly system: System,
    private readonly hasActiveState: boolean,
  ) {}

  /** Adds `NAME_of(inputs)`. `name` is our own text, never a user's. */
  add(
    name: string,
    place: string,
    text: string,
    options: { inputs: string[]; parameters?: Record<string, number>; gradient?: boolean },
    sources: Source[] = [],
  ): FormulaCode {
    const first = this.constants.length;
    const constant = (index: number): string => `formula_constant(${first + index}u)`;
    const code = located(place, () => formulaCode(text, { ...options, name: `${name}_of`, constant }));
    this.formulas[name] = { javascript: code.javascript, first, sources };
    this.constants.push(...code.constants);
    this.wgsl.push(code.wgsl);
    return code;
  }

  /** Adds `fn NAME() -> Evaluated`, a formula of the row's coordinates, momenta and energies. */
  addOfRow(name: string, place: string, text: string): Source[] {
    const inputs = inputsOf(place, text, this.system.names, this.hasActiveState);
    const sources = inputs.map(([, source]) => source);
    this.add(name, place, text, { inputs: inputs.map(([input]) => input) }, sources);
    const values = sources.map((source) => this.read(source));
    this.wgsl.push(
      `fn ${name}() -> Evaluated {`,
      `let result = ${name}_of(array<f32, ${Math.max(1, values.length)}>(${values.join(', ')}));`,
      'return Evaluated(result.value, result.defined);',
      '}',
    );
    return sources;
  }

  part(): Part {
    const { offset } = this.system.code;
    return { reals: { formulaConstant: this.constants, energyOffset: offset }, wgsl: this.wgsl.join('\n') };
  }

  reference(): ReferenceFormulas {
    return this.formulas;
  }

  private read({ kind, index }: Source): string {
    if (index === undefined) return SCALARS[kind];
    const { own, model } = this.system;
    if (index < own)
      return kind === 'velocity'
        ? `inverse_mass(${index}u) * row.momentum[${index}]`
        : `row.${kind}[${index}]`;
    const group = Math.floor((index - own) / (model.bath?.frequency[0].length ?? 1));
    return `mode_coordinates(${group}u, ${index - own}u).${kind === 'position' ? 'x' : 'y'}`;
  }
}
