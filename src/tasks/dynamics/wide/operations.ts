// The stages that starts, steps and measurements of wide rows have in common.
import { real, type Field } from '../../../ensemble/fields.js';
import type { Stage } from '../../../ensemble/stages.js';
import { times } from '../../../numerics/numbers.js';
import type { WideSystem } from '../system.js';
import { Eigenproblem, MOST_ITERATIONS } from './eigenproblem.js';
import type { Density } from '../methods/method.js';
import { hasDenseCurvature, padded } from './model-data.js';

/** Of shaders/dynamics/wide. */
export function stage(file: string, rest: Omit<Stage, 'module'> = {}): Stage {
  return { module: `dynamics/wide/${file}`, ...rest };
}

/** The moment within a step at which a matrix is built. */
interface Moment {
  /** The share of the new elements, beside those of the last step. */
  share: number;
  /** The time of the field, in steps after the row's count. */
  after: number;
}

export class Operations {
  readonly eigenproblem: Eigenproblem;
  /** The numbers among the kernel's constants, and its conditions. */
  readonly counts: Readonly<Record<string, number>>;
  readonly conditions: Readonly<Partial<Record<string, boolean>>>;
  private readonly regions = new Map<string, Field>();

  constructor(
    readonly system: WideSystem,
    constants: Record<string, number | boolean>,
  ) {
    this.counts = constants as Record<string, number>;
    this.conditions = constants as Record<string, boolean>;
    this.eigenproblem = new Eigenproblem(system.form);
    for (const name of ['displacement', 'slope', 'restoring']) this.coordinates(name);
    for (const name of ['elements', 'weights', 'secondDifference'])
      this.region(name, padded(system.form.elements.count + 1));
    this.vectors('amplitudes');
    this.decomposition('decomposition');
  }

  get scratch(): Field[] {
    return [...this.regions.values()];
  }

  /** Each of these four reserves scratch, and returns its name. */
  region(name: string, length: number): string {
    this.regions.set(name, real(name, length));
    return name;
  }

  coordinates(name: string): string {
    return this.region(name, padded(this.system.ownCoordinates));
  }

  vectors(name: string): string {
    return this.region(name, 16 * this.eigenproblem.tiles);
  }

  decomposition(name: string): string {
    return this.region(name, 4 * this.eigenproblem.cells);
  }

  /** result = M source, or Mᵀ source, for a padded matrix of `rows` by the coordinates. */
  multiply(matrix: number, rows: number, source: string, result: string, isTransposed = false): Stage[] {
    if (rows === 0) return [];
    const { ownCoordinates } = this.system;
    const [inputs, outputs] = isTransposed ? [rows, ownCoordinates] : [ownCoordinates, rows];
    return [
      stage('linear/multiply', {
        addresses: { source, result },
        counts: { isTransposed: Number(isTransposed), matrix, sourceCells: Math.ceil(inputs / 4) },
        parts: padded(outputs) / 16,
        isStacked: true,
      }),
    ];
  }

  /** From the displacement. */
  elements(): Stage[] {
    const { counts, conditions } = this;
    if (conditions.FORMULAS) return [stage('formula_elements')];
    return [
      ...this.multiply(counts.LINEAR_DATA, counts.ELEMENTS, 'displacement', 'elements'),
      ...this.quadratic(false),
    ];
  }

  /** The energy that all states share, where finding the displacement or the elements has not given it. */
  commonEnergy(): Stage[] {
    if (!hasDenseCurvature(this.system)) return [];
    const { CURVATURE_DATA, COORDINATES } = this.counts;
    return [
      ...this.multiply(CURVATURE_DATA, COORDINATES, 'displacement', 'restoring'),
      stage('common_energy'),
    ];
  }

  /** With the field, if there is one. */
  hamiltonian(moment: Moment): Stage {
    return this.assemble('decomposition', this.counts.HAMILTONIAN_CELLS, 1, moment);
  }

  decompose(): Stage[] {
    return this.eigenproblem.decompose('decomposition', this.counts.ONE_BLOCK_DATA);
  }

  /** Its states are the MCH states. */
  decomposeSpinFree(decomposition: string): Stage[] {
    const { SPIN_FREE_CELLS = this.counts.HAMILTONIAN_CELLS, SPIN_BLOCKS_DATA } = this.counts;
    return [
      this.assemble(decomposition, SPIN_FREE_CELLS, 0, { share: 1, after: 0 }),
      ...this.eigenproblem.decompose(decomposition, SPIN_BLOCKS_DATA),
    ];
  }

  changeSpinBasis(entries: number, source: string, result: string): Stage {
    return stage('spin_basis', { addresses: { source, result }, counts: { entries } });
  }

  /** The weight of each element in Tr(ρ H), for the row's two vectors. */
  weights({ first = 0, second = 0, mixed = 0, shift = 0 }: Density, after: number, adds = false): Stage[] {
    if (this.counts.PLACES === 0) return [];
    return [
      stage('weights', { counts: { adds: Number(adds) }, reals: { first, second, mixed, shift, after } }),
    ];
  }

  /** From the weights. The common part counts `trace` times if it is a formula, and is otherwise left to the kick. */
  slope(trace: number): Stage[] {
    const { counts, conditions } = this;
    if (conditions.FORMULAS) return [stage('formula_slope', { reals: { trace } })];
    return [
      ...this.multiply(counts.LINEAR_DATA, counts.ELEMENTS, 'weights', 'slope', true),
      ...this.quadratic(true),
    ];
  }

  private assemble(decomposition: string, matrix: number, lit: number, moment: Moment): Stage {
    return stage('assemble', {
      addresses: { decomposition },
      counts: { matrix },
      reals: { ...moment, lit },
    });
  }

  private quadratic(isTransposed: boolean): Stage[] {
    const terms = this.counts.QUADRATIC_TERMS;
    return times(Math.ceil(terms / MOST_ITERATIONS), (n) =>
      stage('quadratic', {
        constants: { TRANSPOSED: isTransposed },
        counts: { firstTerm: n * MOST_ITERATIONS, endTerm: Math.min(terms, (n + 1) * MOST_ITERATIONS) },
      }),
    );
  }
}
