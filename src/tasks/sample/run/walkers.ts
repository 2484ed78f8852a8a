import { rowWidth, Status, tableLayout } from '../../../ensemble/fields.js';
import { sum } from '../../../numerics/numbers.js';
import type { ChainPlan } from '../plan/plan.js';

/** The log-density of a walker before its first step. It is the shaders' IMPOSSIBLE. */
const NO_DENSITY = -1e30;

/**
 * The cells of a table, seen as walkers. Its columns are those of plan/kernel.ts.
 * Walker w is in row w mod rows, and in the half that w / rows gives.
 */
export class Walkers {
  private readonly fields: Map<string, { offset: number; length?: number }>;
  /** Room for `byWalker` to join the halves in. New arrays for every frame would keep the garbage collector busy. */
  private readonly joined = new Map<number, Float64Array>();

  constructor(
    private readonly plan: ChainPlan,
    readonly cells: Float64Array,
  ) {
    const { fields } = tableLayout(plan.kernel.columns);
    this.fields = new Map(fields.map((field) => [field.name, field]));
  }

  /** Every replica at its walker's first state. */
  static atStart(plan: ChainPlan): Walkers {
    const { rows, shape, states } = plan;
    const walkers = new Walkers(plan, new Float64Array(rows * rowWidth(plan.kernel.columns)));
    walkers.column('status').fill(Status.running);
    walkers.column('logDensity').fill(NO_DENSITY);
    const positions = walkers.column('position');
    states.forEach((state, walker) => {
      for (let rung = 0; rung < shape.replicas; rung++) {
        const slot = Math.floor(walker / rows) * shape.replicas + rung;
        state.forEach((x, k) => (positions[(slot * state.length + k) * rows + (walker % rows)] = x));
      }
    });
    return walkers;
  }

  /** Number k of row i is at k · rows + i. */
  column(name: string): Float64Array {
    const { offset, length = 1 } = this.fields.get(name)!;
    return this.cells.subarray(offset * this.plan.rows, (offset + length) * this.plan.rows);
  }

  /** Number k of a column that every slot has, for all the walkers at one temperature. Do not keep it or write to it. */
  byWalker(name: string, k = 0, rung = 0): Float64Array {
    const { rows, shape } = this.plan;
    const column = this.column(name);
    const width = column.length / rows / (shape.halves * shape.replicas);
    if (shape.halves === 1) return column.subarray((rung * width + k) * rows, (rung * width + k + 1) * rows);
    const key = column.byteOffset / column.BYTES_PER_ELEMENT + (rung * width + k) * rows;
    const values = this.joined.get(key) ?? new Float64Array(shape.halves * rows);
    this.joined.set(key, values);
    for (let half = 0; half < shape.halves; half++) {
      const first = ((half * shape.replicas + rung) * width + k) * rows;
      values.set(column.subarray(first, first + rows), half * rows);
    }
    return values;
  }

  /** By dimension, then walker. What is held still is given as the job has it, and not as f32 has rounded it. */
  states(): Float64Array[] {
    const { space, states } = this.plan;
    return space.free.map((free, k) =>
      free ? this.byWalker('position', k) : new Float64Array(states.length).fill(states[0][k]),
    );
  }

  /** By walker, then bead, then parameter. */
  beads(): Float64Array {
    const { beads, parameters } = this.plan.shape;
    const states = this.states();
    const positions = new Float64Array(states.length * states[0].length);
    const [state, x] = [new Float64Array(states.length), new Float64Array(parameters)];
    for (let walker = 0, at = 0; at < positions.length; walker++) {
      for (let k = 0; k < state.length; k++) state[k] = states[k][walker];
      for (let bead = 0; bead < beads; bead++) {
        this.plan.target.polymer.bead(state, bead, x);
        for (let k = 0; k < parameters; k++) positions[at++] = x[k];
      }
    }
    return positions;
  }

  /** The share of one kind of move that was accepted since the tallies were cleared. NaN if none was tried. */
  acceptance(tally: number, rung = 0): number {
    return this.total('accepted', tally, rung) / this.total('tried', tally, rung);
  }

  total(name: 'tried' | 'accepted', tally: number, rung = 0): number {
    return sum(this.byWalker(name, tally, rung));
  }

  clearTallies(): void {
    this.column('tried').fill(0);
    this.column('accepted').fill(0);
  }
}
