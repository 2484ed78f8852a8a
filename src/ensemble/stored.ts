// An ensemble's state as a snapshot holds it: by name, so that a release with other columns can read it. See docs/formats.md.
import { digestOf } from '../formats/digest.js';
import { RELEASE } from '../formats/release.js';
import type { Kernel } from './backend.js';
import type { Snapshot } from './checkpoint.js';
import { layOut, tableLayout, type PlacedField } from './fields.js';
import { Moments } from './moments.js';
import type { EnsembleState } from './state.js';
import { momentsOf, sumsFrom, type EnsembleSums, type RowCounts } from './sums.js';

/** What gives meaning to the numbers of a state. */
export interface MeasuredKernel {
  kernel: Kernel;
  /** Of the measured numbers. */
  layout: readonly PlacedField[];
}

export interface StoredEnsembleState {
  /** Each measured quantity with its count of numbers, in order. */
  measured: [name: string, length: number][];
  sums: RowCounts;
  wholeBlocks?: RowCounts;
  /** The batch in progress. */
  flight?: { rows: number; frame: number; kernel: string };
}

/** Rows in mid-trajectory mean something only to the code that stepped them. */
function kernelKey(kernel: Kernel): string {
  return digestOf([JSON.stringify([RELEASE, kernel])]);
}

/** Puts the state's numbers into `arrays`, under names that begin with `prefix`, and returns the rest. */
export function storeEnsembleState(
  { sums, wholeBlocks, batchInProgress: batch }: EnsembleState,
  { kernel, layout }: MeasuredKernel,
  arrays: Snapshot['arrays'],
  prefix: string,
): StoredEnsembleState {
  const width = Moments.packedLength(kernel.measured);
  const store = (name: string, source: EnsembleSums): RowCounts => {
    const all = momentsOf(source);
    const packed = (arrays[prefix + name] = new Float64Array(all.length * width));
    all.forEach((moments, n) => moments.pack(packed.subarray(n * width)));
    return source.counts;
  };
  if (batch) {
    store('flight', batch.sums);
    const height = batch.rows * (kernel.group ?? 1);
    for (const { name, offset, length = 1 } of tableLayout(kernel.columns).fields)
      arrays[`${prefix}column/${name}`] = batch.cells.subarray(offset * height, (offset + length) * height);
  }
  return {
    measured: layout.map(({ name, length = 1 }) => [name, length]),
    sums: store('sums', sums),
    wholeBlocks: wholeBlocks && store('wholeBlocks', wholeBlocks),
    flight: batch && { rows: batch.rows, frame: batch.frame, kernel: kernelKey(kernel) },
  };
}

/** Nothing, if the stored sums lack a quantity that is not among `optional`. */
export function restoreEnsembleState(
  stored: StoredEnsembleState,
  { kernel, layout }: MeasuredKernel,
  arrays: Snapshot['arrays'],
  prefix: string,
  optional: readonly string[],
): EnsembleState | undefined {
  const before = layOut(stored.measured.map(([name, length]) => ({ name, length, type: 'real' })));
  const places = new Array<number | undefined>(kernel.measured).fill(undefined);
  for (const { name, offset, length = 1 } of layout) {
    const old = before.fields.find((field) => field.name === name && field.length === length);
    if (old) for (let k = 0; k < length; k++) places[offset + k] = old.offset + k;
    else if (!optional.includes(name)) return undefined;
  }
  const width = Moments.packedLength(before.width);
  const restore = (name: string, counts: RowCounts): EnsembleSums => {
    const packed = arrays[prefix + name];
    const unpack = (_: unknown, n: number): Moments => Moments.unpack(packed.subarray(n * width), places);
    return sumsFrom(counts, Array.from({ length: packed.length / width }, unpack));
  };
  const state: EnsembleState = {
    sums: restore('sums', stored.sums),
    wholeBlocks: stored.wholeBlocks && restore('wholeBlocks', stored.wholeBlocks),
  };
  // Without its cells, a batch starts again from its rows' seeds.
  if (!stored.flight || stored.flight.kernel !== kernelKey(kernel)) return state;
  const { rows, frame } = stored.flight;
  const columns = tableLayout(kernel.columns);
  const height = rows * (kernel.group ?? 1);
  const cells = new Float64Array(height * columns.width);
  for (const { name, offset } of columns.fields)
    cells.set(arrays[`${prefix}column/${name}`], offset * height);
  return { ...state, batchInProgress: { rows, frame, cells, sums: restore('flight', stored.sums) } };
}
