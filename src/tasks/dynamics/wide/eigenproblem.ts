// The host's half of shaders/dynamics/wide/linear: the eigenproblem of a Hermitian matrix, without its eigenvectors.
import { inWholeRuns, type Stage } from '../../../ensemble/stages.js';
import type { MatrixForm } from '../../../models/matrix/form.js';
import { sum } from '../../../numerics/numbers.js';

const FOLDER = 'dynamics/wide/linear';

/** A real matrix of this order fits into the 256 registers of a card, and saves most accesses to storage. */
const MOST_STATES_IN_REGISTERS = 16;

/** Of the 65,535 loop iterations that llvmpipe allows an invocation. */
export const MOST_ITERATIONS = 40_000;

type Shape = Pick<MatrixForm, 'states' | 'isComplex'>;

export class Eigenproblem {
  /** Of four states. */
  readonly tiles: number;
  /** Where each piece of a decomposition begins, and the room that it has. */
  readonly constants: Record<string, number>;
  /** The size of a decomposition. */
  readonly cells: number;
  private readonly inRegisters: boolean;

  constructor(private readonly shape: Shape) {
    const { states, isComplex } = shape;
    const tiles = (this.tiles = Math.ceil(states / 4));
    const parts = isComplex ? 2 : 1;
    const triangle = 2 * parts * tiles * (tiles + 1);
    this.inRegisters = !isComplex && states <= MOST_STATES_IN_REGISTERS;
    // The QR algorithm takes under two sweeps for each level, over half of the matrix on average. This is twice that.
    const sweeps = 4 * states + 16;
    const rotations = this.inRegisters ? sweeps * tiles : Math.ceil(0.5 * sweeps * (tiles + 3));
    const sizes = {
      LEVELS: states,
      SUMMARY: 1,
      REFLECTORS: this.inRegisters ? states * tiles : triangle,
      PRODUCTS: 2 * parts * tiles,
      DIAGONAL: tiles + 1,
      OFF_DIAGONAL: tiles + 1,
      PHASES: isComplex ? 2 * tiles : 0,
      LENGTHS: sweeps / 4,
      // The rotations take the place of the matrix.
      MATRIX: Math.max(triangle, rotations),
    };
    const all = Object.values(sizes).map(inWholeRuns);
    const starts = Object.keys(sizes).map((name, n) => [`${name}_CELL`, sum(all.slice(0, n))] as const);
    this.cells = sum(all);
    this.constants = {
      ...Object.fromEntries(starts),
      TILES: tiles,
      PARTS: parts,
      MOST_SWEEPS: sweeps,
      ROTATION_CELLS: sizes.MATRIX,
    };
  }

  /** Levels are sorted within the blocks that the data at `blocks` give. */
  decompose(decomposition: string, blocks: number): Stage[] {
    const addresses = { decomposition };
    if (this.inRegisters) return [{ module: `${FOLDER}/small_decomposition`, addresses, counts: { blocks } }];
    return [
      ...this.pieces().map((counts) => ({ module: `${FOLDER}/tridiagonalise`, addresses, counts })),
      { module: `${FOLDER}/diagonalise`, addresses },
      { module: `${FOLDER}/sort`, addresses, counts: { blocks } },
    ];
  }

  toEigenbasis(decomposition: string, source: string, result: string): Stage {
    return this.transform({ decomposition, source, result }, false);
  }

  fromEigenbasis(decomposition: string, source: string, result = source): Stage {
    return this.transform({ decomposition, source, result }, true);
  }

  private transform(addresses: Stage['addresses'], isBackward: boolean): Stage {
    const module = `${FOLDER}/${this.inRegisters ? 'small_transform' : 'transform'}`;
    return { module, constants: { BACKWARD: isBackward }, addresses };
  }

  /** Rows are reduced from the last, in whole tiles. */
  private pieces(): { firstRow: number; endRow: number }[] {
    const pieces = [{ firstRow: 0, endRow: this.shape.states }];
    let iterations = 0;
    for (let tile = this.tiles - 1; tile >= 0; tile--) {
      const cost = (tile + 6) ** 2;
      if ((iterations += cost) < MOST_ITERATIONS) continue;
      pieces[pieces.length - 1].firstRow = 4 * (tile + 1);
      pieces.push({ firstRow: 0, endRow: 4 * (tile + 1) });
      iterations = cost;
    }
    return pieces;
  }
}
