// Runs the rows that a job wants in full.
import type { Batch, Program } from '../../ensemble/backend.js';
import { DispatchSizer } from '../../ensemble/dispatch-sizer.js';
import { tableLayout } from '../../ensemble/fields.js';
import { timeOf } from '../../job/times.js';
import { LIMITS } from '../../limits.js';
import { times } from '../../numerics/numbers.js';
import { reshaped } from './estimates.js';
import { hasColumn } from './methods/method.js';
import type { Plan } from './plan.js';
import { EVENT_COUNTS, MOST_EVENTS, type Recording } from './record.js';

/** An attempt to hop. */
export interface HopEvent {
  time: number;
  from: number;
  to: number;
  /** False for a frustrated hop. */
  accepted: boolean;
  /** The energy of `to` less that of `from`. */
  gap: number;
}

/** Every list but `events` has an entry for each of `time`. Adiabatic states count by rising energy. */
export interface RecordedTrajectory {
  trajectory: number;
  /** Within a spawn tree. */
  leaf?: number;
  /** Running only if the record was cut short. */
  status: 'running' | 'finished' | 'unfinished' | 'failed';
  time: number[];
  position: number[][];
  momentum: number[][];
  kineticEnergy: number[];
  potentialEnergy: number[];
  energies: number[][];
  /** By state, then real and imaginary, up to a common phase. */
  amplitudes?: number[][][];
  activeState?: number[];
  weight?: number[];
  events?: HopEvent[];
  /** Later attempts, for which there was no room. */
  omittedEvents?: number;
}

const MOST_NUMBERS = LIMITS['numbers in the recorded trajectories'];

const STATUSES = ['running', 'finished', 'unfinished', 'failed'] as const;

/** Rows in one table. Each has room for all its events. */
const MOST_ROWS = 256;

function consecutiveRuns(rows: readonly number[], most: number): Pick<Batch, 'first' | 'rows'>[] {
  const runs: Pick<Batch, 'first' | 'rows'>[] = [];
  for (const row of rows) {
    const last = runs.at(-1);
    if (last && row === last.first + last.rows && last.rows < most) last.rows++;
    else runs.push({ first: row, rows: 1 });
  }
  return runs;
}

export class Recorder {
  readonly trajectories: RecordedTrajectory[] = [];
  private numbers = 0;

  constructor(
    private readonly plan: Plan,
    private readonly recording: Recording,
  ) {}

  async run(
    program: Program,
    { seed, point, rows }: Pick<Batch, 'seed' | 'point' | 'rows'>,
    signal?: AbortSignal,
  ): Promise<void> {
    const { settings, data, stride, kernel } = this.recording;
    const { leaves = 1 } = this.plan.method;
    // A run to a precision may end before it has every row that was asked for.
    const wanted = this.recording.rows.filter((row) => row < rows * leaves);
    for (const run of consecutiveRuns(wanted, Math.min(MOST_ROWS, Math.floor(program.maxRows)))) {
      const table = program.createTable({ seed, point, settings, data, ...run });
      const advance = new DispatchSizer().stepperFor(table, () => signal?.throwIfAborted());
      // By row and frame, the numbers that were measured.
      const frames = times(run.rows, (): number[][] => []);
      await table.start();
      for (
        let step = 0, running = 1;
        running > 0 && (step === 0 || this.numbers <= MOST_NUMBERS);
        step += stride
      ) {
        ({ running } = await advance(Math.min(step, this.plan.settings.lastStep)));
        const values = await table.values();
        frames.forEach((own, i) => {
          const frame = times(kernel.measured, (k) => values[k * run.rows + i]);
          if (own.length > 0 && stepOf(own[own.length - 1]) === stepOf(frame)) return;
          own.push(frame);
          this.numbers += frame.length;
        });
      }
      const cells = await table.read();
      frames.forEach((own, i) => this.add(run.first + i, own, (column) => cells[column * run.rows + i]));
    }
  }

  private add(row: number, frames: number[][], cell: (column: number) => number): void {
    const { layout } = this.recording;
    const { method } = this.plan;
    const series = layout.slice(1).map(({ observer, offset, shape }) => {
      const added =
        observer === 'potentialEnergy' || observer === 'energies' ? this.plan.system.code.offset : 0;
      return [
        observer === 'rowWeight' ? 'weight' : observer,
        frames.map((frame) => reshaped(shape, (k) => frame[offset + k] + added)),
      ];
    });
    this.trajectories.push({
      trajectory: Math.floor(row / (method.leaves ?? 1)),
      ...(method.leaves && { leaf: row % method.leaves }),
      status: STATUSES[cell(0) - 1],
      time: frames.map((frame) => timeOf(stepOf(frame), this.plan.settings.timestep)),
      ...Object.fromEntries(series),
      ...(hasColumn(method, 'hops') && this.events(cell)),
    } as RecordedTrajectory);
  }

  private events(cell: (column: number) => number): Pick<RecordedTrajectory, 'events' | 'omittedEvents'> {
    const { kernel } = this.recording;
    const { fields } = tableLayout(kernel.columns);
    const at = Object.fromEntries(fields.map(({ name, offset }) => [name, offset]));
    const attempts = cell(at.hops) + cell(at.frustratedHops);
    const events = times(Math.min(attempts, MOST_EVENTS), (n) => {
      const [step, from, to, accepted] = [0, 1, 2, 3].map((k) => cell(at.eventCounts + EVENT_COUNTS * n + k));
      return {
        time: timeOf(step, this.plan.settings.timestep),
        from,
        to,
        accepted: accepted === 1,
        gap: cell(at.eventGap + n),
      };
    });
    return { events, ...(attempts > events.length && { omittedEvents: attempts - events.length }) };
  }
}

function stepOf([high, low]: number[]): number {
  return 2 ** 16 * high + low;
}

export function recordingWarnings(recorded: readonly RecordedTrajectory[] = []): string[] {
  const warnings = [];
  if (recorded.some(({ status }) => status === 'running'))
    warnings.push(
      `the recorded trajectories are cut short at the limit of ${MOST_NUMBERS} numbers. Raise record.every.`,
    );
  const crowded = recorded.find(({ omittedEvents }) => omittedEvents);
  if (crowded)
    warnings.push(
      `only the first ${crowded.events?.length} attempts to hop of a recorded trajectory are listed.`,
    );
  return warnings;
}
