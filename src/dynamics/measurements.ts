// The numbers that a kernel measures in each row, and the code that calls for them.
import { snakeCase, type PlacedField } from '../ensemble/fields.js';
import type { FormulaSet } from './formulas.js';
import type { Part } from './kernel.js';
import {
  isFormula,
  QUANTITIES,
  quantitiesOf,
  unlistedName,
  type Bins,
  type Diagnostic,
  type Observable,
  type ResultQuantity,
} from './observables.js';
import type { System } from './system.js';

/** What only a recorded trajectory shows. */
export type Detail = 'step' | 'energies' | 'amplitudes' | 'activeState' | 'rowWeight';

export type Observer = ResultQuantity | Diagnostic | Detail | 'energySquares' | 'formula' | 'histogram';

export interface Measurement {
  observer: Observer;
  name: string;
  /** Whether the result has it, under its name. */
  listed: boolean;
  shape: number[];
  /** More than the shape holds for a formula, which also counts the rows that it missed. */
  size: number;
  formula?: string;
  histogram?: Bins;
  seesModes?: boolean;
}

export type PlacedMeasurement = Measurement & PlacedField;

export function measurement(observer: Observer, shape: number[] = []): Measurement {
  return {
    observer,
    name: unlistedName(observer),
    listed: false,
    shape,
    size: shape.reduce((a, b) => a * b, 1),
  };
}

export function builtInMeasurement(name: ResultQuantity, { states, names }: System): Measurement {
  const { over, seesModes } = QUANTITIES[name];
  const shapes = { states: [states], coordinates: [names.length], pairs: [states, states, 2] };
  return { ...measurement(name, over && shapes[over]), name, listed: true, seesModes };
}

export function observedMeasurements(
  observe: readonly Observable[],
  system: System,
  formulas: FormulaSet,
): Measurement[] {
  return observe.flatMap((observable, n): Measurement[] => {
    if (!isFormula(observable))
      return quantitiesOf(observable).map((name) => builtInMeasurement(name, system));
    const { name, histogram } = observable;
    const formula = `observable_${n}`;
    const sources = formulas.addOfRow(formula, `observe[${n}].formula`, observable.formula);
    const shared = {
      name,
      listed: true,
      formula,
      seesModes: sources.some(({ kind }) => kind.endsWith('Energy')),
    };
    if (!histogram) return [{ ...shared, observer: 'formula', shape: [], size: 2 }];
    return [
      { ...shared, observer: 'histogram', shape: [histogram.bins], size: histogram.bins + 2, histogram },
    ];
  });
}

export function placed(measurements: readonly Measurement[]): PlacedMeasurement[] {
  let offset = 0;
  return measurements.map((one) => ({
    ...one,
    type: 'real',
    length: one.size,
    offset: (offset += one.size) - one.size,
  }));
}

export function measuringPart(layout: readonly PlacedMeasurement[], { model }: System): Part {
  const histograms = layout.flatMap(({ histogram }) => histogram ?? []);
  const calls = layout.map(({ observer, offset, formula, histogram }) => {
    const inputs = [`${offset}u`, ...(formula ? [`${formula}()`] : [])];
    const n = histogram ? histograms.indexOf(histogram) : undefined;
    if (histogram) inputs.push(`${histogram.bins}u`, `first_edge(${n}u)`, `bin_width(${n}u)`);
    return `observe_${snakeCase(observer)}(${inputs.join(', ')});`;
  });
  return {
    flags: {
      SEES_MODES: model.bath !== undefined && layout.some(({ seesModes }) => seesModes),
      MOST_BINS: Math.max(0, ...histograms.map(({ bins }) => bins)),
    },
    files: ['observables', 'diagnostics', ...(histograms.length > 0 ? ['histogram'] : [])],
    reals: {
      firstEdge: histograms.map(({ from }) => from),
      binWidth: histograms.map(({ from, to, bins }) => (to - from) / bins),
    },
    wgsl: ['fn measure_row() {', 'look();', ...calls, '}'].join('\n'),
  };
}
