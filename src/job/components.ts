import type { Estimate } from '../dynamics/estimates.js';
import { QUANTITIES, type ResultQuantity } from '../dynamics/observables.js';
import type { Point } from './result.js';

/** One number of an observable, such as the transmission on state 1, at every frame or at the end. */
export interface Component {
  quantity: ResultQuantity;
  /** Its state or coordinate, if it has one. */
  index?: number;
  /** Such as `transmitted_1`. */
  name: string;
  isSeries: boolean;
  /** One entry for each frame, or one in all. */
  mean: number[];
  error: number[];
}

type Frame = number | number[];

/** A point's observables as flat columns, for tables, plots and comparisons. */
export function componentsOf({ observables, time }: Point): Component[] {
  return (Object.keys(observables) as ResultQuantity[]).flatMap((quantity): Component[] => {
    const isSeries = time !== undefined && !QUANTITIES[quantity].final;
    const estimate = observables[quantity] as Estimate<Frame | Frame[]>;
    const [mean, error] = [estimate.mean, estimate.error].map(
      (values) => (isSeries ? values : [values]) as Frame[],
    );
    const [first] = mean;
    if (!Array.isArray(first)) {
      return [{ quantity, name: quantity, isSeries, mean: mean as number[], error: error as number[] }];
    }
    return first.map((_, index) => {
      const column = (frames: Frame[]): number[] => frames.map((frame) => (frame as number[])[index]);
      return {
        quantity,
        index,
        name: `${quantity}_${index}`,
        isSeries,
        mean: column(mean),
        error: column(error),
      };
    });
  });
}

/** The components of several points under one list of names. A sweep over models may give points different ones. */
export function alignedComponents(
  points: readonly Point[],
  wanted: (component: Component) => boolean,
): { names: string[]; byPoint: (Component | undefined)[][] } {
  const maps = points.map(
    (point) =>
      new Map(
        componentsOf(point)
          .filter(wanted)
          .map((one) => [one.name, one]),
      ),
  );
  const names = [...new Set(maps.flatMap((map) => [...map.keys()]))];
  return { names, byPoint: maps.map((map) => names.map((name) => map.get(name))) };
}
