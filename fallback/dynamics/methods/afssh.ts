// Augmented fewest switches (Subotnik and Shenvi, J. Chem. Phys. 134, 024105, 2011). See docs/methods/afssh.md.
import { Status } from '../../../src/ensemble/fields.js';
import { matrixOf, product, rotated, type Hermitian } from '../../../src/numerics/matrix.js';
import { largestMagnitude, sum } from '../../../src/numerics/numbers.js';
import { uniforms, type Stream } from '../../../src/numerics/random.js';
import type { RowKernel } from '../../ensemble/rows.js';
import { amplitudeDensity, normalise, scaleAmplitude } from '../amplitudes.js';
import { gradientElement } from '../couplings.js';
import type { Inputs } from '../inputs.js';
import { measurer } from '../observables.js';
import { finishStart } from '../start.js';
import type { Stepper } from '../trajectory.js';
import { drawnFrom } from '../types.js';
import { attemptNumbers, marginOf, setThreshold } from './parts/attempts.js';
import { FewestSwitches, type SwitchingRow } from './parts/fewest-switches.js';
import { attemptHop, couplingDirection, mixedEstimator } from './parts/hop.js';

/** The purpose of its random numbers. */
const EACH_COLLAPSE = 8;

/** Each has a matrix for each coordinate. A Hermitian moment is kept as the sum of its real and imaginary parts. */
interface AugmentedRow extends SwitchingRow {
  forces: Float64Array;
  positionMoment: Float64Array;
  momentumMoment: Float64Array;
  collapseMargin: number;
  collapses: number;
}

class Afssh implements RowKernel<AugmentedRow> {
  readonly measure: (row: AugmentedRow) => number[];
  private readonly switches: FewestSwitches;
  private readonly stepper: Stepper;
  private readonly n: number;

  constructor(inputs: Inputs) {
    this.switches = new FewestSwitches(inputs);
    this.stepper = this.switches.stepper;
    this.n = this.stepper.states;
    this.measure = measurer(this.stepper, mixedEstimator);
  }

  start(row: AugmentedRow, stream: Stream): void {
    const start = this.switches.drawStart(row, stream);
    this.updateForces(row);
    row.collapseMargin = marginOf(uniforms(stream, EACH_COLLAPSE, 0)[0]);
    finishStart(this.stepper, row, start);
  }

  step(row: AugmentedRow, stream: Stream): void {
    const { switches, stepper } = this;
    this.halfKickMoments(row);
    const oldEnergy = row.energy.slice();
    switches.integrator.step(row);
    if (row.status === Status.failed) return;
    this.propagateMoments(row, oldEnergy);
    this.updateForces(row);
    this.halfKickMoments(row);
    const chances = this.collapseProbabilities(row);
    if (switches.isDue(row, stream)) {
      const { threshold, choice } = attemptNumbers(row, stream);
      const to = switches.target(row, choice);
      const direction = row.position.map((_, k) => this.diagonalDifference(row, row.momentumMoment, k, to));
      attemptHop(
        stepper,
        row,
        to,
        largestMagnitude(direction) > 0 ? direction : couplingDirection(stepper, row, to),
      );
      setThreshold(switches.stepper, row, threshold);
    }
    // As for hops, one threshold stands for a random number at every step.
    row.collapseMargin = (1 + row.collapseMargin) * (1 - sum(chances)) - 1;
    if (row.collapseMargin >= 0) return;
    const [threshold, choice] = uniforms(stream, EACH_COLLAPSE, row.step);
    const state = drawnFrom(chances, choice);
    if (state !== row.activeState) this.collapse(row, state);
    row.collapseMargin = marginOf(threshold);
  }

  private block(matrices: Float64Array, k: number): Float64Array {
    return matrices.subarray(k * this.n ** 2, (k + 1) * this.n ** 2);
  }

  /** The active state's diagonal element less that of state j. */
  private diagonalDifference(row: AugmentedRow, matrices: Float64Array, k: number, j: number): number {
    const block = this.block(matrices, k);
    return block[row.activeState * (this.n + 1)] - block[j * (this.n + 1)];
  }

  private updateForces(row: AugmentedRow): void {
    const { n } = this;
    for (let i = 0; i < n; i++) {
      for (let j = i; j < n; j++) {
        gradientElement(this.stepper, row, i, j).forEach((element, k) => {
          row.forces[(k * n + i) * n + j] = row.forces[(k * n + j) * n + i] = -element;
        });
      }
    }
  }

  /** δP += (δF ρ + ρ δF) dt / 4, where δF is F less the active force. */
  private halfKickMoments(row: AugmentedRow): void {
    const { n } = this;
    const rho = amplitudeDensity(row);
    row.position.forEach((_, k) => {
      const [forces, moment] = [this.block(row.forces, k), this.block(row.momentumMoment, k)];
      const excess = matrixOf(
        n,
        (i, j) => forces[i * n + j] - (i === j ? forces[row.activeState * (n + 1)] : 0),
      );
      for (const part of [rho.real, rho.imaginary]) {
        const [left, right] = [product(excess, part), product(part, excess)];
        moment.forEach(
          (value, at) => (moment[at] = value + (this.stepper.timestep * (left[at] + right[at])) / 4),
        );
      }
    });
  }

  /** M_ij exp(−i (E_i − E_j) dt / 2) */
  private phased({ real, imaginary }: Hermitian, energy: Float64Array): Hermitian {
    const { n } = this;
    const angles = matrixOf(n, (i, j) => ((energy[j] - energy[i]) * this.stepper.timestep) / 2);
    return {
      real: angles.map((angle, at) => real[at] * Math.cos(angle) - imaginary[at] * Math.sin(angle)),
      imaginary: angles.map((angle, at) => real[at] * Math.sin(angle) + imaginary[at] * Math.cos(angle)),
    };
  }

  /** The moments follow the amplitudes' own propagator, and δR gains δP / m on the way. */
  private propagateMoments(row: AugmentedRow, oldEnergy: Float64Array): void {
    const { n } = this;
    const { overlap, timestep, inverseMass } = this.stepper;
    inverseMass.forEach((mobility, k) => {
      const [position, momentum] = [this.block(row.positionMoment, k), this.block(row.momentumMoment, k)];
      momentum.forEach((value, at) => (position[at] += timestep * mobility * value));
      for (const kept of [position, momentum]) {
        const [real, imaginary] = [1, -1].map((sign) =>
          matrixOf(n, (i, j) => (kept[i * n + j] + sign * kept[j * n + i]) / 2),
        );
        const before = this.phased({ real, imaginary }, oldEnergy);
        const after = this.phased(
          { real: rotated(overlap, before.real), imaginary: rotated(overlap, before.imaginary) },
          row.energy,
        );
        kept.set(after.real.map((value, at) => value + after.imaginary[at]));
      }
    });
  }

  /** The chance in this step that each state's packet has parted from the active one. */
  private collapseProbabilities(row: AugmentedRow): Float64Array {
    return row.energy.map((_, j) => {
      const rates = row.position.map((_, k) => {
        const [force, position, momentum] = [row.forces, row.positionMoment, row.momentumMoment].map(
          (matrices) => this.diagonalDifference(row, matrices, k, j),
        );
        return (force * Math.abs(position) * (momentum < 0 ? -1 : 1)) / 2;
      });
      return Math.max(0, this.stepper.timestep * sum(rates));
    });
  }

  /** Only differences along the diagonal count, so a state whose moments equal the active one's starts afresh. */
  private collapse(row: AugmentedRow, state: number): void {
    const { n } = this;
    scaleAmplitude(row, state, 0);
    // An active state without population would leave nothing to normalise.
    row.real[row.activeState] += 1e-100;
    normalise(row);
    for (const moments of [row.positionMoment, row.momentumMoment]) {
      row.position.forEach((_, k) => {
        const old = this.block(moments, k);
        const shift = old[row.activeState * (n + 1)];
        old.set(
          matrixOf(n, (i, j) => (i === state || j === state ? 0 : old[i * n + j] - (i === j ? shift : 0))),
        );
      });
    }
    row.collapses++;
  }
}

export function createKernel(...inputs: Inputs): RowKernel<AugmentedRow> {
  return new Afssh(inputs);
}
