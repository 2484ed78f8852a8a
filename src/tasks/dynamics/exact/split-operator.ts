// Strang's splitting, e^(−iV dt/2) e^(−iT dt) e^(−iV dt/2), with the exponential of the whole matrix V.
import { absorptionRate } from './absorber.js';
import { broadcast, fourier, gridSize, momenta, positions, type Grid } from './grid.js';
import type { ExactPlan } from './plan.js';
import { surfacesOn, type Surfaces } from './surfaces.js';

/** The share of each axis's momenta, from the top, that a wave should stay out of. */
export const MOMENTUM_MARGIN = 1 / 4;

/** e^(−i E time) for each energy. */
function phases(energies: Float64Array, time: number): Float64Array {
  return new Float64Array(2 * energies.length).map((_, at) =>
    (at % 2 ? Math.sin : Math.cos)(-energies[at >> 1] * time),
  );
}

function added(terms: readonly Float64Array[]): Float64Array {
  return terms.reduce((sum, term) => sum.map((value, n) => value + term[n]));
}

/** Moves waves, one for each diabatic state, on one grid. */
export class SplitOperator {
  readonly surfaces: Surfaces;
  /** Whether any part of an absorber is on the grid. */
  readonly absorbs: boolean;
  private readonly rates: Float64Array;
  private readonly kinetic: Float64Array;
  private readonly halfStep: Float64Array;
  private readonly wholeStep: Float64Array;
  /** 1 for the momenta in the margin. */
  private readonly margin: Float64Array;
  private readonly spectrum: Float64Array;

  constructor(
    plan: ExactPlan,
    readonly grid: Grid,
  ) {
    const { absorbers } = plan;
    const { mass } = plan.model;
    const { timestep } = plan.request;
    const overAxes = (values: (k: number) => Float64Array): Float64Array =>
      added(grid.map((_, k) => broadcast(grid, k, values(k))));
    this.surfaces = surfacesOn(plan, grid);
    this.halfStep = phases(this.surfaces.energies, timestep / 2);
    this.wholeStep = phases(this.surfaces.energies, timestep);
    this.kinetic = phases(
      overAxes((k) => momenta(grid[k]).map((p) => p ** 2 / (2 * mass[k]))),
      timestep,
    );
    this.rates = overAxes((k) =>
      positions(grid[k]).map((x) => timestep * absorptionRate(absorbers[k], grid[k], mass[k], x)),
    );
    this.absorbs = this.rates.some((rate) => rate > 0);
    this.margin = overAxes((k) =>
      momenta(grid[k]).map((p) => Number(Math.abs(p) * grid[k].spacing >= Math.PI * (1 - MOMENTUM_MARGIN))),
    ).map(Math.sign);
    this.spectrum = new Float64Array(2 * gridSize(grid));
  }

  /** Takes `steps` steps, or stops as soon as the norm in the margin of momenta passes `limit`. Returns the number taken. */
  advance(waves: readonly Float64Array[], steps: number, limit: number): number {
    this.applyPotential(waves, this.halfStep);
    for (let taken = 1; ; taken++) {
      const normInMargin = waves.reduce((sum, wave) => sum + this.applyKinetic(wave), 0);
      const isLast = taken === steps || normInMargin > limit;
      this.applyPotential(waves, isLast ? this.halfStep : this.wholeStep);
      if (isLast) return taken;
    }
  }

  /** What the absorbers do in so many steps. */
  absorb(waves: readonly Float64Array[], steps: number): void {
    this.rates.forEach((rate, n) => {
      if (rate === 0) return;
      const kept = Math.exp(-rate * steps);
      for (const wave of waves) {
        wave[2 * n] *= kept;
        wave[2 * n + 1] *= kept;
      }
    });
  }

  /** Returns the norm in the margin. */
  private applyKinetic(wave: Float64Array): number {
    const { grid, spectrum, kinetic, margin } = this;
    fourier(grid, 'transform', wave, spectrum);
    let normInMargin = 0;
    for (let at = 0; at < spectrum.length; at += 2) {
      const re = spectrum[at];
      const im = spectrum[at + 1];
      normInMargin += margin[at >> 1] * (re * re + im * im);
      spectrum[at] = re * kinetic[at] - im * kinetic[at + 1];
      spectrum[at + 1] = re * kinetic[at + 1] + im * kinetic[at];
    }
    fourier(grid, 'inverseTransform', spectrum, wave);
    return normInMargin / margin.length;
  }

  private applyPotential(waves: readonly Float64Array[], phase: Float64Array): void {
    const { vectors } = this.surfaces;
    const states = waves.length;
    const turned = new Float64Array(2 * states);
    for (let at = 0, first = 0; at < waves[0].length; at += 2, first += states * states) {
      for (let i = 0; i < states; i++) {
        let re = 0;
        let im = 0;
        for (let a = 0; a < states; a++) {
          re += vectors[first + i * states + a] * waves[a][at];
          im += vectors[first + i * states + a] * waves[a][at + 1];
        }
        const own = at * states + 2 * i;
        turned[2 * i] = re * phase[own] - im * phase[own + 1];
        turned[2 * i + 1] = re * phase[own + 1] + im * phase[own];
      }
      for (let a = 0; a < states; a++) {
        let re = 0;
        let im = 0;
        for (let i = 0; i < states; i++) {
          re += vectors[first + i * states + a] * turned[2 * i];
          im += vectors[first + i * states + a] * turned[2 * i + 1];
        }
        waves[a][at] = re;
        waves[a][at + 1] = im;
      }
    }
  }
}
