// The electronic step of the textbooks: i dc/dt = W c with W = E − i T + X, where T = d·v and X is any coupling that
// is not kinetic. W is interpolated between the two ends of a nuclear step.
import { matrixOf, type Hermitian } from '../../../../src/numerics/matrix.js';
import {
  aliasedMixing,
  copyAmplitudes,
  evolvePhases,
  realProduct,
  zeroAmplitudes,
  type Amplitudes,
} from '../../amplitudes.js';
import { couplingVector } from '../../couplings.js';
import { combined, derivative, evolved, flux, realGenerator } from '../../evolution.js';
import { Field } from '../../field.js';
import { momentumProduct } from '../../nuclei.js';
import type { Stepper } from '../../trajectory.js';
import type { Trajectory } from '../../types.js';
import type { Integrator } from './local-diabatisation.js';

interface CoupledRow extends Trajectory {
  /** d_ij for i < j, in the order (0, 1), (0, 2), (1, 2), (0, 3) and so on. */
  coupling: Float64Array;
  /** T in the middle of the step before. */
  lastRate: Float64Array;
}

/** A matrix at a share of the way through the step. */
type Path = (share: number) => Float64Array;

function line(from: Float64Array, to: Float64Array): Path {
  return (share) => from.map((value, at) => value + share * (to[at] - value));
}

export class Interpolated implements Integrator {
  private readonly field?: Field;
  private c: Amplitudes;
  private middle: Hermitian;
  private middleField: Hermitian;

  constructor(private readonly stepper: Stepper) {
    if (stepper.conditions.FIELD) this.field = new Field(stepper);
    this.c = zeroAmplitudes(stepper.states);
    this.middle = this.middleField = realGenerator(new Float64Array(stepper.states ** 2));
  }

  start(row: Trajectory): void {
    if (!this.stepper.conditions.VECTOR_COUPLINGS) return;
    for (let j = 1, at = 0; j < this.stepper.states; j++) {
      for (let i = 0; i < j; i++, at += row.position.length)
        (row as CoupledRow).coupling.set(couplingVector(this.stepper, row, i, j), at);
    }
  }

  /** The force does not depend on the amplitudes, so the nuclei finish their step first. */
  step(row: Trajectory): void {
    const { stepper, field } = this;
    const { timestep, conditions } = stepper;
    const old = {
      energy: row.energy.slice(),
      momentum: row.momentum.slice(),
      hamiltonian: this.hamiltonian(row),
      dipole: field?.dipole(row),
    };
    stepper.halfKick(row);
    stepper.drift(row, timestep);
    const valid = stepper.updateStates(row);
    stepper.completeStep(row);

    const [hamiltonian, rate] = [
      line(old.hamiltonian, this.hamiltonian(row)),
      this.rates(row as CoupledRow, old.momentum),
    ];
    const dipole = field && old.dipole && line(old.dipole, field.dipole(row));
    const driving: Path = (share) =>
      dipole?.(share).map((mu) => -mu * (field?.strength(row, row.step - 1 + share) ?? 0)) ??
      old.hamiltonian.map(() => 0);
    const generator = (share: number): Hermitian => {
      const x = driving(share);
      return { real: hamiltonian(share).map((h, at) => h + x[at]), imaginary: rate(share).map((t) => -t) };
    };
    this.c = conditions.RUNGE_KUTTA
      ? this.rungeKutta(row, generator, old.energy)
      : this.exponentials(row, generator);
    copyAmplitudes(this.c, row);
    this.middle = generator(0.5);
    this.middleField = realGenerator(driving(0.5));
    for (const part of [this.middle.real, this.middle.imaginary])
      row.aliasedMixing += timestep * aliasedMixing(part, row.energy, timestep);
    stepper.updateStatus(row, valid);
  }

  /** Tully's rates: those of the new amplitudes, with W at mid-step. */
  exchange(i: number, j: number): number {
    return this.stepper.timestep * flux(this.middle, this.c, i, j);
  }

  fieldExchange(i: number, j: number): number {
    return this.stepper.timestep * flux(this.middleField, this.c, i, j);
  }

  population(i: number): number {
    return realProduct(this.c, i, this.c, i);
  }

  private hamiltonian(row: Trajectory): Float64Array {
    const { states, conditions } = this.stepper;
    return matrixOf(states, (i, j) =>
      i === j ? row.energy[i] : conditions.DIABATIC ? row.interaction[i * states + j] : 0,
    );
  }

  private rates(row: CoupledRow, oldMomentum: Float64Array): Path {
    const { states, conditions, overlap, timestep, inverseMass } = this.stepper;
    if (conditions.OVERLAP_COUPLINGS) {
      // Hammes-Schiffer and Tully's value at mid-step, on a line through that of the step before.
      const middle = matrixOf(
        states,
        (i, j) => (overlap[j * states + i] - overlap[i * states + j]) / (2 * timestep),
      );
      const through = line(row.step === 1 ? middle : row.lastRate.slice(), middle);
      row.lastRate.set(middle);
      return (share) => through(share + 0.5);
    }
    if (!conditions.VECTOR_COUPLINGS) return () => new Float64Array(states ** 2);
    const oldCoupling = row.coupling.slice();
    this.start(row);
    const [coupling, momentum, size] = [
      line(oldCoupling, row.coupling),
      line(oldMomentum, row.momentum),
      oldMomentum.length,
    ];
    return (share) => {
      const [d, p] = [coupling(share), momentum(share)];
      const upper = (i: number, j: number): number => {
        const at = ((j * (j - 1)) / 2 + i) * size;
        return momentumProduct(d.subarray(at, at + size), p, inverseMass);
      };
      return matrixOf(states, (i, j) => (i < j ? upper(i, j) : i > j ? -upper(j, i) : 0));
    };
  }

  private exponentials(start: Amplitudes, generator: (share: number) => Hermitian): Amplitudes {
    const { timestep, counts } = this.stepper;
    let c = start;
    for (let n = 0; n < counts.SUBSTEPS; n++)
      c = evolved(c, generator((n + 0.5) / counts.SUBSTEPS), timestep / counts.SUBSTEPS);
    return c;
  }

  /** Classical Runge-Kutta for exp(i E₀ t) c. */
  private rungeKutta(
    start: Amplitudes,
    generator: (share: number) => Hermitian,
    energy: Float64Array,
  ): Amplitudes {
    const { timestep, counts, states } = this.stepper;
    const phased = (c: Amplitudes, time: number): Amplitudes => {
      const result = zeroAmplitudes(states);
      evolvePhases(c, energy, time, result);
      return result;
    };
    const slope = (time: number, c: Amplitudes): Amplitudes => {
      const w = generator(time / timestep);
      energy.forEach((value, i) => (w.real[i * states + i] -= value));
      return phased(derivative(w, phased(c, time)), -time);
    };
    const h = timestep / counts.SUBSTEPS;
    let c = start;
    for (let n = 0; n < counts.SUBSTEPS; n++) {
      const k1 = slope(n * h, c);
      const k2 = slope((n + 0.5) * h, combined(1, c, h / 2, k1));
      const k3 = slope((n + 0.5) * h, combined(1, c, h / 2, k2));
      const k4 = slope((n + 1) * h, combined(1, c, h, k3));
      c = combined(1, c, h / 6, combined(1, combined(1, k1, 1, k4), 2, combined(1, k2, 1, k3)));
    }
    return phased(c, timestep);
  }
}
