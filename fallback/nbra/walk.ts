// What every method does to a row around its own step.
import type { Settings } from '../../src/ensemble/backend.js';
import { Status } from '../../src/ensemble/fields.js';
import type { Method } from '../../src/tasks/nbra/hopping.js';
import type { Row } from '../ensemble/rows.js';
import { uniforms, type Stream } from '../../src/numerics/random.js';
import { acceptance } from './acceptance.js';
import { Instant, type Layout } from './data.js';
import { chanceOf, picked, type Chance } from './hop.js';

export interface NbraSettings extends Layout {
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

export class Walk {
  readonly settings: NbraSettings;
  readonly instant: Instant;
  readonly chance: Chance;

  constructor(
    readonly method: Method,
    settings: Settings,
    data: Float64Array,
  ) {
    this.settings = settings as unknown as NbraSettings;
    this.instant = new Instant(data, this.settings);
    this.chance = chanceOf(method, this.settings.timestep);
  }

  start(row: NbraRow, stream: Stream): void {
    row.window = stream.row % this.settings.windows;
    row.state = this.settings.initialState;
  }

  /** The active state moves with its character. Returns the step's random numbers. */
  begin(row: NbraRow, stream: Stream): number[] {
    row.state = this.instant.moveTo(row.window, ++row.step).newNumber(row.state);
    return uniforms(stream, Purpose.step, row.step);
  }

  /** Chances that add up to more than 1 are normalised. */
  propose(
    active: number,
    before: Float64Array,
    c: Float64Array,
    total: number,
    u: number,
  ): number | undefined {
    const weight = (j: number): number => this.chance(this.instant, before, c, active, j);
    return picked(this.settings.states, weight, u * Math.max(1, total));
  }

  accepts(from: number, to: number, u: number): boolean {
    const gap = this.instant.energy(to) - this.instant.energy(from);
    return u < acceptance(this.method.acceptance, gap, this.settings.thermalEnergy);
  }

  end(row: NbraRow): void {
    row.relaxedSteps += (this.settings.relaxed[row.state >> 5] >>> (row.state & 31)) & 1;
    if (row.step === this.settings.lastStep) row.status = Status.finished;
  }
}
