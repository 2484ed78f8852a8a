// The numbers that a kernel measures in each row, and the code that calls for them.
import { layOut, real, snakeCase, type PlacedField } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import type { Beam } from '../../../initial/beam.js';
import { product, sum } from '../../../numerics/numbers.js';
import { repeatedIn } from '../../../text.js';
import {
  DIAGNOSTICS,
  internalName,
  isFormula,
  QUANTITIES,
  quantitiesOf,
  type Bins,
  type Diagnostic,
  type FormulaObservable,
  type ResultQuantity,
} from '../observables.js';
import type { PointJob } from '../point-job.js';
import type { System } from '../system.js';
import { beamFormulas, QUANTISED_SCALARS } from './beam.js';
import type { FormulaSet } from './formulas.js';
import type { Part } from './part.js';

/** What only a recorded trajectory shows. */
const DETAILS = ['step', 'energies', 'amplitudes', 'activeState', 'rowWeight'] as const;

export type Observer =
  | ResultQuantity
  | Diagnostic
  | (typeof DETAILS)[number]
  | 'energySquares'
  | 'column'
  | 'formula'
  | 'conditional'
  | 'histogram';

export interface Measurement {
  observer: Observer;
  name: string;
  /** Whether the result has it, under its name. */
  isReported: boolean;
  shape: number[];
  /** More than the shape holds for a formula, which also counts the rows that it missed. */
  size: number;
  formula?: string;
  where?: string;
  histogram?: Bins;
  quantises?: boolean;
  needsBathEnergies?: boolean;
}

export type PlacedMeasurement = Measurement & PlacedField;

export function measurement(observer: Observer, shape: number[] = []): Measurement {
  return { observer, name: internalName(observer), isReported: false, shape, size: product(shape) };
}

export function builtInMeasurement(name: ResultQuantity, { states, names, model }: System): Measurement {
  const { over, needsBathEnergies, isColumn } = QUANTITIES[name];
  const blocks = model.spin?.blocks ?? [];
  const shapes = {
    states: [states],
    spinFreeStates: [sum(blocks.map(({ count }) => count))],
    multiplicities: [blocks.length],
    coordinates: [names.length],
    pairs: [states, states, 2],
    levels: [],
  };
  return {
    ...measurement(isColumn ? 'column' : name, over && shapes[over]),
    name,
    isReported: true,
    needsBathEnergies,
  };
}

/** `formula` names the function that it gets. */
function formulaMeasurement(
  observable: FormulaObservable,
  formula: string,
  place: string,
  formulas: FormulaSet,
): Measurement {
  const { name, histogram } = observable;
  const where = observable.where && `${formula}_where`;
  const kinds = [
    ...formulas.addRowFormula(formula, `${place}.formula`, observable.formula),
    ...(where ? formulas.addRowFormula(where, `${place}.where`, observable.where ?? '') : []),
  ].map(({ kind }) => kind);
  const shared = {
    name,
    isReported: true,
    formula,
    where,
    needsBathEnergies: kinds.some((kind) => kind.endsWith('Energy')),
    quantises: kinds.some((kind) => kind in QUANTISED_SCALARS),
  };
  if (histogram)
    return {
      ...shared,
      observer: 'histogram',
      shape: observable.shape ?? [histogram.bins],
      size: histogram.bins + 2,
      histogram,
    };
  return { ...shared, observer: where ? 'conditional' : 'formula', shape: [], size: where ? 4 : 2 };
}

export function observedMeasurements(
  { observe, initial }: PointJob,
  system: System,
  formulas: FormulaSet,
  beam?: Beam,
): Measurement[] {
  const all = observe.flatMap((observable, n) => {
    const own = isFormula(observable) ? [observable] : beamFormulas(observable, beam, initial.diatomic);
    if (!own) return quantitiesOf(observable).map((name) => builtInMeasurement(name, system));
    return own.map((one, k) => formulaMeasurement(one, `observable_${n}_${k}`, `observe[${n}]`, formulas));
  });
  const repeated = repeatedIn(all.map(({ name }) => name));
  if (repeated) throw new InputError(`observe: two results would have the name ${repeated}`);
  return all;
}

export function withOffsets(measurements: readonly Measurement[]): PlacedMeasurement[] {
  return layOut(measurements.map((one) => ({ ...one, ...real(one.name, one.size) }))).fields;
}

/** The file of shaders/dynamics that has an observer's function. */
function fileOf(observer: Observer): string {
  if (['formula', 'conditional', 'histogram'].includes(observer)) return 'formula_observables';
  return [...DIAGNOSTICS, ...DETAILS].some((name) => name === observer) ? 'diagnostics' : 'observables';
}

function histogramsOf(layout: readonly PlacedMeasurement[]): Bins[] {
  return layout.flatMap(({ histogram }) => histogram ?? []);
}

/** The arguments of an observer's function. */
export function observerInputs(
  { offset, formula, where, histogram }: PlacedMeasurement,
  layout: readonly PlacedMeasurement[],
): string[] {
  const inputs = [`${offset}u`, ...(formula ? [`formulas::${formula}()`] : [])];
  if (where ?? histogram) inputs.push(where ? `formulas::${where}()` : 'Evaluated(1.0, true)');
  if (!histogram) return inputs;
  const n = histogramsOf(layout).indexOf(histogram);
  return [...inputs, `${histogram.bins}u`, `settings::first_edge(${n}u)`, `settings::bin_width(${n}u)`];
}

function observerCall(one: PlacedMeasurement, layout: readonly PlacedMeasurement[]): string {
  const { observer, name, offset } = one;
  if (observer === 'column') return `weight::observe(${offset}u, f32(row.${snakeCase(name)}));`;
  return `${fileOf(observer)}::observe_${snakeCase(observer)}(${observerInputs(one, layout).join(', ')});`;
}

export function histogramPart(layout: readonly PlacedMeasurement[]): Part {
  const histograms = histogramsOf(layout);
  return {
    constants: { MOST_BINS: Math.max(0, ...histograms.map(({ bins }) => bins)) },
    reals: {
      firstEdge: histograms.map(({ from }) => from),
      binWidth: histograms.map(({ from, to, bins }) => (to - from) / bins),
    },
  };
}

export function measuringPart(layout: readonly PlacedMeasurement[], { model }: System): Part {
  const { constants, reals } = histogramPart(layout);
  const wgsl = [
    'import package::dynamics::{diagnostics, formula_observables, observables, types::Evaluated, weight};',
    'import package::ensemble::row::row;',
    'fn observe_all() {',
    ...layout.map((one) => observerCall(one, layout)),
    '}',
  ];
  return {
    generated: { measurements: wgsl.join('\n') },
    constants: {
      NEEDS_BATH_ENERGIES:
        model.bath !== undefined && layout.some(({ needsBathEnergies }) => needsBathEnergies),
      QUANTISES: layout.some(({ quantises }) => quantises),
      ...constants,
    },
    reals,
  };
}
