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
  /** Over the finished trajectories. A series has it only if none is unfinished, since its frames count those too. */
  final: Estimate<number>;
}

type Frame = number | number[];

/** A point's observables as flat columns, for tables, plots and comparisons. */
export function componentsOf({ observables, time, trajectories }: Point): Component[] {
  return (Object.keys(observables) as ResultQuantity[]).flatMap((quantity) => {
    const isSeries = time !== undefined && !QUANTITIES[quantity].final;
    const estimate = observables[quantity] as Estimate<Frame | Frame[]>;
    const frames = [estimate.mean, estimate.error].map((values) => (isSeries ? values : [values]) as Frame[]);
    const last = (values: number[]): number =>
      isSeries && trajectories.unfinished > 0 ? NaN : values[values.length - 1];
    const component = (index?: number): Component => {
      const [mean, error] = frames.map((all) =>
        all.map((frame) => (Array.isArray(frame) ? frame[index ?? 0] : frame)),
      );
      const name = index === undefined ? quantity : `${quantity}_${index}`;
      return {
        quantity,
        index,
        name,
        isSeries,
        mean,
        error,
        final: { mean: last(mean), error: last(error) },
      };
    };
    const [[first]] = frames;
    return Array.isArray(first) ? first.map((_, index) => component(index)) : [component()];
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
