// What every method does to a row around its own step.
import type { Settings } from '../../src/ensemble/backend.js';
import { Status } from '../../src/ensemble/fields.js';
import type { Row } from '../ensemble/rows.js';
import { uniforms, type Stream } from '../../src/numerics/random.js';
import { acceptanceProbability, type AcceptanceRule } from './acceptance.js';
import { StepData, type DataLayout } from '../../src/models/nbra/data.js';

/** Those that every method reads. */
export interface Options {
  acceptance: AcceptanceRule;
}

interface NbraSettings extends DataLayout {
  timestep: number;
  thermalEnergy: number;
  frameSteps: number;
  initialState: number;
  /** A bit for each state. */
  relaxed: number[];
}

export interface NbraRow extends Row {
  window: number;
  state: number;
  /** The steps that ended on a relaxed state. */
  relaxedSteps: number;
}

/** Purposes of random numbers. State j tests its hop with `candidate` + j. */
export const Purpose = { step: 0, candidate: 1 } as const;

/** The first state at which the running sum of `weight` passes `threshold`, if there is one. */
export function weightedState(
  states: number,
  weight: (state: number) => number,
  threshold: number,
): number | undefined {
  for (let j = 0, sum = 0; j < states; j++) if ((sum += weight(j)) > threshold) return j;
  return undefined;
}

export class Stepper {
  readonly settings: NbraSettings;
  readonly stepData: StepData;

  constructor(
    private readonly options: Options,
    settings: Settings,
    data: Float64Array,
  ) {
    this.settings = settings as unknown as NbraSettings;
    this.stepData = new StepData(data, this.settings);
  }

  start(row: NbraRow, stream: Stream): void {
    row.window = stream.row % this.settings.windows;
    row.state = this.settings.initialState;
  }

  /** The active state moves with its character. Returns the step's random numbers. */
  begin(row: NbraRow, stream: Stream): number[] {
    row.state = this.stepData.moveTo(row.window, ++row.step).newNumber(row.state);
    return uniforms(stream, Purpose.step, row.step);
  }

  accepts(from: number, to: number, u: number): boolean {
    const gap = this.stepData.energy(to) - this.stepData.energy(from);
    return u < acceptanceProbability(this.options.acceptance, gap, this.settings.thermalEnergy);
  }

  end(row: NbraRow): void {
    row.relaxedSteps += (this.settings.relaxed[row.state >> 5] >>> (row.state & 31)) & 1;
    if (row.step === this.settings.lastStep) row.status = Status.finished;
  }
}
