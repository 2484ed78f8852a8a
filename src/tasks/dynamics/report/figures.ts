// Decides what to plot. src/report/plot.ts draws it.
import { describePoint, type SweptValues } from '../../../job/result.js';
import type { TimeUnit } from '../../../job/times.js';
import { rounded } from '../../../numerics/numbers.js';
import type { Figure, PlotPoint } from '../../../report/content.js';
import { someIndices } from '../../../report/text.js';
import { componentsOf, type Component } from '../components.js';
import { describeQuantity } from '../observables.js';
import type { RecordedTrajectory } from '../recorder.js';
import type { Point, Result } from '../result.js';
import { shownTimeUnit, unitOf } from './units.js';

/** More than a plot has pixels for. */
const MOST_FRAMES = 1500;

/** Coordinates beyond these are in the CSV files only. */
const MOST_COORDINATES = 12;

/** Frames of a histogram that are drawn. */
const MOST_HISTOGRAM_FRAMES = 5;

/** Recorded trajectories that are drawn: as many as there are distinct colours. */
const MOST_RECORDED = 7;

const AXIS_LABELS = new Map(
  Object.entries({
    'initial.momentum': 'Initial momentum (a.u.)',
    'initial.position': 'Initial position (bohr)',
    timestep: 'Time step (a.u.)',
    trajectories: 'Trajectories',
    seed: 'Seed',
  }),
);

function partName({ quantity, index }: Component): string {
  const { over } = describeQuantity(quantity);
  if (over === 'pairs') return `${index[2] === 0 ? 'Re' : 'Im'} ρ(${index[0]}, ${index[1]})`;
  return over ? `${over === 'states' ? 'State' : 'Coordinate'} ${index[0]}` : '';
}

/** Of a density matrix: its diagonal and, for two states, their coherence. For more, the coherences with state 0. */
function isDrawn({ quantity, index: [i, j, part] }: Component): boolean {
  const { over } = describeQuantity(quantity);
  if (over === 'pairs') return i === j ? part === 0 : i === 0 && j < 3;
  return over !== 'coordinates' || i < MOST_COORDINATES;
}

function captionAt(at: SweptValues, ...parts: string[]): string {
  return [...parts, describePoint(at)].filter(Boolean).join(', ');
}

function thinned<T>(samples: T[]): T[] {
  return someIndices(samples.length, MOST_FRAMES).map((frame) => samples[frame]);
}

/** Figures by caption, in the order of their first samples. */
class Figures {
  readonly all = new Map<string, Figure>();

  constructor(private readonly job: Result['job']) {}

  add(figure: Figure): void {
    const known = this.all.get(figure.caption);
    if (known) known.samples.push(...figure.samples);
    else this.all.set(figure.caption, figure);
  }

  addSeries(component: Component, { at, time = [] }: Point, { name, size }: TimeUnit): void {
    const { mean, error } = component;
    const samples = time.map((t, frame) => ({ x: t / size, mean: mean[frame], error: error[frame] }));
    this.addComponent(component, at, 'series', `Time (${name})`, thinned(samples));
  }

  /** A final value against the swept key `axis` or, without a sweep, against its state or coordinate. */
  addFinal(component: Component, { at }: Point, axis: string | undefined): void {
    const value = { mean: component.mean[0], error: component.error[0] };
    if (axis) {
      const { [axis]: x, ...others } = at;
      const [kind, label] =
        typeof x === 'number' ? (['scan', `${axis} (a.u.)`] as const) : (['values', axis] as const);
      this.addComponent(component, others, kind, AXIS_LABELS.get(axis) ?? label, [{ x, ...value }]);
    } else if (component.index.length > 0)
      this.addComponent(component, {}, 'values', '', [{ x: partName(component), ...value }]);
  }

  /** Methods are compared in one figure for each state. Without them, the states share a figure. */
  private addComponent(
    component: Component,
    { method, ...at }: SweptValues,
    kind: Figure['kind'],
    xLabel: string,
    samples: Omit<PlotPoint, 'curve'>[],
  ): void {
    const { label, over } = describeQuantity(component.quantity);
    const unit = unitOf(this.job, component.quantity);
    const part = partName(component);
    const curve = method === undefined ? part : String(method);
    this.add({
      kind,
      caption: captionAt(
        at,
        label,
        method === undefined ? '' : part.replace(/^(State|Coordinate)/, (word) => word.toLowerCase()),
      ),
      xLabel,
      yLabel: unit ? `${label} (${unit})` : label,
      isProbability: over === 'states',
      samples: samples.map((sample) => ({ ...sample, curve, isTruth: /^exact\b/.test(curve) })),
    });
  }

  /** The last frame of a diatomic molecule's state (v, J), where it has any. */
  addLevel({ quantity, index: [v, J], mean, error }: Component, { at }: Point): void {
    const { label } = describeQuantity(quantity);
    const sample = { x: J, mean: mean[mean.length - 1], error: error[error.length - 1], curve: `v = ${v}` };
    const caption = captionAt(at, `${label} at the end`);
    if (sample.mean !== 0)
      this.add({ kind: 'scan', caption, xLabel: 'J', yLabel: label, isProbability: true, samples: [sample] });
  }

  /** Some frames of one method, or the last of each of several. */
  addBin({ quantity, mean, error, edges = [0, 1] }: Component, { at: { method, ...at }, time }: Point): void {
    const last = mean.length - 1;
    const shown = method === undefined ? Math.min(mean.length, MOST_HISTOGRAM_FRAMES) : 1;
    const frames = Array.from({ length: shown }, (_, n) =>
      shown === 1 ? last : Math.round((n * last) / (shown - 1)),
    );
    const { name, size } = shownTimeUnit(this.job);
    const curveOf = (frame: number): string =>
      String(method ?? (time ? `t = ${rounded(time[frame] / size, 6)} ${name}` : ''));
    this.add({
      kind: 'series',
      caption: captionAt(at, `Histogram of ${quantity}`),
      xLabel: `${quantity} (${unitOf(this.job, quantity)})`,
      yLabel: 'Share in each bin',
      isProbability: true,
      samples: frames.flatMap((frame) =>
        edges.map((x) => ({ x, mean: mean[frame], error: error[frame], curve: curveOf(frame) })),
      ),
    });
  }
}

/** The first coordinate and the potential energy of a point's first few. */
function recordedFigures({ at, recorded = [], molecule }: Point, { name, size }: TimeUnit): Figure[] {
  const shown = recorded.slice(0, MOST_RECORDED);
  const which = shown.length < recorded.length ? `the first ${shown.length} ` : '';
  const figure = (label: string, unit: string, values: (one: RecordedTrajectory) => number[]): Figure => ({
    kind: 'series',
    caption: captionAt(at, `${label} of ${which}recorded trajectories`),
    xLabel: `Time (${name})`,
    yLabel: `${label} (${unit})`,
    isProbability: false,
    samples: shown.flatMap((one) => {
      const curve = `Trajectory ${one.trajectory}${one.leaf === undefined ? '' : `, leaf ${one.leaf}`}`;
      return thinned(
        values(one).map((mean, frame) => ({ x: one.time[frame] / size, mean, error: 0, curve })),
      );
    }),
  });
  return [
    figure('Coordinate 0', molecule?.displacements ? 'a.u.' : 'bohr', ({ position }) =>
      position.map(([x]) => x),
    ),
    figure('Potential energy', 'hartree', ({ potentialEnergy }) => potentialEnergy),
  ];
}

export function figuresOf({ job, points }: Result): Figure[] {
  const unit = shownTimeUnit(job);
  const paths = Object.keys(points[0].at);
  const axis = paths.findLast((path) => typeof points[0].at[path] === 'number') ?? paths.at(-1);
  const [finals, series] = [new Figures(job), new Figures(job)];
  for (const point of points) {
    for (const component of componentsOf(point).filter(isDrawn)) {
      if (component.edges) series.addBin(component, point);
      else if (describeQuantity(component.quantity).over === 'levels') series.addLevel(component, point);
      else if (component.isSeries) series.addSeries(component, point, unit);
      else finals.addFinal(component, point, axis);
    }
  }
  const recorded = points.flatMap((point) => recordedFigures(point, unit));
  const figures = [...finals.all.values(), ...series.all.values(), ...recorded];
  const isFlat = ({ samples }: Figure): number => Number(samples.every(({ mean }) => !mean));
  // Those that are 0 throughout go last, and those without a value are left out.
  return figures
    .filter(({ samples }) => samples.some(({ mean }) => Number.isFinite(mean)))
    .sort((a, b) => isFlat(a) - isFlat(b));
}
