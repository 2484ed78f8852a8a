// Joins the parts of a dynamics kernel.
import type { Kernel, Settings } from '../../../ensemble/backend.js';
import { count, real, type Field } from '../../../ensemble/fields.js';
import { sum } from '../../../numerics/numbers.js';
import { measuringPart, type PlacedMeasurement } from './measurements.js';
import type { Part } from './part.js';
import type { Setup } from './setup.js';

export interface Assembly {
  kernel: Kernel;
  settings: Settings;
  data: Float64Array;
}

/** Makes a kernel of one set-up, for what is to be measured and any further parts. */
export type Assembler = (layout: readonly PlacedMeasurement[], added?: readonly Part[]) => Assembly;

function merged<T>(records: readonly (Record<string, T> | undefined)[]): Record<string, T> {
  return Object.fromEntries(records.flatMap((record) => Object.entries(record ?? {})));
}

/** The model's tables come first. Each block starts a vector of four, which a shader can fetch whole. */
function packData(
  tables: ArrayLike<number>,
  parts: readonly Part[],
): { data: Float64Array; offsets: Record<string, number> } {
  const blocks = parts.flatMap(({ data }) => data ?? []);
  const room = ({ length }: ArrayLike<number>): number => 4 * Math.ceil(length / 4);
  const data = new Float64Array(room(tables) + sum(blocks.map(({ values }) => room(values))));
  const offsets: Record<string, number> = {};
  data.set(tables);
  let next = room(tables);
  for (const { at, values } of blocks) {
    data.set(values, (offsets[at] = next));
    next += room(values);
  }
  return { data, offsets };
}

/** Parts may name the same column. Stored columns come last, and paired or packed ones last of all. */
function columnsOf(parts: readonly Part[]): Field[] {
  const byName = new Map(parts.flatMap(({ columns = [] }) => columns).map((field) => [field.name, field]));
  const place = ({ stored, paired, packed }: Field): number => (paired || packed ? 2 : stored ? 1 : 0);
  return [...byName.values()].sort((a, b) => place(a) - place(b));
}

function fieldsOf(settings: Settings, field: typeof real): Field[] {
  return Object.entries(settings).map(([name, value]) =>
    field(name, Array.isArray(value) ? value.length : undefined),
  );
}

/** The first parts' settings are the quickest for a shader to read. */
export function joinParts(
  { system, method, formulas, providerUse }: Setup,
  layout: readonly (PlacedMeasurement & { tally?: unknown })[],
  parts: readonly Part[],
): Assembly {
  const { data, offsets } = packData(system.code.data, parts);
  const constants = merged([...parts.map((part) => part.constants), offsets]);
  // `DynamicsOptions` of fallback/dynamics/inputs.ts.
  const options = {
    constants,
    javascript: system.code.javascript,
    formulas: formulas.reference(),
    measurements: layout.map(({ observer, name, formula, where, histogram, tally }) => ({
      observer,
      name,
      formula,
      where,
      histogram,
      tally,
    })),
    providerUse,
  };
  const kernel: Kernel = {
    columns: columnsOf(parts),
    settings: parts.flatMap(({ reals = {}, counts = {} }) => [
      ...fieldsOf(counts, count),
      ...fieldsOf(reals, real),
    ]),
    measured: sum(layout.map(({ size }) => size)),
    operations: sum(parts.map(({ operations = 0 }) => operations)),
    shader: {
      modules: merged([...parts.map(({ modules }) => modules), { method: method.shader }]),
      generated: merged(parts.map(({ generated }) => generated)),
      constants,
    },
    reference: { module: method.reference, options },
  };
  return { kernel, settings: merged(parts.flatMap(({ reals, counts }) => [reals, counts])), data };
}

export function assemble(
  setup: Setup,
  layout: readonly PlacedMeasurement[],
  added: readonly Part[] = [],
): Assembly {
  const { system, formulas } = setup;
  return joinParts(setup, layout, [...setup.parts, ...added, measuringPart(layout, system), formulas.part()]);
}
