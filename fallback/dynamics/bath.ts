// Harmonic modes that the states feel only through collective coordinates Q = Σ c x. Every mode is turned at every
// step, which checks the forecasts of the shader.
import { normals, type Stream } from '../../src/numerics/random.js';
import type { KernelInputs } from './inputs.js';
import { Purpose, type Trajectory } from './types.js';

interface BathRow extends Trajectory {
  /** p and ω x of each in turn. */
  modes: Float64Array;
  /** Each collective momentum as the last drift left it. What has been added since has yet to reach the modes. */
  driftMomentum: Float64Array;
  /** A shader leaves its modes this many steps behind, with the impulses of those steps, the latest first. */
  lag: number;
  pastImpulse: Float64Array;
  foreseen: number;
}

export class Bath {
  private readonly frequency: Float64Array;
  private readonly coupling: Float64Array;
  private readonly cos: Float64Array;
  private readonly sin: Float64Array;
  /** For each mode: frequency, coupling, and the spreads of p and ω x. */
  private readonly table: Float64Array;
  private readonly counts: KernelInputs['counts'];
  private readonly inverseMass: Float64Array;

  constructor({ counts, data, inverseMass, timestep }: KernelInputs) {
    this.counts = counts;
    this.inverseMass = inverseMass;
    this.table = data.subarray(counts.BATH_DATA, counts.BATH_DATA + 4 * counts.GROUPS * counts.GROUP_MODES);
    this.frequency = this.table.filter((_, at) => at % 4 === 0);
    this.coupling = this.table.filter((_, at) => at % 4 === 1);
    this.cos = this.frequency.map((omega) => Math.cos(omega * timestep));
    this.sin = this.frequency.map((omega) => Math.sin(omega * timestep));
  }

  place(trajectory: Trajectory, stream: Stream): void {
    const row = trajectory as BathRow;
    this.frequency.forEach((_, j) => {
      const [p, u] = normals(stream, Purpose.startBath, j);
      row.modes[2 * j] = p * this.table[4 * j + 2];
      row.modes[2 * j + 1] = u * this.table[4 * j + 3];
    });
    this.updateCollective(row);
  }

  /** One step's free motion, after the kicks so far. */
  flow(trajectory: Trajectory): void {
    const row = trajectory as BathRow;
    this.catchUp(row);
    for (let group = 0; group < this.counts.GROUPS; group++)
      this.rotateModes(row, group, this.pendingImpulse(row, group));
    this.updateCollective(row);
  }

  /** Takes over a row that a shader has stepped. */
  catchUp(trajectory: Trajectory): void {
    const row = trajectory as BathRow;
    row.foreseen = 0;
    if (row.lag === 0) return;
    for (let group = 0; group < this.counts.GROUPS; group++) {
      for (let n = row.lag - 1; n >= 0; n--)
        this.rotateModes(row, group, row.pastImpulse[group * this.counts.FORECAST + n]);
    }
    row.pastImpulse.fill(0);
    row.lag = 0;
    const momentum = row.momentum.slice();
    this.updateCollective(row);
    row.momentum.set(momentum);
  }

  position(row: Trajectory): number[] {
    return Array.from(this.frequency, (omega, j) => (row as BathRow).modes[2 * j + 1] / omega);
  }

  momentum(trajectory: Trajectory): number[] {
    const row = trajectory as BathRow;
    return Array.from(
      this.coupling,
      (c, j) => row.modes[2 * j] + c * this.pendingImpulse(row, Math.floor(j / this.counts.GROUP_MODES)),
    );
  }

  private pendingImpulse(row: BathRow, group: number): number {
    return row.momentum[this.counts.OWN_COORDINATES + group] - row.driftMomentum[group];
  }

  private rotateModes({ modes }: BathRow, group: number, impulse: number): void {
    const { cos, sin, coupling, counts } = this;
    for (let j = group * counts.GROUP_MODES; j < (group + 1) * counts.GROUP_MODES; j++) {
      const p = modes[2 * j] + coupling[j] * impulse;
      modes[2 * j] = p * cos[j] - modes[2 * j + 1] * sin[j];
      modes[2 * j + 1] = modes[2 * j + 1] * cos[j] + p * sin[j];
    }
  }

  /** Sets the collective coordinates and the hidden energies from the modes. */
  private updateCollective(row: BathRow): void {
    const { frequency, coupling, counts } = this;
    let [kinetic, potential] = [0, 0];
    for (let group = 0; group < counts.GROUPS; group++) {
      const k = counts.OWN_COORDINATES + group;
      let [position, velocity] = [0, 0];
      for (let j = group * counts.GROUP_MODES; j < (group + 1) * counts.GROUP_MODES; j++) {
        position += (coupling[j] * row.modes[2 * j + 1]) / frequency[j];
        velocity += coupling[j] * row.modes[2 * j];
        kinetic += row.modes[2 * j] ** 2 / 2;
        potential += row.modes[2 * j + 1] ** 2 / 2;
      }
      row.position[k] = position;
      row.momentum[k] = row.driftMomentum[group] =
        this.inverseMass[k] > 0 ? velocity / this.inverseMass[k] : 0;
      kinetic -= (velocity * row.momentum[k]) / 2;
    }
    row.hiddenKinetic = kinetic;
    row.hiddenPotential = potential;
  }
}
