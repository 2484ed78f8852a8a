// A dynamics kernel is put together from parts: the shared step, a start, a method, and what the job adds to those.
import type { Basis } from '../../../../fallback/dynamics/types.js';
import type { Kernel, Settings } from '../../../ensemble/backend.js';
import { count, real, remainder, type Field } from '../../../ensemble/fields.js';
import type { CompiledModel } from '../../../models/code.js';
import { dot } from '../../../numerics/numbers.js';
import { DEFAULT_FLAGS, type Flags } from './flags.js';
import type { FormulaSet, ReferenceFormulas } from './formulas.js';
import type { Measurement } from './measurements.js';
import type { System } from '../system.js';

export interface Part {
  flags?: Partial<Flags>;
  /** Under shaders/dynamics. */
  files?: string[];
  columns?: Field[];
  /** Settings, which a sweep may change without a new kernel. */
  reals?: Settings;
  counts?: Settings;
  /** Numbers for the kernel's data, and the flag that is to say where they begin. */
  data?: { at: 'BATH_DATA' | 'START_DATA' | 'TREE_DATA' | 'CURVE_DATA'; values: ArrayLike<number> };
  wgsl?: string;
  /** Roughly its arithmetic in a step. */
  operations?: number;
  warnings?: string[];
}

/** What the reference needs to know beside the settings. */
export interface DynamicsOptions {
  flags: Flags;
  javascript: string;
  /** In place of `javascript`, from the backend of a provider. Without a basis, the model is diabatic. */
  provided?: { model: CompiledModel; basis?: Basis };
  formulas: ReferenceFormulas;
  measurements: Pick<Measurement, 'observer' | 'formula' | 'where' | 'histogram'>[];
}

export interface Assembly {
  kernel: Kernel;
  flags: Flags;
  settings: Settings;
  data: Float64Array;
}

/** A column with the one that holds what f32 rounds off it. */
export function compensated(name: string, length?: number): Field[] {
  return [real(name, length), remainder(name, length)];
}

/** The step that every method shares. */
export function sharedPart({ model, code, states, names, own, stepped }: System, timestep: number): Part {
  // The inverse mass of each collective coordinate.
  const bathMobility = model.bath?.coupling.map((group) => dot(group, group)) ?? [];
  return {
    flags: {
      STATES: states,
      TWO_STATES: states === 2,
      COORDINATES: stepped,
      OWN_COORDINATES: own,
      SHOWN_COORDINATES: Math.min(own, names.length),
    },
    files: [
      'types',
      states === 2 ? 'two-states' : 'many-states',
      'nuclei',
      'amplitudes',
      'trajectory',
      'start',
    ],
    columns: [
      ...compensated('position', stepped),
      ...compensated('momentum', stepped),
      real('gradient', stepped),
      ...['energy', 'real', 'imaginary'].map((name) => real(name, states)),
      real('basis', states === 2 ? 2 : states * states),
      ...['commonEnergy', 'initialEnergy', 'energyDrift', 'peakKinetic', 'aliasedMixing'].map((name) =>
        real(name),
      ),
      count('entered'),
      count('degenerateStart'),
    ],
    reals: {
      timestep,
      inverseMass: [...model.mass.map((mass) => 1 / mass), ...bathMobility],
      modelConstant: code.constants,
    },
    wgsl: code.wgsl,
    operations: code.operations + 30 * stepped + 150 + (states <= 2 ? 0 : 40 * states ** 2 + 8 * states ** 3),
    warnings: model.warnings,
  };
}

function fieldsOf(settings: Settings, field: typeof real): Field[] {
  return Object.entries(settings).map(([name, value]) =>
    field(name, Array.isArray(value) ? value.length : undefined),
  );
}

/** `method` names the reference's module. The first parts' settings are the quickest for a shader to read. */
export function assemble(
  system: System,
  method: string,
  parts: readonly Part[],
  formulas: FormulaSet,
  measurements: readonly Measurement[],
): Assembly {
  const all = [...parts, formulas.part()];
  const flags = all.reduce<Flags>((merged, part) => ({ ...merged, ...part.flags }), DEFAULT_FLAGS);
  const blocks = [{ values: system.code.data }, ...all.flatMap(({ data }) => data ?? [])];
  // Each block starts a vector of four, which a shader can fetch whole.
  const room = ({ values }: { values: ArrayLike<number> }): number => 4 * Math.ceil(values.length / 4);
  const data = new Float64Array(blocks.reduce((sum, block) => sum + room(block), 0));
  blocks.reduce((at, block) => {
    data.set(block.values, at);
    if ('at' in block) flags[block.at] = at;
    return at + room(block);
  }, 0);
  const columns = [
    ...all.flatMap((part) => part.columns ?? []),
    ...(flags.MAY_BE_UNDEFINED ? [count('undefined')] : []),
  ];
  const files = [...new Set(all.flatMap((part) => part.files ?? []))].map((file) => `dynamics/${file}`);
  const options: DynamicsOptions = {
    flags,
    javascript: system.code.javascript,
    formulas: formulas.reference(),
    measurements: measurements.map(({ observer, formula, where, histogram }) => ({
      observer,
      formula,
      where,
      histogram,
    })),
  };
  const place = ({ stored = false, paired = false }: Field): number => Number(stored) + Number(paired);
  const kernel: Kernel = {
    columns: columns.toSorted((a, b) => place(a) - place(b)),
    settings: all.flatMap(({ reals = {}, counts = {} }) => [
      ...fieldsOf(counts, count),
      ...fieldsOf(reals, real),
    ]),
    measured: measurements.reduce((sum, { size }) => sum + size, 0),
    operations: all.reduce((sum, { operations = 0 }) => sum + operations, 0),
    ...(flags.SPAWNS && !flags.RECORDS && { group: flags.LEAVES }),
    shader: {
      files: ['lib/matrix', ...(flags.TWO_STATES ? [] : ['lib/jacobi']), ...files],
      constants: flags,
      generated: all.flatMap(({ wgsl }) => wgsl ?? []).join('\n'),
    },
    reference: { module: `dynamics/${method}`, options },
  };
  const settings = all.reduce<Settings>(
    (merged, { reals, counts }) => ({ ...merged, ...reals, ...counts }),
    {},
  );
  return { kernel, flags, settings, data };
}
