// Decides what to plot. src/report/plot.ts draws it.
import { describePoint, type SweptValues } from '../../../job/result.js';
import type { TimeUnit } from '../../../job/times.js';
import { rounded } from '../../../numerics/numbers.js';
import type { Figure, PlotPoint } from '../../../report/content.js';
import { someIndices } from '../../../report/text.js';
import { componentsOf, type Component } from '../components.js';
import type { RecordedTrajectory } from '../recorder.js';
import type { Point, Result } from '../result.js';
import { namedStates } from '../state-names.js';
import { colourOf } from './colours.js';
import { inBrackets, isPopulation, shownPopulations, type ShownPopulations } from './populations.js';
import { shownTimeUnit, unitOf } from './units.js';

/** More than a plot has pixels for. */
const MOST_FRAMES = 1500;

/** Coordinates beyond these are in the CSV files only. */
const MOST_COORDINATES = 12;

/** States in one figure. Beyond, the less populated are drawn as a sum. */
const MOST_STATES = 10;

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

/** A component as it is drawn. */
interface Curve extends Component {
  /** Its state, coordinate or element, as it stands within a sentence. Empty for a single number. */
  part: string;
  style?: Pick<PlotPoint, 'colour' | 'isDashed'>;
  /** What its figure has summed or left out. */
  remarks?: string[];
}

function partName({ quantity, description: { over }, index }: Component, { spin }: Point): string {
  if (over !== 'pairs') return over ? `coordinate ${index[0]}` : '';
  const [i, j] = index.map((n) => namedStates(quantity, spin)?.[n]?.name ?? n);
  return `${index[2] === 0 ? 'Re' : 'Im'} ρ(${i}, ${j})`;
}

function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Of a density matrix: its diagonal and, for two states, their coherence. For more, the coherences with state 0. */
function isDrawn({ description: { over }, index: [i, j, part] }: Component): boolean {
  if (over === 'pairs') return i === j ? part === 0 : i === 0 && j < 3;
  return over !== 'coordinates' || i < MOST_COORDINATES;
}

function populationCurves({ byPoint, remarks }: ShownPopulations, point: Point, n: number): Curve[] {
  return byPoint[n].map((one) => ({
    ...one,
    error: one.isRest ? one.error.map(() => 0) : one.error,
    part: one.state,
    style: { colour: colourOf(one, byPoint[n], point), isDashed: one.isRest },
    remarks,
  }));
}

/** Of point `n`, in the order of its observables. */
function curvesOf(point: Point, n: number, populations: readonly ShownPopulations[]): Curve[] {
  return componentsOf(point).flatMap((component) => {
    if (!isPopulation(component))
      return isDrawn(component) ? [{ ...component, part: partName(component, point) }] : [];
    const shown =
      component.index[0] === 0 && populations.find(({ quantity }) => quantity === component.quantity);
    return shown ? populationCurves(shown, point, n) : [];
  });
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

  addSeries(component: Curve, { at, time = [] }: Point, { name, size }: TimeUnit): void {
    const { mean, error } = component;
    // Unrounded, 300 fs may come back as 299.999…, and the axis would lose its last tick.
    const samples = time.map((t, frame) => ({
      x: rounded(t / size, 10),
      mean: mean[frame],
      error: error[frame],
    }));
    this.addComponent(component, at, 'series', `Time (${name})`, thinned(samples));
  }

  /** A final value against the swept key `axis` or, without a sweep, against its state or coordinate. */
  addFinal(component: Curve, { at }: Point, axis: string | undefined): void {
    const value = { mean: component.mean[0], error: component.error[0] };
    if (axis) {
      const { [axis]: x, ...others } = at;
      const [kind, label] =
        typeof x === 'number' ? (['scan', `${axis} (a.u.)`] as const) : (['values', axis] as const);
      this.addComponent(component, others, kind, AXIS_LABELS.get(axis) ?? label, [{ x, ...value }]);
    } else if (component.index.length > 0)
      this.addComponent(component, {}, 'values', '', [{ x: capitalised(component.part), ...value }]);
  }

  /** Methods are compared in one figure for each state. Without them, the states share a figure. */
  private addComponent(
    component: Curve,
    { method, ...at }: SweptValues,
    kind: Figure['kind'],
    xLabel: string,
    samples: Omit<PlotPoint, 'curve'>[],
  ): void {
    const {
      description: { label },
      part,
      style,
      remarks = [],
    } = component;
    const unit = unitOf(this.job, component);
    const curve = method === undefined ? { curve: capitalised(part), ...style } : { curve: String(method) };
    this.add({
      kind,
      caption: captionAt(at, label, method === undefined ? '' : part) + inBrackets(remarks),
      xLabel,
      yLabel: unit ? `${label} (${unit})` : label,
      isProbability: isPopulation(component),
      samples: samples.map((sample) => ({ ...sample, ...curve, isTruth: /^exact\b/.test(curve.curve) })),
    });
  }

  /** The last frame of a diatomic molecule's state (v, J), where it has any. */
  addLevel({ description: { label }, index: [v, J], mean, error }: Component, { at }: Point): void {
    const sample = { x: J, mean: mean[mean.length - 1], error: error[error.length - 1], curve: `v = ${v}` };
    const caption = captionAt(at, `${label} at the end`);
    if (sample.mean !== 0)
      this.add({ kind: 'scan', caption, xLabel: 'J', yLabel: label, isProbability: true, samples: [sample] });
  }

  /** Some frames of one method, or the last of each of several. */
  addBin(component: Component, { at: { method, ...at }, time }: Point): void {
    const { quantity, mean, error, edges = [0, 1] } = component;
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
      xLabel: `${quantity} (${unitOf(this.job, component)})`,
      yLabel: 'Share in each bin',
      isProbability: true,
      samples: frames.flatMap((frame) =>
        edges.map((x) => ({ x, mean: mean[frame], error: error[frame], curve: curveOf(frame) })),
      ),
    });
  }
}

/** The first coordinate and the potential energy of a point's first few and, if the model has spins, their state. */
function recordedFigures({ at, recorded = [], molecule, spin }: Point, { name, size }: TimeUnit): Figure[] {
  const shown = recorded.slice(0, MOST_RECORDED);
  const which = shown.length < recorded.length ? `the first ${shown.length} ` : '';
  const figure = (label: string, unit: string, values: (one: RecordedTrajectory) => number[]): Figure => ({
    kind: 'series',
    caption: captionAt(at, `${label} of ${which}recorded trajectories`),
    xLabel: `Time (${name})`,
    yLabel: unit ? `${label} (${unit})` : label,
    isProbability: false,
    samples: shown.flatMap((one) => {
      const curve = `Trajectory ${one.trajectory}${one.leaf === undefined ? '' : `, leaf ${one.leaf}`}`;
      return thinned(
        values(one).map((mean, frame) => ({ x: one.time[frame] / size, mean, error: 0, curve })),
      );
    }),
  });
  const active = spin && {
    ...figure(
      spin.spinOrbit ? 'Active diagonal state' : 'Active state',
      '',
      ({ activeState = [] }) => activeState,
    ),
    levelName: (state: number) => namedStates('adiabaticPopulation', spin)?.[state]?.name ?? String(state),
  };
  return [
    figure('Coordinate 0', molecule?.displacements ? 'a.u.' : 'bohr', ({ position }) =>
      position.map(([x]) => x),
    ),
    figure('Potential energy', 'hartree', ({ potentialEnergy }) => potentialEnergy),
    ...(active ? [active] : []),
  ];
}

export function figuresOf({ job, points }: Result): Figure[] {
  const unit = shownTimeUnit(job);
  const paths = Object.keys(points[0].at);
  const axis = paths.findLast((path) => typeof points[0].at[path] === 'number') ?? paths.at(-1);
  const [finals, series] = [new Figures(job), new Figures(job)];
  const populations = shownPopulations(points, MOST_STATES);
  for (const [n, point] of points.entries()) {
    for (const component of curvesOf(point, n, populations)) {
      if (component.edges) series.addBin(component, point);
      else if (component.description.over === 'levels') series.addLevel(component, point);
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
