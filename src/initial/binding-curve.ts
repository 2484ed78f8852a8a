// The potential of a diatomic molecule along its bond, on a table that a device can read too.
import { InputError } from '../errors.js';
import { times } from '../numerics/numbers.js';

/** V less its minimum, at lengths that grow by a constant factor. */
export interface BindingCurve {
  /** The logarithm of the first length, and of the factor. */
  start: number;
  step: number;
  values: ArrayLike<number>;
}

const POINTS = 4096;

/** The table reaches this factor either way from the equilibrium length, or as far as the curve has values. */
const REACH = 50;

/** In hartree. It keeps a repulsive wall within f32. */
const HIGHEST = 1e6;

/** By the cubic through the four nearest points. Outside the table it is NaN. */
export function curveValue({ start, step, values }: BindingCurve, r: number): number {
  const place = (Math.log(r) - start) / step;
  if (!(place >= 0 && place <= values.length - 1)) return NaN;
  const at = Math.min(Math.max(Math.floor(place), 1), values.length - 3);
  const t = place - at;
  const outer = ((t + 1) * values[at + 2] - (t - 2) * values[at - 1]) / 6;
  return t * (t - 1) * outer + ((t + 1) * (t - 2) * ((t - 1) * values[at] - t * values[at + 1])) / 2;
}

/** The place of the least value between two ends, by ternary search. */
export function minimumOf(f: (x: number) => number, lower: number, upper: number): number {
  for (let n = 0; n < 100; n++) {
    const third = (upper - lower) / 3;
    if (f(lower + third) < f(upper - third)) upper -= third;
    else lower += third;
  }
  return (lower + upper) / 2;
}

/** `potential` may be NaN where it has no value. Its well is the lowest local minimum from 0.05 to 50 bohr. */
export function bindingCurve(potential: (r: number) => number): BindingCurve {
  const lengths = times(1400, (n) => 0.05 * 1.005 ** n);
  const scan = lengths.map(potential);
  const wells = [...scan.keys()].filter((n) => scan[n] < scan[n - 1] && scan[n] <= scan[n + 1]);
  if (wells.length === 0) throw new InputError('the bond has no minimum between 0.05 and 50 bohr');
  const lowest = wells.reduce((a, b) => (scan[b] < scan[a] ? b : a));
  const equilibrium = minimumOf(potential, lengths[lowest - 1], lengths[lowest + 1]);
  const [from, to] = [1 / REACH, REACH].map((reach) => {
    let share = 0;
    while (share < 1 && Number.isFinite(potential(equilibrium * reach ** (share + 1e-3)))) share += 1e-3;
    return Math.log(equilibrium * reach ** share);
  });
  const [step, bottom] = [(to - from) / (POINTS - 1), potential(equilibrium)];
  const values = times(POINTS, (n) => Math.min(HIGHEST, potential(Math.exp(from + n * step)) - bottom));
  return { start: from, step, values };
}
