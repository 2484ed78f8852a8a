// A job's own formulas, as functions of a row.
import { real } from '../../../ensemble/fields.js';
import { located } from '../../../errors.js';
import { formulaCode, type FormulaCode } from '../../../expression/code.js';
import { geometryFunctions, type Lattice } from '../../../models/geometry.js';
import type { Model } from '../../../models/model.js';
import type { System } from '../system.js';
import type { Part } from './part.js';

/** What the generated module `formulas` may name. */
const IMPORTS = `
import package::dynamics::{bath::mode_coordinates, beam, quantise, types::Evaluated};
import package::dynamics::trajectory::{active_number, potential_energy, reported_kinetic};
import package::ensemble::row::row;
import settings::{energy_offset, formula_constant, inverse_mass, timestep};`;

const SCALARS = {
  t: 'f32(row.step) * timestep()',
  state: 'active_number()',
  kineticEnergy: 'reported_kinetic()',
  potentialEnergy: 'potential_energy() + energy_offset()',
  totalEnergy: 'reported_kinetic() + potential_energy() + energy_offset()',
};

type VectorKind = 'position' | 'momentum' | 'velocity';

interface VectorInput {
  kind: VectorKind;
  index: number;
  atStart?: boolean;
  /** Of a position: with what a cell has taken off it since the start. */
  unwrapped?: boolean;
}

/** `kind` is a key of `SCALARS`, or of those that a beam adds. */
export type FormulaInput = VectorInput | { kind: string; index?: undefined };

/** How a shader's formulas read a row. */
export interface RowAccess {
  imports: string;
  scalars: Record<keyof typeof SCALARS, string>;
  /** The constants stand in the code, and so a sweep over one needs new code. */
  writesConstants?: boolean;
  /** `declare` gives a name to a value that several inputs share. */
  vector(input: VectorInput, system: System, declare: (value: string) => string): string;
}

const NARROW_ACCESS: RowAccess = {
  imports: IMPORTS,
  scalars: SCALARS,
  vector({ kind, index, atStart, unwrapped }, { ownCoordinates, model }) {
    if (unwrapped) return `row.position[${index}] + row.cell_shift[${index}]`;
    const column = `row.${atStart ? 'start_' : ''}${kind === 'position' ? kind : 'momentum'}[${index}]`;
    if (index < ownCoordinates) return kind === 'velocity' ? `inverse_mass(${index}u) * ${column}` : column;
    const group = Math.floor((index - ownCoordinates) / (model.bath?.frequency[0].length ?? 1));
    return `mode_coordinates(${group}u, ${index - ownCoordinates}u).${kind === 'position' ? 'x' : 'y'}`;
  },
};

export interface ReferenceFormula {
  javascript: string;
  /** Where its constants begin in the setting `formulaConstant`. */
  first: number;
  /** What a formula of the row takes as its inputs. */
  inputs: FormulaInput[];
}

export interface RowFormula {
  /** The job's key. */
  place: string;
  code: FormulaCode;
  named: [string, FormulaInput][];
}

/** By the names of their WGSL functions. */
export type ReferenceFormulas = Record<string, ReferenceFormula>;

/** What a formula of the row may name. A coordinate's own name comes before any other meaning. */
function scopeOf(
  names: readonly string[],
  ownCoordinates: number,
  scalars: readonly string[],
): Map<string, FormulaInput> {
  const prefixes = { velocity: 'v_', momentum: 'p_', position: '' };
  const vectors = (atStart: boolean): [string, FormulaInput][] =>
    Object.entries(prefixes).flatMap(([kind, prefix]) =>
      names
        .slice(0, atStart ? ownCoordinates : undefined)
        .map((name, index): [string, FormulaInput] => [
          (atStart ? 'start_' : '') + prefix + name,
          { kind: kind as VectorKind, index, atStart },
        ]),
    );
  return new Map([
    ...scalars.map((kind): [string, FormulaInput] => [kind, { kind }]),
    ...names.map((name, index): [string, FormulaInput] => [
      `unwrapped_${name}`,
      { kind: 'position', index, unwrapped: true },
    ]),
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
  ownCoordinates = names.length,
  scalars = Object.keys(SCALARS),
): [string, FormulaInput][] {
  const scope = [...scopeOf(names, ownCoordinates, scalars)];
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
  /** Bonds cross its faces. Without one, an unwrapped coordinate is the coordinate itself. */
  lattice?: Lattice;
  readonly rowFormulas: RowFormula[] = [];

  /** `added` has further names that formulas may use, with how a shader reads each. */
  constructor(
    private readonly system: System,
    hasActiveState: boolean,
    added: Record<string, string>,
    private readonly access = NARROW_ACCESS,
  ) {
    this.scalars = { ...access.scalars, ...added };
    if (!hasActiveState) delete this.scalars.state;
  }

  /** Adds `NAME_of(inputs)`. `name` is our own text, never a user's. */
  add(
    name: string,
    place: string,
    text: string,
    options: { inputs: string[]; parameters?: Record<string, number>; gradient?: boolean },
    inputs: FormulaInput[] = [],
  ): FormulaCode {
    const first = this.constants.length;
    const constant = this.access.writesConstants
      ? undefined
      : (index: number): string => `formula_constant(${first + index}u)`;
    const functions = geometryFunctions(this.system.model, this.lattice);
    const code = located(place, () =>
      formulaCode(text, { ...options, name: `${name}_of`, constant, functions }),
    );
    this.formulas[name] = { javascript: code.javascript, first, inputs };
    this.constants.push(...code.constants);
    this.wgsl.push(code.wgsl);
    return code;
  }

  /** Adds `fn NAME() -> Evaluated`, a formula of the row's coordinates, momenta and energies. */
  addRowFormula(name: string, place: string, text: string): FormulaInput[] {
    const { model, names, ownCoordinates } = this.system;
    const named = inputsOf(place, text, model, names, ownCoordinates, Object.keys(this.scalars));
    const inputs = named.map(([, input]): FormulaInput =>
      'unwrapped' in input ? { ...input, unwrapped: this.lattice !== undefined } : input,
    );
    // A name that cancels, as in 0 * x, is no input, but must still be known.
    const idle = scopeOf(names, ownCoordinates, Object.keys(this.scalars));
    for (const [used] of named) idle.delete(used);
    const parameters = Object.fromEntries([...idle.keys()].map((unread) => [unread, 0]));
    const code = this.add(name, place, text, { inputs: named.map(([used]) => used), parameters }, inputs);
    this.rowFormulas.push({ place, code, named });
    const shared = new Map<string, string>();
    const declare = (value: string): string =>
      shared.set(value, shared.get(value) ?? `v${shared.size}`).get(value)!;
    const values = inputs.map((input) =>
      input.index === undefined ? this.scalars[input.kind] : this.access.vector(input, this.system, declare),
    );
    this.wgsl.push(
      `fn ${name}() -> Evaluated {`,
      ...[...shared].map(([value, local]) => `let ${local} = ${value};`),
      `let result = ${name}_of(array<f32, ${Math.max(1, values.length)}>(${values.join(', ')}));`,
      'return Evaluated(result.value, result.defined);',
      '}',
    );
    return inputs;
  }

  /** Adds lines that call the formulas. */
  addWgsl(...lines: string[]): void {
    this.wgsl.push(...lines);
  }

  part(): Part {
    const { code, steppedCoordinates } = this.system;
    const inputs = Object.values(this.formulas).flatMap((formula) => formula.inputs);
    const keepsStart = inputs.some((input) => input.index !== undefined && input.atStart);
    const unwraps = inputs.some((input) => 'unwrapped' in input && input.unwrapped);
    const kept = [
      ...(keepsStart ? ['startPosition', 'startMomentum'] : []),
      ...(unwraps ? ['cellShift'] : []),
    ];
    return {
      constants: { KEEPS_START: keepsStart, UNWRAPS: unwraps },
      columns: kept.map((name) => real(name, steppedCoordinates)),
      reals: { formulaConstant: this.constants, energyOffset: code.offset },
      generated: { formulas: [this.access.imports, ...this.wgsl].join('\n') },
    };
  }

  reference(): ReferenceFormulas {
    return this.formulas;
  }
}
