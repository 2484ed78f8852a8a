// The density of a state: that of a point, or the mean over the beads of a ring polymer.
import { wrapParameters } from './circle.js';
import type { ChainSettings } from './kernel.js';
import { RingPolymer } from './ring-polymer.js';

/** The f64 form of a density. */
export interface LogDensity {
  /** Called only inside the bounds. −∞ means a density of 0; NaN or +∞ stops the run. */
  at(x: Float64Array): number;
  /** As `at`, and fills in the gradient. */
  withGradient?(x: Float64Array, gradient: Float64Array): number;
}

export class Target {
  readonly polymer: RingPolymer;
  /** The last point at which the density was NaN or +∞, until someone clears it. */
  suspect?: Float64Array;
  private readonly x: Float64Array;
  private readonly beadGradient: Float64Array;

  constructor(
    readonly density: LogDensity,
    private readonly shape: { beads: number; parameters: number },
    private readonly settings: Pick<ChainSettings, 'lowerBound' | 'upperBound' | 'period' | 'stiffness'>,
  ) {
    this.polymer = new RingPolymer(shape.beads, shape.parameters);
    this.x = new Float64Array(shape.parameters);
    this.beadGradient = new Float64Array(shape.parameters);
  }

  /** Without springs. It is −∞ where the density has no value. Fills `gradient`, if that is given. */
  logDensity(state: Float64Array, gradient?: Float64Array): number {
    const { x, beadGradient, density, polymer } = this;
    const { beads } = this.shape;
    gradient?.fill(0);
    let sum = 0;
    for (let bead = 0; bead < beads; bead++) {
      polymer.bead(state, bead, x);
      wrapParameters(x, this.settings);
      if (!this.isInside(x)) return -Infinity;
      const value = gradient ? density.withGradient!(x, beadGradient) : density.at(x);
      if (!(value < Infinity)) this.suspect = x.slice();
      if (!Number.isFinite(value)) return -Infinity;
      sum += value;
      if (gradient) polymer.addToModes(beadGradient, bead, 1 / beads, gradient);
    }
    return sum / beads;
  }

  /** The springs' part of the log-density. */
  springs(state: Float64Array): number {
    let sum = 0;
    for (let k = this.shape.parameters; k < state.length; k++)
      sum -= (this.settings.stiffness[k] * state[k] ** 2) / 2;
    return sum;
  }

  private isInside(x: Float64Array): boolean {
    const { lowerBound, upperBound } = this.settings;
    for (let k = 0; k < x.length; k++) if (!(x[k] > lowerBound[k] && x[k] < upperBound[k])) return false;
    return true;
  }
}
