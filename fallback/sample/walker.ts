import type { Target } from '../../src/models/sampling/target.js';
import { normals, uniforms, type Stream } from '../../src/numerics/random.js';
import type { OtherRows, Row } from '../ensemble/rows.js';
import type { ChainSettings, KernelShape } from '../../src/models/sampling/kernel.js';

/** A row: a ladder of replicas, coldest first, for each half of the ensemble. See shaders/sample/kernel.wgsl. */
export interface WalkerRow extends Row {
  position: Float64Array;
  logDensity: Float64Array;
  tried: Float64Array;
  accepted: Float64Array;
  suspect: Float64Array;
  suspectStep: number;
  /** The counter of the row's random numbers. */
  draws: number;
}

/** Purposes of random numbers. */
export const Purpose = {
  choices: 0x10000,
  selections: 0x20000,
  displacements: 0x30000,
  chances: 0x40000,
} as const;

/** The walker whose turn it is, with all that a sampler needs to move it. */
export class Walker {
  readonly position: Float64Array;
  logDensity = 0;
  row!: WalkerRow;
  slot = 0;
  rung = 0;
  /** Uniform numbers for one move. The first decides it, the third decides a swap, and the others are the sampler's. */
  chances: ArrayLike<number> = [];
  private stream!: Stream;
  private otherRows!: OtherRows;

  constructor(
    readonly shape: KernelShape,
    readonly settings: ChainSettings,
    readonly target: Target,
  ) {
    this.position = new Float64Array(shape.beads * shape.parameters);
  }

  get temperingPower(): number {
    return this.settings.temperingPower[this.rung];
  }

  /** How many walkers the other half has at each temperature. */
  get partners(): number {
    return this.otherRows.rows;
  }

  load(row: WalkerRow, stream: Stream, otherRows: OtherRows): void {
    const { replicas, halves } = this.shape;
    const { length } = this.position;
    [this.row, this.stream, this.otherRows] = [row, stream, otherRows];
    this.rung = replicas - 1 - (row.step % replicas);
    this.slot = (Math.floor(row.step / replicas) % halves) * replicas + this.rung;
    for (let k = 0; k < length; k++) this.position[k] = row.position[this.slot * length + k];
    this.logDensity = row.logDensity[this.slot];
  }

  nextMove(): void {
    this.row.draws++;
    this.chances = this.draw(Purpose.chances);
  }

  store(): void {
    this.row.position.set(this.position, this.slot * this.position.length);
    this.row.logDensity[this.slot] = this.logDensity;
  }

  stepSize(k: number): number {
    return this.settings.stepSize[this.rung * this.position.length + k];
  }

  draw(purpose: number): ArrayLike<number> {
    return uniforms(this.stream, purpose, this.row.draws);
  }

  fillUniform(numbers: Float64Array): void {
    this.fill(numbers, uniforms, Purpose.selections);
  }

  fillNormal(numbers: Float64Array): void {
    this.fill(numbers, normals, Purpose.displacements);
  }

  /** Writes the position of a walker of the other half, at the same temperature, to `position`. */
  partner(index: number, position: Float64Array): void {
    const { otherRows, shape } = this;
    const column = otherRows.column('position');
    const first = ((this.slot + shape.replicas) % (2 * shape.replicas)) * position.length;
    for (let k = 0; k < position.length; k++) position[k] = column[(first + k) * otherRows.rows + index];
  }

  /** What the springs add to the log-density in going to `proposal`. */
  springs(proposal: Float64Array): number {
    return this.target.springs(proposal) - this.target.springs(this.position);
  }

  /** The Metropolis-Hastings test. `bias` is the logarithm of every other factor in the ratio. */
  metropolisTest(proposal: Float64Array, logDensity: number, bias: number, chance: number): boolean {
    if (!(chance < Math.exp(this.temperingPower * (logDensity - this.logDensity) + bias))) return false;
    this.position.set(proposal);
    this.logDensity = logDensity;
    return true;
  }

  tally(which: number, accepted: boolean): void {
    const at = this.slot * this.shape.tallyCount + which;
    this.row.tried[at]++;
    if (accepted) this.row.accepted[at]++;
  }

  private fill(numbers: Float64Array, source: typeof uniforms, purpose: number): void {
    for (let first = 0; first < numbers.length; first += 4) {
      const four = source(this.stream, purpose + first / 4, this.row.draws);
      for (let k = first; k < Math.min(first + 4, numbers.length); k++) numbers[k] = four[k - first];
    }
  }
}

/** One move of a walker. A sampler's module exports `createMove(walker, settings, options)`, which returns it. */
export type Move = () => void;
