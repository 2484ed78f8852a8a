// The numbers that a kernel measures in each row, and the code that calls for them.
import { snakeCase, type PlacedField } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import { product } from '../../../numerics/numbers.js';
import { repeatedIn } from '../../../text.js';
import { beamFormulas, QUANTISED_SCALARS } from './beam.js';
import type { Dynamics } from '../dynamics.js';
import type { FormulaSet } from './formulas.js';
import type { Part } from './assemble.js';
import {
  isFormula,
  QUANTITIES,
  quantitiesOf,
  unlistedName,
  type Bins,
  type Diagnostic,
  type FormulaObservable,
  type ResultQuantity,
} from '../observables.js';
import type { Parts } from './parts.js';
import type { System } from '../system.js';

/** What only a recorded trajectory shows. */
export type Detail = 'step' | 'energies' | 'amplitudes' | 'activeState' | 'rowWeight';

export type Observer =
  ResultQuantity | Diagnostic | Detail | 'energySquares' | 'formula' | 'conditional' | 'histogram';

export interface Measurement {
  observer: Observer;
  name: string;
  /** Whether the result has it, under its name. */
  listed: boolean;
  shape: number[];
  /** More than the shape holds for a formula, which also counts the rows that it missed. */
  size: number;
  formula?: string;
  where?: string;
  histogram?: Bins;
  quantises?: boolean;
  seesModes?: boolean;
}

export type PlacedMeasurement = Measurement & PlacedField;

export function measurement(observer: Observer, shape: number[] = []): Measurement {
  return {
    observer,
    name: unlistedName(observer),
    listed: false,
    shape,
    size: product(shape),
  };
}

export function builtInMeasurement(name: ResultQuantity, { states, names }: System): Measurement {
  const { over, seesModes } = QUANTITIES[name];
  const shapes = { states: [states], coordinates: [names.length], pairs: [states, states, 2], levels: [] };
  return { ...measurement(name, over && shapes[over]), name, listed: true, seesModes };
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
    ...formulas.addOfRow(formula, `${place}.formula`, observable.formula),
    ...(where ? formulas.addOfRow(where, `${place}.where`, observable.where ?? '') : []),
  ].map(({ kind }) => kind);
  const shared = {
    name,
    listed: true,
    formula,
    where,
    seesModes: kinds.some((kind) => kind.endsWith('Energy')),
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
  { observe, initial }: Dynamics,
  system: System,
  { formulas, beam }: Pick<Parts, 'formulas' | 'beam'>,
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
  const calls = layout.map(({ observer, offset, formula, where, histogram }) => {
    const inputs = [`${offset}u`, ...(formula ? [`${formula}()`] : [])];
    if (where ?? histogram) inputs.push(where ? `${where}()` : 'Evaluated(1.0, true)');
    const n = histogram ? histograms.indexOf(histogram) : undefined;
    if (histogram) inputs.push(`${histogram.bins}u`, `first_edge(${n}u)`, `bin_width(${n}u)`);
    return `observe_${snakeCase(observer)}(${inputs.join(', ')});`;
  });
  return {
    flags: {
      SEES_MODES: model.bath !== undefined && layout.some(({ seesModes }) => seesModes),
      QUANTISES: layout.some(({ quantises }) => quantises),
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
