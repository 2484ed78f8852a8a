// Populations and density matrices in the file's basis and in the MCH one.
import { zeros } from '../../../src/numerics/numbers.js';
import {
  imaginaryProduct,
  populations,
  realProduct,
  zeroAmplitudes,
  type Amplitudes,
} from '../amplitudes.js';
import { dataBlock } from './inputs.js';
import { MchStates, toFileBasis } from './spin.js';
import type { WideStepper } from './stepper.js';
import type { Estimator, Tally } from './types.js';

/** weight · x x† */
type Term = [weight: number, x: Amplitudes];

const GROUPS = {
  diabatic: 'STATE_OF_DATA',
  multiplicity: 'MULTIPLICITY_OF_DATA',
  mch: 'SPIN_FREE_STATE_OF_DATA',
};

/** Of the row that the stepper last viewed. What several tallies need is found once. */
export class Tallies {
  private mch?: MchStates;
  private hasMch = false;
  private parts?: Amplitudes[];

  constructor(private readonly stepper: WideStepper) {}

  /** Before each row. */
  forget(): void {
    this.hasMch = false;
    this.parts = undefined;
  }

  /** P ψ for each surface, in the file's basis. */
  surfaceParts(): Amplitudes[] {
    if (this.parts) return this.parts;
    const { surfaces, states, first } = this.stepper;
    const part = zeroAmplitudes(states);
    this.parts = [];
    for (let surface = 0; surface < states; surface += surfaces.width) {
      surfaces.project(first, surface, part);
      this.parts.push(this.inFileBasis(part));
    }
    return this.parts;
  }

  count({ basis, estimator, takesLargest }: Tally): number[] {
    if (basis === 'densityMatrix') return this.densityMatrix(estimator);
    // A sum over a multiplicity is the same in both bases, but the largest component is not.
    const byMch = basis === 'mch' || (basis === 'multiplicity' && takesLargest);
    const shares = zeros(this.stepper.states).fill(estimator.shift ?? 0);
    for (const [weight, x] of this.terms(estimator))
      populations(byMch ? this.mchStates().toMch(x) : x).forEach((share, i) => (shares[i] += weight * share));
    const largest = shares.indexOf(Math.max(...shares));
    const groupOf = dataBlock(this.stepper, GROUPS[basis], shares.length);
    const totals = zeros(groupOf[groupOf.length - 1] + 1);
    shares.forEach((share, i) => (totals[groupOf[i]] += takesLargest ? Number(i === largest) : share));
    return totals;
  }

  /** Real and imaginary parts in turn, row after row. */
  private densityMatrix(estimator: Estimator): number[] {
    const { states } = this.stepper;
    const rho = zeros(2 * states ** 2);
    for (let i = 0; i < states; i++) rho[2 * i * (states + 1)] = estimator.shift ?? 0;
    for (const [weight, x] of this.terms(estimator)) {
      for (let i = 0, at = 0; i < states; i++) {
        for (let j = 0; j < states; j++) {
          rho[at++] += weight * realProduct(x, j, x, i);
          rho[at++] += weight * imaginaryProduct(x, j, x, i);
        }
      }
    }
    return rho;
  }

  private terms({ amplitudes, active, dephased }: Estimator): Term[] {
    const terms: Term[] = dephased ? this.surfaceParts().map((part) => [-dephased, part]) : [];
    if (amplitudes) terms.push([amplitudes, this.inFileBasis(this.stepper.first)]);
    if (active) terms.push([active, this.inFileBasis(this.stepper.second)]);
    return terms;
  }

  private inFileBasis(c: Amplitudes): Amplitudes {
    const x = zeroAmplitudes(this.stepper.states);
    this.stepper.surfaces.fromEigenbasis(c, x);
    return toFileBasis(this.stepper, x);
  }

  private mchStates(): MchStates {
    this.mch ??= new MchStates(this.stepper);
    if (!this.hasMch) this.mch.find(this.stepper.model.elements);
    this.hasMch = true;
    return this.mch;
  }
}
