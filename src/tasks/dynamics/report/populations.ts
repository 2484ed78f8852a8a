// Which states a table or a figure shows, when a model has too many for all to be read.
import { sum } from '../../../numerics/numbers.js';
import { componentsOf, type Component } from '../components.js';
import type { Point } from '../result.js';
import { namedStates, type NamedState } from '../state-names.js';

/** The population of one state, or of several together. */
export interface Population extends Component {
  /** Such as "T₁", "state 3" or "other triplets". */
  state: string;
  multiplicity?: number;
  /** It sums the states that are not shown, and has no error. */
  isRest?: boolean;
}

export interface ShownPopulations {
  quantity: string;
  label: string;
  byPoint: Population[][];
  /** What was summed or left out, for a caption. */
  remarks: string[];
}

/** A population that stays below this cannot be told from the axis of a plot. */
const VISIBLE = 0.002;

export function isPopulation({ description: { over } }: Component): boolean {
  return over === 'states' || over === 'spinFreeStates' || over === 'multiplicities';
}

export function inBrackets(remarks: readonly string[]): string {
  return remarks.length > 0 ? ` (${remarks.join('; ')})` : '';
}

function withState(component: Component, { spin }: Point): Population {
  const [n] = component.index;
  const named = namedStates(component.quantity, spin)?.[n];
  const state = named?.name ?? `${spin?.spinOrbit ? 'diagonal ' : ''}state ${n}`;
  return { ...component, state, multiplicity: named?.multiplicity };
}

/** How the parts vary together is not known. The sum of their errors is the most that the error can be. */
function summed(parts: readonly Population[]): Population {
  const total = (values: (part: Population) => number): number => sum(parts.map(values));
  const frames = (key: 'mean' | 'error'): number[] =>
    parts[0][key].map((_, frame) => total((part) => part[key][frame]));
  return {
    ...parts[0],
    mean: frames('mean'),
    error: frames('error'),
    final: { mean: total(({ final }) => final.mean), error: total(({ final }) => final.error) },
  };
}

function groupedBy<Key>(
  populations: readonly Population[],
  key: (one: Population) => Key,
): [Key, Population[]][] {
  return [...new Set(populations.map(key))].map((own) => [
    own,
    populations.filter((one) => key(one) === own),
  ]);
}

function hasComponents([first]: readonly Population[], { spin }: Point): boolean {
  return Boolean(
    first &&
    spin &&
    namedStates(first.quantity, spin) === spin.states &&
    spin.states.length > spin.spinFreeStates.length,
  );
}

function overMs(populations: Population[], point: Point): Population[] {
  const { spin } = point;
  if (!spin || !hasComponents(populations, point)) return populations;
  return groupedBy(populations, ({ index }) => spin.states[index[0]].spinFreeState).map(([n, parts]) => ({
    ...summed(parts),
    state: spin.spinFreeStates[n].name,
  }));
}

/** The names of the states that can be seen at any point, by falling peak. */
function visibleStates(byPoint: readonly Population[][]): string[] {
  const peaks = new Map<string, number>();
  for (const { state, mean } of byPoint.flat())
    peaks.set(
      state,
      mean.reduce((peak, value) => Math.max(peak, Math.abs(value) || 0), peaks.get(state) ?? 0),
    );
  return [...peaks]
    .filter(([, peak]) => peak >= VISIBLE)
    .sort(([, a], [, b]) => b - a)
    .map(([state]) => state);
}

function restOf(others: readonly Population[], multiplicities: readonly NamedState[] = []): Population[] {
  return groupedBy(others, ({ multiplicity }) => multiplicity).map(([multiplicity, parts]) => {
    const kind = multiplicities.find((one) => one.multiplicity === multiplicity)?.name ?? 'state';
    return { ...summed(parts), state: `other ${kind}s`, isRest: true };
  });
}

function fewer(
  all: Population[][],
  points: readonly Point[],
  most: number,
): Pick<ShownPopulations, 'byPoint' | 'remarks'> {
  const countOf = (byPoint: Population[][]): number => new Set(byPoint.flat().map(({ state }) => state)).size;
  if (countOf(all) <= most) return { byPoint: all, remarks: [] };
  const sumsMs = visibleStates(all).length > most && all.some((own, n) => hasComponents(own, points[n]));
  const states = sumsMs ? all.map((own, n) => overMs(own, points[n])) : all;
  const remarks = sumsMs ? ['summed over Ms, with upper bounds as errors'] : [];
  const [count, visible] = [countOf(states), visibleStates(states)];
  if (count <= most) return { byPoint: states, remarks };
  // No value exists if no trajectory has finished.
  if (visible.length === 0)
    return {
      byPoint: states.map((own) => own.slice(0, most)),
      remarks: [`the first ${most} of ${count} states`],
    };
  const kept = new Set(visible.slice(0, most));
  const byPoint = states.map((own, n) => {
    const others = own.filter(({ state }) => !kept.has(state));
    const rests = restOf(others, points[n].spin?.multiplicities);
    return [
      ...own.filter(({ state }) => kept.has(state)),
      ...rests.filter((rest) => visibleStates([[rest]]).length > 0),
    ];
  });
  const selection =
    visible.length > most
      ? `the ${most} most populated of ${count} states`
      : `the ${kept.size} of ${count} states that reach ${VISIBLE}`;
  return { byPoint, remarks: [selection, ...remarks] };
}

/** For each quantity that is a population: at most `most` of its states, the same at every point, and the rest. */
export function shownPopulations(points: readonly Point[], most: number): ShownPopulations[] {
  const all = points.map((point) =>
    componentsOf(point)
      .filter(isPopulation)
      .map((one) => withState(one, point)),
  );
  const labels = new Map(all.flat().map(({ quantity, description }) => [quantity, description.label]));
  return [...labels].map(([quantity, label]) => {
    const own = all.map((populations) => populations.filter((one) => one.quantity === quantity));
    return { quantity, label, ...fewer(own, points, most) };
  });
}
