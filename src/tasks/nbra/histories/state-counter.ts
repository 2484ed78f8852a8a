// Sums the active states of one block of rows in one frame. It is the host's share of plain FSSH, so it is kept lean.
import { BLOCK_ROWS } from '../../../ensemble/backend.js';

type Sums = [shift: number, deviations: number, squares: number];

/** The first value, and the sums of the deviations from it and of their squares. */
export function shiftedSums(values: Float64Array): Sums {
  const shift = values[0];
  let deviations = 0;
  let squares = 0;
  for (let k = 0; k < values.length; k++) {
    deviations += values[k] - shift;
    squares += (values[k] - shift) * (values[k] - shift);
  }
  return [shift, deviations, squares];
}

export class StateCounter {
  /** By window, and then by state. */
  readonly energies: Float64Array;
  /** Summed over the samples: the rows on each state, and the square of that. */
  readonly totals: Int32Array;
  readonly squares: Int32Array;
  private readonly inSample: Int32Array;
  private readonly sampleEnergies = new Float64Array(BLOCK_ROWS);

  constructor(
    private readonly states: number,
    private readonly windows: number,
  ) {
    this.energies = new Float64Array(states * windows);
    [this.totals, this.squares, this.inSample] = [0, 1, 2].map(() => new Int32Array(states));
  }

  /** Each state is the byte at `shift` of its row's word. Returns the sums of the samples' energies. */
  count(words: Int32Array, shift: number, from: number, to: number): Sums {
    this.totals.fill(0);
    return this.windows === 1
      ? this.countRows(words, shift, from, to)
      : this.countSamples(words, shift, from, to);
  }

  /** Where a sample is one row, everything follows from the totals. */
  private countRows(words: Int32Array, shift: number, from: number, to: number): Sums {
    const { energies, totals } = this;
    for (let row = from; row < to; row++) totals[(words[row] >> shift) & 255]++;
    this.squares.set(totals);
    const first = energies[(words[from] >> shift) & 255];
    let deviations = 0;
    let squares = 0;
    for (let state = 0; state < totals.length; state++) {
      deviations += totals[state] * (energies[state] - first);
      squares += totals[state] * (energies[state] - first) * (energies[state] - first);
    }
    return [first, deviations, squares];
  }

  private countSamples(words: Int32Array, shift: number, from: number, to: number): Sums {
    const { states, windows, energies, totals, squares, inSample, sampleEnergies } = this;
    squares.fill(0);
    for (let first = from, sample = 0; first < to; first += windows) {
      let energy = 0;
      for (let window = 0; window < windows; window++) {
        const state = (words[first + window] >> shift) & 255;
        inSample[state]++;
        energy += energies[window * states + state];
      }
      sampleEnergies[sample++] = energy;
      for (let state = 0; state < states; state++) {
        totals[state] += inSample[state];
        squares[state] += inSample[state] * inSample[state];
        inSample[state] = 0;
      }
    }
    return shiftedSums(sampleEnergies.subarray(0, (to - from) / windows));
  }
}
