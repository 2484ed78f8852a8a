// A job's own formulas, as functions of a row.
import { real } from '../../../ensemble/fields.js';
import { located } from '../../../errors.js';
import { formulaCode, type FormulaCode } from '../../../expression/code.js';
import { geometryFunctions } from '../../../models/geometry.js';
import type { Model } from '../../../models/model.js';
import type { Part } from './assemble.js';
import type { System } from '../system.js';

const SCALARS = {
  t: 'f32(row.step) * timestep()',
  state: 'active_number()',
  kineticEnergy: 'reported_kinetic()',
  potentialEnergy: 'potential_energy() + energy_offset()',
  totalEnergy: 'reported_kinetic() + potential_energy() + energy_offset()',
};

type VectorKind = 'position' | 'momentum' | 'velocity';

/** `kind` is a key of `SCALARS`, or of those that a beam adds. */
export type Source =
  { kind: VectorKind; index: number; atStart?: boolean } | { kind: string; index?: undefined };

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
function scopeOf(names: readonly string[], own: number, scalars: readonly string[]): Map<string, Source> {
  const prefixes = { velocity: 'v_', momentum: 'p_', position: '' };
  const vectors = (atStart: boolean): [string, Source][] =>
    Object.entries(prefixes).flatMap(([kind, prefix]) =>
      names
        .slice(0, atStart ? own : undefined)
        .map((name, index): [string, Source] => [
          (atStart ? 'start_' : '') + prefix + name,
          { kind: kind as VectorKind, index, atStart },
        ]),
    );
  return new Map([
    ...scalars.map((kind): [string, Source] => [kind, { kind }]),
    ...vectors(true),
    ...vectors(false),
  ]);
}

/** What a formula of the row reads. `place` is the job's key, for errors. */
export function inputsOf(
  place: string,
  text: string,
  model: Model,
  names: readonly string[],
  own = names.length,
  scalars = Object.keys(SCALARS),
): [string, Source][] {
  const scope = [...scopeOf(names, own, scalars)];
  const inputs = scope.map(([name]) => name);
  return located(place, () =>
    formulaCode(text, { name: 'unused', inputs, functions: geometryFunctions(model) }),
  ).used.map((k) => scope[k]);
}

export class FormulaSet {
  private readonly formulas: ReferenceFormulas = {};
  private readonly constants: number[] = [];
  private readonly wgsl: string[] = [];

  private readonly scalars: Record<string, string>;

  /** `added` has further names that formulas may use, with how a shader reads each. */
  constructor(
    private readonly system: System,
    hasActiveState: boolean,
    added: Record<string, string>,
  ) {
    this.scalars = { ...SCALARS, ...added };
    if (!hasActiveState) delete this.scalars.state;
  }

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
    const functions = geometryFunctions(this.system.model);
    const code = located(place, () =>
      formulaCode(text, { ...options, name: `${name}_of`, constant, functions }),
    );
    this.formulas[name] = { javascript: code.javascript, first, sources };
    this.constants.push(...code.constants);
    this.wgsl.push(code.wgsl);
    return code;
  }

  /** Adds `fn NAME() -> Evaluated`, a formula of the row's coordinates, momenta and energies. */
  addOfRow(name: string, place: string, text: string): Source[] {
    const { model, names, own } = this.system;
    const inputs = inputsOf(place, text, model, names, own, Object.keys(this.scalars));
    const sources = inputs.map(([, source]) => source);
    // A name that cancels, as in 0 * x, is no input, but must still be known.
    const idle = scopeOf(names, own, Object.keys(this.scalars));
    for (const [input] of inputs) idle.delete(input);
    const parameters = Object.fromEntries([...idle.keys()].map((unread) => [unread, 0]));
    this.add(name, place, text, { inputs: inputs.map(([input]) => input), parameters }, sources);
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
    const { code, stepped } = this.system;
    const sources = Object.values(this.formulas).flatMap((formula) => formula.sources);
    const keepsStart = sources.some((source) => source.index !== undefined && source.atStart);
    return {
      flags: { KEEPS_START: keepsStart },
      columns: keepsStart ? [real('startPosition', stepped), real('startMomentum', stepped)] : [],
      reals: { formulaConstant: this.constants, energyOffset: code.offset },
      wgsl: this.wgsl.join('\n'),
    };
  }

  reference(): ReferenceFormulas {
    return this.formulas;
  }

  private read(source: Source): string {
    if (source.index === undefined) return this.scalars[source.kind];
    const { kind, index, atStart } = source;
    const { own, model } = this.system;
    const column = `row.${atStart ? 'start_' : ''}${kind === 'position' ? kind : 'momentum'}[${index}]`;
    if (index < own) return kind === 'velocity' ? `inverse_mass(${index}u) * ${column}` : column;
    const group = Math.floor((index - own) / (model.bath?.frequency[0].length ?? 1));
    return `mode_coordinates(${group}u, ${index - own}u).${kind === 'position' ? 'x' : 'y'}`;
  }
}
