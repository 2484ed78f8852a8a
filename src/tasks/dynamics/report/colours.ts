// Cool colours for the lowest multiplicity and warm ones for the next, so that intersystem crossing shows at a glance.
import type { Point } from '../result.js';
import type { Population } from './populations.js';

const HUES = [
  [255, 180],
  [345, 405],
  [85, 140],
  [280, 320],
];

const GREY = '#888888';

/** Neighbours differ in lightness too, since a narrow range of hues cannot tell ten curves apart. */
function shade(family: number, place: number, count: number): string {
  const [from, to] = HUES[family % HUES.length];
  const hue = from + (to - from) * (count > 1 ? place / (count - 1) : 0.5);
  return `hsl(${Math.round(hue) % 360}, 80%, ${count === 1 ? 42 : place % 2 === 0 ? 32 : 50}%)`;
}

/** Of one of the populations that a figure shows. Absent where the usual colours serve. */
export function colourOf(one: Population, shown: readonly Population[], { spin }: Point): string | undefined {
  const families = spin?.multiplicities ?? [];
  const family = families.findIndex(({ multiplicity }) => multiplicity === one.multiplicity);
  if (family < 0 || families.length === 1) return one.isRest ? GREY : undefined;
  if (one.isRest) return shade(family, 0, 1);
  const relatives = shown.filter(({ multiplicity, isRest }) => multiplicity === one.multiplicity && !isRest);
  return shade(family, relatives.indexOf(one), relatives.length);
}
