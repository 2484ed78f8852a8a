// Landau-Zener hopping from the gaps alone (Belyaev and Lebedev, Phys. Rev. A 84, 014701, 2011).
// A step becomes a new frame of a gap only if that has changed by far more than rounding could cause.
import { Status } from '../../../src/ensemble/fields.js';
import { identity } from '../../../src/numerics/matrix.js';
import { uniforms, type Stream } from '../../../src/numerics/random.js';
import type { RowKernel } from '../../ensemble/rows.js';
import type { Inputs } from '../inputs.js';
import { measurer } from '../observables.js';
import { finishStart } from '../start.js';
import { activeDensity, Stepper } from '../trajectory.js';
import { rank, stateOfRank } from '../types.js';
import {
  bend,
  crossingProbability,
  judgeMinimum,
  leastGap,
  squared,
  UNKNOWN,
  type Frames,
} from './parts/gap-minimum.js';
import { attemptHop, rescalingDirection, type HoppingRow } from './parts/hop.js';
import { drawSurfaceStart, surfaceEstimator, updateStatesByRank } from './parts/single-surface.js';

/** For each state, by rank: its gap to the active state at the last two frames. */
interface GapRow extends HoppingRow {
  earlierGap: Float64Array;
  lastGap: Float64Array;
  /** Steps between those two, or 0 if the earlier one is forgotten. */
  earlierSpan: Float64Array;
  lastFrame: Float64Array;
  /** See `Approach`. */
  earliestSlope: Float64Array;
  lastBend: Float64Array;
  earlierBend: Float64Array;
  earliestBend: Float64Array;
  /** For warnings: the largest doubt of a probability, and the largest chance that two hops had at once. */
  abruptMinimum: number;
  rivalHop: number;
  /** How many random numbers it has drawn. */
  chances: number;
}

/** The purpose of its random numbers. */
const EACH_CHANCE = 1;

const RESOLVED_SHARE = 1e-12;

/** Below the least uniform number. */
const LEAST_CHANCE = 1e-10;

function gapsByRank({ energy, activeState }: HoppingRow): Float64Array {
  return energy.toSorted().map((level) => Math.abs(level - energy[activeState]));
}

function resetGaps(row: GapRow): void {
  row.lastGap.set(gapsByRank(row));
  row.earlierGap.set(row.lastGap);
  row.lastFrame.fill(row.step);
  row.earlierSpan.fill(0);
}

/** With the gap of the step after `row.step`. */
function framesOf(row: GapRow, r: number, later: number): Frames {
  return {
    gaps: [row.earlierGap[r], row.lastGap[r], later],
    spans: [Math.max(row.earlierSpan[r], 1), row.step + 1 - row.lastFrame[r]],
  };
}

/** Whether the gap to a rank bends because a state in between crosses one of the two. */
function isBorrowed(bends: number[], own: number, to: number): boolean {
  const inner = bends.slice(Math.min(own, to) + 1, Math.max(own, to));
  return inner.some((part) => Math.min(part, bends[to] - part) < -bends[to] / 2);
}

/** The gaps of the step after `row.step`, and the ranks whose last frame was a minimum. */
interface Ahead {
  valid: boolean;
  gaps: Float64Array;
  minima: number[];
}

function copyOf(row: GapRow): GapRow {
  const copy: Record<string, unknown> = { ...row };
  for (const [name, value] of Object.entries(copy)) {
    // The events are too long to copy, and looking ahead leaves them alone.
    if (value instanceof Float64Array && !name.startsWith('event')) copy[name] = value.slice();
  }
  return copy as unknown as GapRow;
}

class Lzbl implements RowKernel<GapRow> {
  readonly measure: (row: GapRow) => number[];
  private readonly stepper: Stepper;

  constructor(inputs: Inputs) {
    this.stepper = new Stepper(inputs, activeDensity);
    this.measure = measurer(this.stepper, surfaceEstimator);
  }

  start(row: GapRow, stream: Stream): void {
    const start = drawSurfaceStart(this.stepper, row, stream);
    resetGaps(row);
    finishStart(this.stepper, row, start);
  }

  /** A minimum shows only at the step after it, which is tried on a copy of the row. */
  step(row: GapRow, stream: Stream): void {
    const { valid } = this.driftAndUpdateGaps(row);
    this.stepper.completeStep(row);
    this.stepper.updateStatus(row, valid);
    const isFalling = row.lastGap.some((gap, r) => gap < row.earlierGap[r]);
    if (row.status !== Status.running || !isFalling) return;
    const ahead = this.driftAndUpdateGaps(copyOf(row));
    if (ahead.valid && ahead.minima.length > 0) this.tryHop(row, ahead, stream);
  }

  /** Drifts to the next position and takes in its gaps. */
  private driftAndUpdateGaps(row: GapRow): Ahead {
    const { stepper } = this;
    stepper.halfKick(row);
    stepper.drift(row, stepper.timestep);
    const valid = updateStatesByRank(stepper, row);
    const [gaps, minima] = [gapsByRank(row), new Array<number>()];
    gaps.forEach((gap, r) => {
      const [earlier, last] = [row.earlierGap[r], row.lastGap[r]];
      if (!(Math.abs(gap - last) > RESOLVED_SHARE * (Math.abs(row.energy[row.activeState]) + gap))) return;
      if (last < earlier && last < gap) minima.push(r);
      const [frames, isKnown] = [framesOf(row, r, gap), row.earlierSpan[r] > 0];
      row.earliestSlope[r] = isKnown ? Math.abs(earlier - last) / row.earlierSpan[r] : UNKNOWN;
      row.earliestBend[r] = isKnown ? row.earlierBend[r] : UNKNOWN;
      row.earlierBend[r] = isKnown ? row.lastBend[r] : UNKNOWN;
      row.lastBend[r] = isKnown ? bend(squared(frames)) : UNKNOWN;
      row.earlierGap[r] = last;
      row.earlierSpan[r] = frames.spans[1];
      row.lastGap[r] = gap;
      row.lastFrame[r] = row.step + 1;
    });
    return { valid, gaps, minima };
  }

  /** The rank and the probability of the likeliest hop that the kinetic energy allows. */
  private likeliestHop(row: GapRow, ahead: Ahead): number[] {
    const { conditions, scalars, timestep } = this.stepper;
    const [own, gaps] = [rank(row.energy, row.activeState), gapsByRank(row)];
    const budget = this.stepper.kineticEnergy(row) * scalars.kineticShare;
    const frames = [...ahead.gaps].map((gap, r) => framesOf(row, r, gap));
    const bends = frames.map(bend);
    const allowed = [...bends.keys()]
      .filter((r) => r < own || (conditions.HOPS_UPWARD && gaps[r] <= budget))
      .filter((r) => bends[r] > 0 && !isBorrowed(bends, own, r));
    // Of the crossings that the row is in the midst of.
    const near = allowed.map((r) => {
      if (!ahead.minima.includes(r)) {
        const isNear = row.earlierSpan[r] > 0 && 2 * leastGap(frames[r]) > gaps[r];
        return [r, isNear ? crossingProbability(frames[r], timestep) : 0];
      }
      const approach = {
        slope: row.earliestSlope[r],
        bends: [row.lastBend[r], row.earlierBend[r], row.earliestBend[r]],
      };
      const { probability, doubt } = judgeMinimum(frames[r], approach, timestep);
      row.abruptMinimum = Math.max(row.abruptMinimum, doubt);
      return [r, probability];
    });
    const due = near.filter(([r]) => ahead.minima.includes(r));
    const [best, chance] = due.reduce((a, b) => (b[1] > a[1] ? b : a), [own, 0]);
    for (const [r, rival] of near)
      if (r !== best) row.rivalHop = Math.max(row.rivalHop, Math.min(rival, chance));
    return [best, chance];
  }

  /** The likeliest hop gets one chance. */
  private tryHop(row: GapRow, ahead: Ahead, stream: Stream): void {
    const { stepper } = this;
    const [best, chance] = this.likeliestHop(row, ahead);
    // These minima have had their turn.
    for (const r of ahead.minima) [row.earlierGap[r], row.earlierSpan[r]] = [row.lastGap[r], 0];
    if (chance <= LEAST_CHANCE) return;
    const given = stepper.lists.givenThreshold.at(row.chances++);
    if ((given ?? uniforms(stream, EACH_CHANCE, row.chances)[0]) >= chance) return;
    // The model was last evaluated a step ahead.
    stepper.potential(row);
    const to = stateOfRank(row.energy, best);
    const direction = rescalingDirection(stepper, row, to, identity(stepper.states));
    if (attemptHop(stepper, row, to, direction) || stepper.conditions.REVERSES_FRUSTRATED) resetGaps(row);
  }
}

export function createKernel(...inputs: Inputs): RowKernel<GapRow> {
  return new Lzbl(inputs);
}
