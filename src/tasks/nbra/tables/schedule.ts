// Which files each step of each window takes its numbers from.
import { endsWithEnergies } from '../hamiltonians/series.js';
import type { Hopping } from '../hopping.js';

/** One distinct step. Its numbers are those of files in data set `set`. */
export interface Transition {
  set: number;
  /** The couplings and the overlap. */
  file: number;
  /** The energies at its two ends. */
  before: number;
  after: number;
}

export interface Schedule {
  transitions: Transition[];
  /** For each window, the number of the transition at each step. Windows go by data set, and then by start. */
  windows: { set: number; start: number; steps: Uint32Array }[];
  /** How many windows run past the end of their data set, and go on from its beginning. */
  wrapped: number;
}

export function scheduleTransitions({ sets, starts, steps, method }: Hopping): Schedule {
  const transitions: Transition[] = [];
  let wrapped = 0;
  const windows = sets.flatMap((series, set) => {
    const { length } = series;
    const place = series[0].overlap ? method.energiesAt : 'middle';
    const known = new Map<number, number>();
    const numberOf = (file: number, isFirst: boolean): number => {
      // A window knows nothing of the files before its start.
      const before = place === 'end' && !isFirst ? (file + length - 1) % length : file;
      const after = place === 'start' ? (file + 1) % length : file;
      const key = 2 * file + Number(before === file);
      if (!known.has(key)) known.set(key, transitions.push({ set, file, before, after }) - 1);
      return known.get(key)!;
    };
    return starts.map((start) => {
      if (start + steps + Number(place === 'start' || endsWithEnergies(series)) > length) wrapped++;
      const numbers = new Uint32Array(steps).map((_, step) => numberOf((start + step) % length, step === 0));
      return { set, start, steps: numbers };
    });
  });
  return { transitions, windows, wrapped };
}
