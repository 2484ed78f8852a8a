// Holonomic constraints σ(x) = 0, by RATTLE (Andersen, J. Comput. Phys. 52, 24, 1983). All the multipliers are found
// together, where the shader corrects one constraint after another.
import { linearAlgebra } from '../../src/lazy.js';
import type { CompiledFormula } from '../../src/expression/code.js';
import { momentumProduct } from './nuclei.js';
import type { Trajectory } from './types.js';

const MOST_CORRECTIONS = 60;

export class Constraints {
  constructor(
    private readonly formulas: readonly CompiledFormula[],
    private readonly inverseMass: Float64Array,
    private readonly tolerance: number,
  ) {}

  at(position: Float64Array): { values: number[]; normals: Float64Array[] } {
    const normals = this.formulas.map(() => new Float64Array(position.length));
    return { values: this.formulas.map((formula, n) => formula(position, normals[n])), normals };
  }

  /** Moves the row onto the constraints along `directions` / m, or along the normals. Returns the move, times m. */
  constrainPosition(row: Trajectory, directions?: Float64Array[]): Float64Array {
    const moved = new Float64Array(row.position.length);
    for (let done = 0; done < MOST_CORRECTIONS; done++) {
      const { values, normals } = this.at(row.position);
      const move = this.correction(values, normals, directions ?? normals);
      move.forEach((part, k) => {
        moved[k] += part;
        row.position[k] += this.inverseMass[k] * part;
      });
      if (values.every((value) => Math.abs(value) <= this.tolerance)) return moved;
    }
    row.undefined = 1;
    return moved;
  }

  /** A momentum without the parts that would break a constraint. */
  tangent(position: Float64Array, momentum: Float64Array): Float64Array {
    const { normals } = this.at(position);
    const rates = normals.map((normal) => momentumProduct(normal, momentum, this.inverseMass));
    return this.correction(rates, normals, normals).map((part, k) => momentum[k] + part);
  }

  /** The sum of `directions` whose product with each normal is minus its excess. */
  private correction(excess: number[], normals: Float64Array[], directions: Float64Array[]): Float64Array {
    const { Matrix, solve } = linearAlgebra();
    const slopes = normals.map((normal) =>
      directions.map((direction) => momentumProduct(normal, direction, this.inverseMass)),
    );
    const sum = new Float64Array(this.inverseMass.length);
    if (![...excess, ...slopes.flat()].every(Number.isFinite)) return sum.fill(NaN);
    // By singular values, since constraints may repeat one another.
    const multipliers =
      excess.length === 1
        ? [excess[0] / (slopes[0][0] || Infinity)]
        : solve(new Matrix(slopes), Matrix.columnVector(excess), true).to1DArray();
    directions.forEach((direction, n) => direction.forEach((part, k) => (sum[k] -= multipliers[n] * part)));
    return sum;
  }
}
