// Decides what to plot. plot.ts draws it.
import { QUANTITIES } from '../dynamics/observables.js';
import { componentsOf, type Component } from '../job/components.js';
import { describePoint, type Point, type Result } from '../job/result.js';

export interface Sample {
  x: number | string;
  mean: number;
  error: number;
  curve: string;
}

export interface Figure {
  /** A series is drawn with bands, a scan with error bars, and values without an order as lone dots. */
  kind: 'series' | 'scan' | 'values';
  caption: string;
  xLabel: string;
  yLabel: string;
  isProbability: boolean;
  samples: Sample[];
}

/** More than a plot has pixels for. */
const MOST_FRAMES = 1500;

const AXIS_LABELS = new Map(
  Object.entries({
    'initial.momentum': 'Initial momentum (a.u.)',
    'initial.position': 'Initial position (bohr)',
    timestep: 'Time step (a.u.)',
    trajectories: 'Trajectories',
    seed: 'Seed',
  }),
);

function curveName({ quantity, index }: Component): string {
  const { over } = QUANTITIES[quantity];
  return over ? `${over === 'states' ? 'State' : 'Coordinate'} ${index}` : '';
}

/** Figures by quantity and place, in the order of their first samples. */
class Figures {
  readonly all = new Map<string, Figure>();

  add(
    component: Component,
    at: Point['at'],
    kind: Figure['kind'],
    xLabel: string,
    samples: Omit<Sample, 'curve'>[],
  ): void {
    const { label, unit, over } = QUANTITIES[component.quantity];
    const caption = [label, describePoint(at)].filter(Boolean).join(', ');
    const yLabel = unit ? `${label} (${unit})` : label;
    const figure = this.all.get(caption) ?? {
      kind,
      caption,
      xLabel,
      yLabel,
      isProbability: over === 'states',
      samples: [],
    };
    this.all.set(caption, figure);
    figure.samples.push(...samples.map((sample) => ({ ...sample, curve: curveName(component) })));
  }
}

export function figuresOf({ points }: Result): Figure[] {
  const paths = Object.keys(points[0].at);
  const axis = paths.findLast((path) => typeof points[0].at[path] === 'number') ?? paths.at(-1);
  const [finals, series] = [new Figures(), new Figures()];
  for (const point of points) {
    for (const component of componentsOf(point)) {
      const { mean, error } = component;
      if (component.isSeries) {
        const stride = Math.ceil(mean.length / MOST_FRAMES);
        const samples = (point.time ?? []).map((x, frame) => ({ x, mean: mean[frame], error: error[frame] }));
        const kept = samples.filter((_, frame) => frame % stride === 0 || frame === samples.length - 1);
        series.add(component, point.at, 'series', 'Time (a.u.)', kept);
      } else if (axis) {
        const { [axis]: x, ...others } = point.at;
        const [kind, label] =
          typeof x === 'number' ? (['scan', `${axis} (a.u.)`] as const) : (['values', axis] as const);
        finals.add(component, others, kind, AXIS_LABELS.get(axis) ?? label, [
          { x, mean: mean[0], error: error[0] },
        ]);
      } else if (component.index !== undefined) {
        finals.add(component, {}, 'values', '', [
          { x: curveName(component), mean: mean[0], error: error[0] },
        ]);
      }
    }
  }
  const figures = [...finals.all.values(), ...series.all.values()];
  const isFlat = ({ samples }: Figure): number => Number(samples.every(({ mean }) => !mean));
  // Those that are 0 throughout go last, and those without a value are left out.
  return figures
    .filter(({ samples }) => samples.some(({ mean }) => Number.isFinite(mean)))
    .sort((a, b) => isFlat(a) - isFlat(b));
}
