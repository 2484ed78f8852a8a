// A step of plain FSSH costs less than measuring a row would. So its rows run to the end without a pause, and keep
// the active state of each frame. The host sums these histories, and to the ensemble they are one long measurement.
import { StepData } from '../../../models/nbra/data.js';
import {
  Sum,
  SUM_FIELDS,
  type BlockSums,
  type Kernel,
  type Program,
  type Table,
} from '../../../ensemble/backend.js';
import { MOST_WORDS } from '../../../ensemble/workload.js';
import { count, layOut, real, tableLayout, type Field } from '../../../ensemble/fields.js';
import { times } from '../../../numerics/numbers.js';
import { shiftedSums, StateCounter } from './state-counter.js';
import type { Tables } from '../tables/tables.js';

const FRAMES_PER_WORD = 4;

/** `history` has a byte for each frame but the last. The other two let a row go on writing it. */
export function historyColumns(frames: number): Field[] {
  return [
    count('frames'),
    count('recent'),
    { ...count('history', Math.ceil(frames / FRAMES_PER_WORD)), stored: true },
  ];
}

/** Writes the sums of measured number k for one block. */
type Put = (k: number, shift: number, deviations: number, squares: number) => void;

export class Histories {
  /** State after state, each with all its frames. Then the energy in each frame, and the steps spent relaxed. */
  readonly fields: Field[];
  readonly measured: number;
  private readonly stepData: StepData;

  constructor(
    private readonly kernel: Kernel,
    { data, layout }: Tables,
    private readonly frames: readonly number[],
  ) {
    this.stepData = new StepData(data, layout);
    const names = times(layout.states, (state) => `adiabaticPopulation_${state}`);
    this.fields = [
      ...[...names, 'activeEnergy'].map((name) => real(name, frames.length)),
      real('relaxedSteps'),
    ];
    this.measured = layOut(this.fields).width;
  }

  /** `program`, with tables that measure `fields`. */
  wrap(program: Program): Program {
    const { blockRows } = program;
    return {
      ...program,
      maxRows: Math.min(program.maxRows, (blockRows * MOST_WORDS) / (SUM_FIELDS * this.measured)),
      createTable: (batch): Table => {
        const table = program.createTable(batch);
        return {
          pace: table.pace,
          start: () => table.start(),
          write: (cells) => table.write(cells),
          read: (spare) => table.read(spare),
          configure: (settings) => table.configure(settings),
          advance: (target, rounds) => table.advance(target, rounds),
          values: () => table.values(),
          // No row can fail or be cut short, so statuses select nothing.
          measure: async () => this.sums(await table.read(), batch.rows, blockRows),
        };
      },
    };
  }

  /** By window, and then by state. */
  private readEnergies(step: number, energies: Float64Array): void {
    const { states, windows } = this.stepData.layout;
    for (let window = 0; window < windows; window++) {
      this.stepData.moveTo(window, step);
      for (let state = 0; state < states; state++)
        energies[window * states + state] = this.stepData.energy(state);
    }
  }

  /** `largest` is left at 0. */
  private sums(cells: Float64Array, samples: number, blockSamples: number): BlockSums {
    const { frames, measured } = this;
    const { states, windows } = this.stepData.layout;
    const rows = samples * windows;
    const { fields } = tableLayout(this.kernel.columns);
    const column = (name: string, k = 0): Int32Array => {
      const at = (fields.find((field) => field.name === name)!.offset + k) * rows;
      return new Int32Array(cells.subarray(at, at + rows));
    };
    const blocks = Math.ceil(samples / blockSamples);
    const sums = new Float64Array(blocks * measured * SUM_FIELDS);
    const eachBlock = (work: (from: number, to: number, put: Put) => void): void => {
      for (let block = 0; block < blocks; block++) {
        const [from, to] = [block * blockSamples, Math.min(samples, (block + 1) * blockSamples)];
        work(from * windows, to * windows, (k, shift, deviations, squares) => {
          const at = (block * measured + k) * SUM_FIELDS;
          sums[at + Sum.count] = to - from;
          sums[at + Sum.shift] = shift / windows;
          sums[at + Sum.deviations] = deviations / windows;
          sums[at + Sum.squares] = squares / windows ** 2;
        });
      }
    };

    const counter = new StateCounter(states, windows);
    let words: Int32Array;
    frames.forEach((step, frame) => {
      // The last frame is the row as it ended.
      const byte = frame === frames.length - 1 ? 0 : frame % FRAMES_PER_WORD;
      if (byte === 0)
        words = frame === frames.length - 1 ? column('state') : column('history', frame / FRAMES_PER_WORD);
      this.readEnergies(step, counter.energies);
      eachBlock((from, to, put) => {
        const energy = counter.count(words, 8 * byte, from, to);
        for (let state = 0; state < states; state++)
          put(state * frames.length + frame, 0, counter.totals[state], counter.squares[state]);
        put(states * frames.length + frame, ...energy);
      });
    });
    const relaxed = column('relaxedSteps');
    eachBlock((from, to, put) => {
      const totals = new Float64Array((to - from) / windows);
      for (let row = from; row < to; row++) totals[Math.floor((row - from) / windows)] += relaxed[row];
      put(measured - 1, ...shiftedSums(totals));
    });
    return sums;
  }
}
