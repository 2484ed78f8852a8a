// Cool colours for the lowest multiplicity and warm ones for the next, so that intersystem crossing shows at a glance.
import type { Point } from '../result.js';
import type { Population } from './populations.js';

/** Hue, saturation and lightness. Neighbours differ most, since neighbouring states tend to be populated together. */
const FAMILIES = [
  [
    [225, 60, 25],
    [207, 90, 45],
    [172, 85, 32],
    [258, 60, 60],
    [195, 80, 60],
    [265, 70, 35],
    [160, 55, 55],
    [232, 85, 68],
    [190, 90, 22],
    [210, 25, 55],
  ],
  [
    [355, 80, 45],
    [30, 95, 52],
    [15, 65, 30],
    [335, 80, 66],
    [48, 90, 42],
    [330, 75, 32],
    [12, 90, 66],
    [38, 70, 30],
    [315, 70, 50],
    [25, 40, 62],
  ],
  [
    [125, 60, 33],
    [85, 70, 45],
    [110, 50, 20],
    [130, 50, 58],
    [70, 80, 30],
  ],
  [
    [290, 55, 40],
    [300, 60, 70],
    [280, 30, 25],
    [285, 25, 58],
    [300, 90, 50],
  ],
].map((family) => family.map(([hue, saturation, lightness]) => `hsl(${hue}, ${saturation}%, ${lightness}%)`));

const GREY = '#888888';

/** Of one of the populations that a figure shows. Absent where the usual colours serve. */
export function colourOf(one: Population, shown: readonly Population[], { spin }: Point): string | undefined {
  const { multiplicity, state, isRest } = one;
  const family = spin?.multiplicities.findIndex((own) => own.multiplicity === multiplicity) ?? -1;
  if (!spin || family < 0 || spin.multiplicities.length === 1) return isRest ? GREY : undefined;
  const colours = FAMILIES[family % FAMILIES.length];
  if (isRest || one.description.over === 'multiplicities') return colours[family === 0 ? 1 : 0];
  // While there are colours for all, a state has the same one in every figure.
  const all = spin.spinFreeStates.filter((own) => own.multiplicity === multiplicity).map(({ name }) => name);
  const relatives = shown.filter((own) => own.multiplicity === multiplicity).map((own) => own.state);
  const names = all.length <= colours.length && all.includes(state) ? all : relatives;
  return colours[names.indexOf(state) % colours.length];
}
