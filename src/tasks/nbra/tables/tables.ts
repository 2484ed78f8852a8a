// Computes, once and in f64, all that the rows share. src/models/nbra/data.ts describes the layout.
import { sharedArray } from '../../../ensemble/backend.js';
import { ENTRY_HEAD, entryAt, StepData, type DataLayout } from '../../../models/nbra/data.js';
import { InputError } from '../../../errors.js';
import { scheduleTransitions, type Schedule } from './schedule.js';
import type { Evolution } from './exponential.js';
import { tabulatesProbabilities, windowCount, type Hopping } from '../hopping.js';
import { LEAKING } from './lowdin.js';
import { evolutionByMatrix, matrixOfEvolution, propagatorOf } from './propagator.js';

/** 4 GB */
const MOST_NUMBERS = 5e8;

function checkNumbers(count: number): void {
  if (count <= MOST_NUMBERS) return;
  throw new InputError(
    `too many numbers in the tables of propagators and amplitudes: ${count}; the limit is ${MOST_NUMBERS}. ` +
      'Take fewer starts or steps, or a smaller activeSpace.',
  );
}

function dataLayout(job: Hopping): DataLayout {
  const { states: n, steps, sets, description, hopRule, rates } = job;
  const entryWords =
    ENTRY_HEAD + (description.sharesAmplitudes ? 4 * n : 0) + (tabulatesProbabilities(job) ? n * n : 0);
  const energiesAt = windowCount(job) * (steps + 1) * entryWords;
  const ratesAt = energiesAt + sets.flat().length * n;
  const propagatorAt = 2 * n + (hopRule?.reads === 'couplings' ? n * n : 0);
  const needsPropagator = !description.sharesAmplitudes || hopRule?.reads === 'propagator';
  return {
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
}

export class Tables {
  readonly layout: DataLayout;
  readonly data: Float64Array;
  readonly schedule: Schedule;
  /** Of the overlaps that were used: the smallest singular value of each that leaks. */
  readonly leaks = new Map<string, number>();
  /** Those across which a state changes its sign or its number. */
  readonly discontinuities = new Set<string>();
  /** The energy of state 0 in each file, which the data leave out. */
  private readonly offsets: number[];
  private readonly isWritten: boolean[] = [];

  constructor(private readonly job: Hopping) {
    const { states: n, sets, description, rates } = job;
    this.layout = dataLayout(job);
    const { energiesAt, ratesAt } = this.layout;
    checkNumbers(energiesAt);
    this.schedule = scheduleTransitions(job);
    const files = sets.flat();
    const length = this.layout.transitionsAt + this.schedule.transitions.length * this.layout.transitionWords;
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
    if (description.sharesAmplitudes) sets.forEach((_, set) => this.writeAmplitudes(set));
    else this.schedule.transitions.forEach((_, number) => this.writeTransition(number));
  }

  /** What is to be added to a window's energies at a step. */
  offset(window: number, step: number): number {
    return this.offsets[this.data[entryAt(this.layout, window, step) + 1]];
  }

  private writeEntries(): void {
    const { data, layout, schedule } = this;
    schedule.windows.forEach(({ set, start, steps }, window) => {
      const firstFile = this.job.sets.slice(0, set).reduce((sum, { length }) => sum + length, 0);
      data[entryAt(layout, window, 0) + 1] = firstFile + start;
      steps.forEach((number, step) =>
        data.set([number, firstFile + schedule.transitions[number].after], entryAt(layout, window, step + 1)),
      );
    });
  }

  private writeTransition(number: number): Evolution {
    const { data, layout, job } = this;
    const { states: n } = job;
    const { set, file, before, after } = this.schedule.transitions[number];
    const series = job.sets[set];
    const step = series[file];
    const { evolve, newNumbers, ...overlap } = propagatorOf(
      step,
      series[before].energies,
      series[after].energies,
      job,
    );
    if (this.isWritten[number]) return evolve;
    this.isWritten[number] = true;
    if (overlap.smallestSingularValue < LEAKING)
      this.leaks.set(step.files.overlap!, overlap.smallestSingularValue);
    if (overlap.isDiscontinuous) this.discontinuities.add(step.files.overlap!);

    const at = layout.transitionsAt + number * layout.transitionWords;
    data.set(newNumbers, at);
    newNumbers.forEach((now, old) => (data[at + n + now] = old));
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
    const { states, steps, starts, initialState } = this.job;
    const stepData = new StepData(this.data, this.layout);
    const windows = starts.map((_, k) => set * starts.length + k);
    for (const window of windows) stepData.moveTo(window, 0).amplitudes()[2 * initialState] = 1;
    for (let clock = Math.min(...starts), end = Math.max(...starts) + steps; clock < end; clock++) {
      const sharing = new Map<number, number[]>();
      for (const window of windows) {
        const { start, steps: numbers } = this.schedule.windows[window];
        if (clock < start || clock >= start + steps) continue;
        const number = numbers[clock - start];
        if (!sharing.get(number)?.push(window)) sharing.set(number, [window]);
      }
      for (const [number, group] of sharing) {
        const direct = this.writeTransition(number);
        const evolve = group.length > states ? evolutionByMatrix(direct, states) : direct;
        for (const window of group) {
          stepData.moveTo(window, clock - this.schedule.windows[window].start + 1);
          stepData.amplitudes().set(evolve(stepData.amplitudes(1)));
          this.writeProbabilities(stepData);
        }
      }
    }
  }

  private writeProbabilities(stepData: StepData): void {
    const { data } = this;
    const { states } = this.job;
    const { probability } = this.job.hopRule!;
    const [before, c, at] = [stepData.amplitudes(1), stepData.amplitudes(), stepData.totalsAt];
    const isTabulated = tabulatesProbabilities(this.job);
    for (let a = 0; a < states; a++) {
      for (let j = 0; j < states; j++) {
        const value = probability(stepData, before, c, a, j);
        data[at + a] += value;
        if (isTabulated) data[at + (4 + a) * states + j] = value;
      }
      data[at + 3 * states + a] = stepData.newNumber(a) === a ? data[at + a] : 1;
    }
  }
}
