// How far each parameter can move, found from the density itself.
import type { Target } from '../../../models/sampling/target.js';
import type { Density } from '../densities/density.js';
import { periods } from './periodic.js';
import type { Space } from './space.js';

/** A change of the log-density that marks one standard deviation. */
const ONE_SIGMA_CHANGE = 0.5;

const MOST_DOUBLINGS = 50;

/**
 * About the standard deviation of parameter k with the others held at `state`, to a factor of 2. It is infinite
 * along a direction in which the density is flat.
 */
function conditionalScale(
  logDensity: (state: Float64Array) => number,
  state: Float64Array,
  k: number,
  widest: number,
): number {
  const here = logDensity(state);
  const changes = (step: number): number[] =>
    [step, -step].map((shift) => logDensity(state.with(k, state[k] + shift)) - here).filter(Number.isFinite);
  // Over both sides the slope cancels, and the curvature is left.
  const secondDifference = (sides: number[]): number =>
    sides.length > 0 ? Math.abs(sides.reduce((a, b) => a + b)) : Infinity;
  let step = Math.min(0.01 * Math.max(1, Math.abs(state[k])), widest / 4);
  let sides = changes(step);
  if (secondDifference(sides) < ONE_SIGMA_CHANGE) {
    for (let n = 0; n < MOST_DOUBLINGS && step < widest; n++) {
      if (secondDifference(changes((step *= 2))) >= ONE_SIGMA_CHANGE) return Math.min(step, widest);
    }
    return widest;
  }
  // The gentler side counts too, so that a jump next to the point does not pass for a narrow peak.
  const gentlest = (): number => Math.min(secondDifference(sides), ...sides.map(Math.abs));
  while (gentlest() >= ONE_SIGMA_CHANGE && state[k] + step / 2 !== state[k] && step > 1e-150)
    sides = changes((step /= 2));
  return step;
}

/** By parameter: its period, or the distance between its bounds. */
function extents(space: Space, { lower, upper }: Density): number[] {
  return periods(space).map((period, k) => period || upper[k] - lower[k]);
}

/** The conditional scale of each parameter at `state`. It is infinite for one that is flat or held still. */
export function scalesAt(
  { space, density, target }: { space: Space; density: Density; target: Target },
  state: Float64Array,
): number[] {
  return extents(space, density).map((extent, k) =>
    space.free[k] ? conditionalScale((x) => target.logDensity(x), state, k, extent) : Infinity,
  );
}

/** The width that is assumed of a direction in which the density is flat and unbounded. */
const FLAT_WIDTH = 4;

/** By dimension, a polymer's modes included: a guess at its standard deviation, and the width that it has. */
export function stepScales(
  space: Space,
  density: Density,
  conditional: readonly number[],
): { scales: number[]; widths: number[] } {
  const scales = space.stiffness.map((stiffness, at) => {
    const scale = 1 / Math.sqrt(stiffness + conditional[at % conditional.length] ** -2);
    return scale < Infinity ? scale : 1;
  });
  const extent = extents(space, density);
  const widths = scales.map((_, at) =>
    conditional[at] === Infinity ? FLAT_WIDTH : (extent[at] ?? Infinity),
  );
  return { scales, widths };
}

/** Of a shift that looks for a wall, in conditional scales. */
const PROBE_SHIFT = 1e6;

/**
 * By parameter: whether nothing holds it, alone or together with the same axis of every atom, as nothing holds a
 * free molecule. `scales` are the conditional ones. Only those that are open, with no period and no bound, count.
 */
export function unconfinedParameters(
  logDensity: (state: Float64Array) => number,
  states: readonly Float64Array[],
  scales: readonly number[],
  isOpen: readonly boolean[],
): boolean[] {
  const all = [...scales.keys()];
  const axes = [1, 2, 3].flatMap((count) =>
    all.length % count === 0 ? all.slice(0, count).map((axis) => all.filter((k) => k % count === axis)) : [],
  );
  const isFlat = (group: number[]): boolean => {
    const shift = PROBE_SHIFT * Math.min(...group.map((k) => (scales[k] < Infinity ? scales[k] : 1)));
    const members = new Set(group);
    const change = (state: Float64Array): number =>
      logDensity(state.map((x, k) => (members.has(k) ? x + shift : x))) - logDensity(state);
    return group.every((k) => isOpen[k]) && states.every((state) => Math.abs(change(state)) < 1e-4);
  };
  const lone = all.filter((k) => scales[k] === Infinity).map((k) => [k]);
  const loose = new Set([...lone, ...axes].filter(isFlat).flat());
  return all.map((k) => loose.has(k));
}
