// Computes, once and in f64, all that the rows share. fallback/nbra/data.ts describes the layout.
import { sharedArray } from '../../ensemble/backend.js';
import { ENTRY_HEAD, entryAt, Instant, type Layout } from '../../../fallback/nbra/data.js';
import { chanceOf, type Chance } from '../../../fallback/nbra/hop.js';
import { InputError } from '../../errors.js';
import { courseOf, type Course } from './course.js';
import type { Evolution } from './exponential.js';
import { listsChances, sharesAmplitudes, windowCount, type Hopping } from './hopping.js';
import { LEAKING } from './lowdin.js';
import { matrixOfEvolution, propagatorOf, tabulated } from './propagator.js';

/** 4 GB */
const MOST_NUMBERS = 5e8;

function checkNumbers(count: number): void {
  if (count <= MOST_NUMBERS) return;
  throw new InputError(
    `too many numbers in the tables of propagators and amplitudes: ${count}; the limit is ${MOST_NUMBERS}. ` +
      'Take fewer starts or steps, or a smaller activeSpace.',
  );
}

export class Tables {
  readonly layout: Layout;
  readonly data: Float64Array;
  readonly course: Course;
  /** Of the overlaps that were used: the smallest singular value of each that leaks. */
  readonly leaks = new Map<string, number>();
  /** Those across which a state changes its sign or its number. */
  readonly discontinuities = new Set<string>();
  /** The energy of state 0 in each file, which the data leave out. */
  private readonly offsets: number[];
  private readonly isWritten: boolean[] = [];

  constructor(private readonly job: Hopping) {
    const { states: n, steps, sets, method, rates } = job;
    const entryWords = ENTRY_HEAD + (sharesAmplitudes(method) ? 4 * n : 0) + (listsChances(job) ? n * n : 0);
    const energiesAt = windowCount(job) * (steps + 1) * entryWords;
    checkNumbers(energiesAt);
    this.course = courseOf(job);
    const files = sets.flat();
    const ratesAt = energiesAt + files.length * n;
    const propagatorAt = 2 * n + (method.probability === 'coupling' ? n * n : 0);
    const needsPropagator = !sharesAmplitudes(method) || method.probability === 'flux';
    this.layout = {
      states: n,
      windows: windowCount(job),
      lastStep: steps,
      entryWords,
      energiesAt,
      ratesAt,
      transitionsAt: ratesAt + (rates ? n * n : 0),
      transitionWords: propagatorAt + (needsPropagator ? 2 * n * n : 0),
      couplingsAt: 2 * n,
      propagatorAt,
    };
    const length = this.layout.transitionsAt + this.course.transitions.length * this.layout.transitionWords;
    checkNumbers(length);
    this.data = sharedArray(length);
    // So that f32 keeps the gaps, however large the total energies are.
    this.offsets = files.map(({ energies }) => energies[0]);
    files.forEach(({ energies }, file) =>
      this.data.set(
        energies.map((energy) => energy - energies[0]),
        energiesAt + file * n,
      ),
    );
    this.data.set(rates?.flat() ?? [], ratesAt);
    this.writeEntries();
    if (sharesAmplitudes(method)) sets.forEach((_, set) => this.writeAmplitudes(set));
    else this.course.transitions.forEach((_, number) => this.writeTransition(number));
  }

  /** What is to be added to a window's energies at a step. */
  offset(window: number, step: number): number {
    return this.offsets[this.data[entryAt(this.layout, window, step) + 1]];
  }

  private writeEntries(): void {
    const { data, layout, course } = this;
    course.windows.forEach(({ set, start, steps }, window) => {
      const firstFile = this.job.sets.slice(0, set).reduce((sum, { length }) => sum + length, 0);
      data[entryAt(layout, window, 0) + 1] = firstFile + start;
      steps.forEach((number, step) =>
        data.set([number, firstFile + course.transitions[number].after], entryAt(layout, window, step + 1)),
      );
    });
  }

  private writeTransition(number: number): Evolution {
    const { data, layout, job } = this;
    const { states: n } = job;
    const { set, file, before, after } = this.course.transitions[number];
    const series = job.sets[set];
    const step = series[file];
    const { evolve, follow, ...overlap } = propagatorOf(
      step,
      series[before].energies,
      series[after].energies,
      job,
    );
    if (this.isWritten[number]) return evolve;
    this.isWritten[number] = true;
    if (overlap.smallest < LEAKING) this.leaks.set(step.files.overlap!, overlap.smallest);
    if (overlap.isDiscontinuous) this.discontinuities.add(step.files.overlap!);

    const at = layout.transitionsAt + number * layout.transitionWords;
    data.set(follow, at);
    follow.forEach((now, old) => (data[at + n + now] = old));
    if (layout.propagatorAt > layout.couplingsAt) {
      const { real, imaginary } = step;
      const packed = data.subarray(at + layout.couplingsAt);
      real.values.forEach((value, k) => (packed[real.rows[k] * n + real.columns[k]] = value));
      imaginary.values.forEach((value, k) => (packed[imaginary.columns[k] * n + imaginary.rows[k]] = -value));
    }
    if (layout.transitionWords > layout.propagatorAt)
      data.set(matrixOfEvolution(evolve, n), at + layout.propagatorAt);
    return evolve;
  }

  /** The windows of a data set go through its files together, so that they share each propagator as it is made. */
  private writeAmplitudes(set: number): void {
    const { states, steps, starts, initialState, method, timestep } = this.job;
    const instant = new Instant(this.data, this.layout);
    const chance = chanceOf(method, timestep);
    const windows = starts.map((_, k) => set * starts.length + k);
    for (const window of windows) instant.moveTo(window, 0).amplitudes()[2 * initialState] = 1;
    for (let clock = Math.min(...starts), end = Math.max(...starts) + steps; clock < end; clock++) {
      const sharing = new Map<number, number[]>();
      for (const window of windows) {
        const { start, steps: numbers } = this.course.windows[window];
        if (clock < start || clock >= start + steps) continue;
        const number = numbers[clock - start];
        if (!sharing.get(number)?.push(window)) sharing.set(number, [window]);
      }
      for (const [number, group] of sharing) {
        const direct = this.writeTransition(number);
        const evolve = group.length > states ? tabulated(direct, states) : direct;
        for (const window of group) {
          instant.moveTo(window, clock - this.course.windows[window].start + 1);
          instant.amplitudes().set(evolve(instant.amplitudes(1)));
          this.writeChances(instant, chance);
        }
      }
    }
  }

  private writeChances(instant: Instant, chance: Chance): void {
    const {
      data,
      job: { states },
    } = this;
    const [before, c, at] = [instant.amplitudes(1), instant.amplitudes(), instant.totalsAt];
    const isListed = listsChances(this.job);
    for (let a = 0; a < states; a++) {
      for (let j = 0; j < states; j++) {
        const value = chance(instant, before, c, a, j);
        data[at + a] += value;
        if (isListed) data[at + (4 + a) * states + j] = value;
      }
      data[at + 3 * states + a] = instant.newNumber(a) === a ? data[at + a] : 1;
    }
  }
}
