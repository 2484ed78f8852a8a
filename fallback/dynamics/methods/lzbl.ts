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
import { attemptHop, rescalingDirection, type HoppingRow } from './parts/hop.js';
import { drawSurfaceStart, surfaceEstimator, updateStatesByRank } from './parts/single-surface.js';

/** For each state, by rank: its gap to the active state at the last two frames. */
interface GapRow extends HoppingRow {
  earlierGap: Float64Array;
  lastGap: Float64Array;
  /** Steps between those two. */
  earlierSpan: Float64Array;
  lastFrame: Float64Array;
  /** How many random numbers it has drawn. */
  chances: number;
}

/** The purpose of its random numbers. */
const EACH_CHANCE = 1;

const RESOLVED_SHARE = 1e-12;

/** Below the least uniform number. */
const LEAST_CHANCE = 1e-10;

/** exp(−(π/2) √(Z³ / Z̈)), for a minimum of the gap at the second of three frames that are `spans` steps apart. */
export function landauZener(gaps: readonly number[], timestep: number, [before, after] = [1, 1]): number {
  const probability = (gap: number, curvature: number): number =>
    Math.exp((-Math.PI / 2) * timestep * Math.sqrt(gap ** 3 / curvature));
  if (before === 1 && after === 1) return probability(gaps[1], gaps[0] - 2 * gaps[1] + gaps[2]);
  // Frames that are further apart may miss the minimum. At a linear crossing, Z² is a parabola a t² + b t + c.
  const [earlier, c, later] = gaps.map((gap) => gap * gap);
  const a = ((later - c) / after + (earlier - c) / before) / (before + after);
  const b = (later - c) / after - a * after;
  const least = Math.sqrt(Math.max(0, c - (b * b) / (4 * a)));
  return probability(least, a / least);
}

function gapsByRank({ energy, activeState }: HoppingRow): Float64Array {
  return energy.toSorted().map((level) => Math.abs(level - energy[activeState]));
}

function resetGaps(row: GapRow): void {
  row.lastGap.set(gapsByRank(row));
  row.earlierGap.set(row.lastGap);
  row.lastFrame.fill(row.step);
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
    if (ahead.valid && ahead.minima.size > 0) this.tryHop(row, ahead.minima, stream);
  }

  /** Drifts to the next position and takes in its gaps. `minima` has the probabilities, by rank, of those just passed. */
  private driftAndUpdateGaps(row: GapRow): { valid: boolean; minima: Map<number, number> } {
    const { stepper } = this;
    stepper.halfKick(row);
    stepper.drift(row, stepper.timestep);
    const valid = updateStatesByRank(stepper, row);
    const minima = new Map<number, number>();
    gapsByRank(row).forEach((gap, r) => {
      const last = row.lastGap[r];
      if (!(Math.abs(gap - last) > RESOLVED_SHARE * (Math.abs(row.energy[row.activeState]) + gap))) return;
      const span = row.step + 1 - row.lastFrame[r];
      const spans: [number, number] = [row.earlierSpan[r], span];
      if (last < row.earlierGap[r] && last < gap)
        minima.set(r, landauZener([row.earlierGap[r], last, gap], stepper.timestep, spans));
      [row.earlierGap[r], row.earlierSpan[r], row.lastGap[r], row.lastFrame[r]] = [
        last,
        span,
        gap,
        row.step + 1,
      ];
    });
    return { valid, minima };
  }

  /** The likeliest hop that the kinetic energy allows gets one chance. */
  private tryHop(row: GapRow, minima: Map<number, number>, stream: Stream): void {
    const { stepper } = this;
    const [own, gaps] = [rank(row.energy, row.activeState), gapsByRank(row)];
    const budget = stepper.kineticEnergy(row) * stepper.scalars.kineticShare;
    // These minima have had their turn.
    for (const r of minima.keys()) row.earlierGap[r] = row.lastGap[r];
    const allowed = [...minima].filter(
      ([r]) => r < own || (stepper.conditions.HOPS_UPWARD && gaps[r] <= budget),
    );
    const [best, chance] = allowed.reduce((a, b) => (b[1] > a[1] ? b : a), [own, 0]);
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
