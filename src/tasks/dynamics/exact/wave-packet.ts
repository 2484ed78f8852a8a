import { sum, zeros } from '../../../numerics/numbers.js';
import { regridded, type Grid } from './grid.js';
import { edgeNorms, GROWTH_THRESHOLD, nextGrowth, POSITION_MARGIN } from './growth.js';
import { addScaled, WaveMeasurer, type ExpectationValues, type Measurement } from './measure.js';
import { gaussianPacket } from './packet.js';
import type { ExactPlan } from './plan.js';
import { SplitOperator } from './split-operator.js';

/** The most steps between one look at the wave and the next. */
const MOST_STEPS_UNCHECKED = 16;
/** The part of the margins in which a wave is about to wrap round the grid. */
const EDGE_SHARE = 1 / 4;
/** The norm that may vanish where the model is undefined before it counts. */
export const NOTICEABLE_LOSS = 1e-7;

/** The worst that has been seen of each sign of trouble. */
export interface Diagnostics {
  /** For each axis, the norm at the very edge of its positions and of momenta. */
  atEnds: number[];
  atTopMomentum: number[];
  /** For each axis, an estimate of the norm that its absorbers reflected or let through. */
  misabsorbed: number[];
  /** The norm that went where the model is undefined. */
  lost: number;
  energyDrift: number;
  peakKinetic: number;
}

/** By the rule for trajectories: half a percent of the peak kinetic energy. */
export function hasDrifted({ energyDrift, peakKinetic }: Diagnostics): boolean {
  return energyDrift > 0.005 * peakKinetic;
}

/** A packet from one pure state, on its way. What has been absorbed keeps the values that it had. */
export class WavePacket {
  step = 0;
  readonly diagnostics: Diagnostics;
  private operator!: SplitOperator;
  private measurer!: WaveMeasurer;
  private waves: Float64Array[];
  private now: Measurement;
  private absorbed: ExpectationValues;
  private readonly initialEnergy: number;
  /** The step at which each axis was last refined, and the axes that will not be again. */
  private readonly refinedAt = [-Infinity, -Infinity];
  private readonly frozenAxes = new Set<number>();

  constructor(
    private readonly plan: ExactPlan,
    private readonly state: number,
  ) {
    const axes = plan.grid.length;
    this.diagnostics = {
      atEnds: zeros(axes),
      atTopMomentum: zeros(axes),
      misabsorbed: zeros(axes),
      lost: 0,
      energyDrift: 0,
      peakKinetic: 0,
    };
    this.useGrid(plan.grid);
    this.waves = this.packet();
    this.now = this.measurer.measure(this.waves);
    this.absorbed = addScaled(this.now.sums, this.now.sums, -1);
    this.grow();
    [this.initialEnergy] = this.now.sums.totalEnergy;
    this.updateDiagnostics();
  }

  get grid(): Grid {
    return this.operator.grid;
  }

  /** The norm that is still on the grid. */
  get remaining(): number {
    return this.now.sums.norm[0];
  }

  /** With a box, only what has left it counts as scattered. */
  get sums(): ExpectationValues {
    const { sums, escaped } = this.now;
    return addScaled(this.absorbed, this.plan.request.until.outside ? { ...sums, ...escaped } : sums);
  }

  /** The norm that counts as neither reflected nor transmitted. */
  get inside(): number {
    const { norm, reflected, transmitted } = this.sums;
    return norm[0] - sum(reflected) - sum(transmitted);
  }

  /** Goes some way towards step `target`. */
  advance(target: number): void {
    const steps = Math.min(target - this.step, this.safeSteps());
    const fillsMargin = this.grid.some(
      (_, axis) => edgeNorms(this.plan, this.grid, this.now, axis, 1).momentum > GROWTH_THRESHOLD,
    );
    // A wave that the grid could not make room for has no reason to stop at every step.
    const taken = this.operator.advance(this.waves, steps, fillsMargin ? Infinity : 10 * GROWTH_THRESHOLD);
    this.step += taken;
    this.now = this.measurer.measure(this.waves);
    if (this.operator.absorbs) this.absorb(taken);
    this.updateDiagnostics();
    this.grow();
  }

  /** So few steps that the fastest wave crosses only a small part of a margin or an absorber. */
  private safeSteps(): number {
    const { model, request, absorbers } = this.plan;
    const steps = this.grid.map(({ spacing, points }, k) => {
      const distance = Math.min(EDGE_SHARE * POSITION_MARGIN * points * spacing, absorbers[k].width / 16);
      return (distance * spacing * model.mass[k]) / (Math.PI * request.timestep);
    });
    return Math.max(1, Math.floor(Math.min(MOST_STEPS_UNCHECKED, ...steps)));
  }

  private absorb(steps: number): void {
    const before = this.now;
    this.operator.absorb(this.waves, steps);
    this.now = this.measurer.measure(this.waves);
    this.absorbed = addScaled(this.absorbed, addScaled(before.sums, this.now.sums, -1));
    // Each axis answers for the part that was taken in its own absorbers.
    const taken = before.sums.norm[0] - this.remaining;
    this.plan.absorbers.forEach(({ lower, upper }, k) => {
      const { from, spacing } = this.grid[k];
      const own = before.position[k].reduce((sum, density, n) => {
        const x = from + n * spacing;
        return x < lower || x > upper ? sum + density - this.now.position[k][n] : sum;
      }, 0);
      if (taken > 0 && own > taken / 2)
        this.diagnostics.misabsorbed[k] += before.absorberError[k] - this.now.absorberError[k];
    });
  }

  private updateDiagnostics(): void {
    const { diagnostics, sums } = this;
    this.grid.forEach((_, axis) => {
      const { ends, momentum } = edgeNorms(this.plan, this.grid, this.now, axis, EDGE_SHARE);
      diagnostics.atEnds[axis] = Math.max(diagnostics.atEnds[axis], ...ends);
      diagnostics.atTopMomentum[axis] = Math.max(diagnostics.atTopMomentum[axis], momentum);
    });
    diagnostics.lost = 1 - sums.norm[0];
    diagnostics.energyDrift = Math.max(
      diagnostics.energyDrift,
      Math.abs(sums.totalEnergy[0] / sums.norm[0] - this.initialEnergy),
    );
    diagnostics.peakKinetic = Math.max(diagnostics.peakKinetic, sums.kineticEnergy[0]);
  }

  /**
   * Whether an axis is crowded by a fault that no resolution mends: the edge of the model's domain, or momenta too high
   * for the timestep that fill as fast as they are added, as at a step in the potential.
   */
  private isRefiningFutile(axis: number): boolean {
    const { model, request } = this.plan;
    const topPhase = ((Math.PI / this.grid[axis].spacing) ** 2 * request.timestep) / (2 * model.mass[axis]);
    const isNoise = hasDrifted(this.diagnostics) || this.step - this.refinedAt[axis] < MOST_STEPS_UNCHECKED;
    return this.diagnostics.lost > NOTICEABLE_LOSS || (topPhase > 2 * Math.PI && isNoise);
  }

  private grow(): void {
    for (let growth; (growth = nextGrowth(this.plan, this.grid, this.now, this.frozenAxes));) {
      const [[axis, doubled], old] = [growth, this.grid];
      if (doubled.spacing < old[axis].spacing) {
        if (this.isRefiningFutile(axis)) {
          this.frozenAxes.add(axis);
          continue;
        }
        this.refinedAt[axis] = this.step;
      }
      this.useGrid(old.with(axis, doubled));
      this.waves =
        this.step === 0 ? this.packet() : this.waves.map((wave) => regridded(old, axis, doubled, wave));
      this.now = this.measurer.measure(this.waves);
    }
  }

  private packet(): Float64Array[] {
    return gaussianPacket(this.plan, this.grid, this.operator.surfaces, this.state);
  }

  private useGrid(grid: Grid): void {
    this.operator = new SplitOperator(this.plan, grid);
    this.measurer = new WaveMeasurer(this.plan, grid, this.operator.surfaces);
  }
}
