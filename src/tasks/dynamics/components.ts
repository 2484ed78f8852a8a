import type { Estimate, Nested } from './estimates.js';
import { describeQuantity, type QuantityDescription } from './observables.js';
import type { Point } from './result.js';

/** One number of an observable, such as the transmission on state 1, at every frame or at the end. */
export interface Component {
  quantity: string;
  description: QuantityDescription;
  /** Its state, coordinate or bin. In a density matrix: two states, then 0 for real or 1 for imaginary. */
  index: number[];
  /** Such as `transmitted_1`. */
  name: string;
  isSeries: boolean;
  /** One entry for each frame, or one in all. */
  mean: number[];
  error: number[];
  spread?: number[];
  /** Of a histogram's bin. */
  edges?: [number, number];
  /** Over the finished trajectories. A series has it only if none is unfinished, since its frames count those too. */
  final: Estimate<number>;
}

export function indicesOf(frame: Nested): number[][] {
  if (!Array.isArray(frame)) return [[]];
  return frame.flatMap((inner, n) => indicesOf(inner).map((rest) => [n, ...rest]));
}

/** The last index of a complex number is its part. */
export function componentName(quantity: string, index: number[], isComplex: boolean): string {
  return [
    quantity,
    ...index.map((n, axis) => (isComplex && axis === index.length - 1 ? ['re', 'im'][n] : n)),
  ].join('_');
}

/** A formula may have the name of a later built-in quantity. It is then a single number or a histogram, and that is not. */
function descriptionOf(quantity: string, frame: Nested, isHistogram: boolean): QuantityDescription {
  const builtIn = describeQuantity(quantity);
  const isFormula = builtIn.over !== undefined && (isHistogram || !Array.isArray(frame));
  return isFormula ? { label: quantity, unit: 'a.u.' } : builtIn;
}

/** A point's observables as flat columns, for tables, plots and comparisons. */
export function componentsOf({ observables, time, trajectories }: Point): Component[] {
  return Object.entries(observables).flatMap(([quantity, estimate]) => {
    if (!estimate) return [];
    const isSeries = time !== undefined && !describeQuantity(quantity).final;
    const framesOf = (values: Nested): Nested[] => (isSeries ? (values as Nested[]) : [values]);
    const last = (values: number[]): number =>
      isSeries && trajectories.unfinished > 0 ? NaN : values[values.length - 1];
    const [first] = framesOf(estimate.mean);
    const description = descriptionOf(quantity, first, estimate.edges !== undefined);
    return indicesOf(first).map((index): Component => {
      // A stored result has null for NaN.
      const column = (values: Nested): number[] =>
        framesOf(values).map(
          (frame) => (index.reduce((inner, n) => (inner as Nested[])[n], frame) as number) ?? NaN,
        );
      const [mean, error] = [column(estimate.mean), column(estimate.error)];
      const spread = estimate.spread === undefined ? undefined : column(estimate.spread);
      const edges = estimate.edges?.slice(index[0], index[0] + 2) as Component['edges'];
      const final = { mean: last(mean), error: last(error), spread: spread && last(spread) };
      return {
        quantity,
        description,
        index,
        name: componentName(quantity, index, index.length === 3),
        isSeries,
        mean,
        error,
        spread,
        edges,
        final,
      };
    });
  });
}

/** The components of several points under one list of names. Points may have different ones. Histograms are left out. */
export function alignedComponents(
  points: readonly Point[],
  wanted: (component: Component) => boolean,
): { names: string[]; byPoint: (Component | undefined)[][] } {
  const maps = points.map(
    (point) =>
      new Map(
        componentsOf(point)
          .filter((one) => !one.edges && wanted(one))
          .map((one) => [one.name, one]),
      ),
  );
  const names = [...new Set(maps.flatMap((map) => [...map.keys()]))];
  return { names, byPoint: maps.map((map) => names.map((name) => map.get(name))) };
}
