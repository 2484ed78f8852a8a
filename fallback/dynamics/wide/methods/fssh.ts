// Fewest-switches surface hopping (Tully, J. Chem. Phys. 93, 1061, 1990), between the eigenstates of the whole matrix.
import { sum } from '../../../../src/numerics/numbers.js';
import type { Stream } from '../../../../src/numerics/random.js';
import type { RowKernel } from '../../../ensemble/rows.js';
import { scaleAmplitude, zeroAmplitudes } from '../../amplitudes.js';
import type { Inputs } from '../../inputs.js';
import {
  attemptNumbers,
  firstThreshold,
  isAttemptDue,
  setThreshold,
  type AttemptColumns,
} from '../../methods/parts/attempts.js';
import { dampingFactor } from '../../methods/parts/decoherence.js';
import { drawnFrom } from '../../types.js';
import { measurer } from '../observables.js';
import { drawnSurface, drawStart } from '../start.js';
import { WideStepper } from '../stepper.js';
import { addMultiple } from '../vectors.js';
import { setHopProbabilities } from './parts/hop-probabilities.js';
import { Hopper, type WideHoppingRow } from './parts/hopper.js';
import { Transition } from './parts/transition.js';

type Row = WideHoppingRow & AttemptColumns;

export function createKernel(...inputs: Inputs): RowKernel<Row> {
  const stepper = new WideStepper(inputs);
  const { conditions, surfaces, states, first } = stepper;
  const hopper = new Hopper(stepper);
  const transition = new Transition(stepper);
  const chances = new Float64Array(states);
  const active = zeroAmplitudes(states);

  function isForced({ activeState }: Row): boolean {
    const gap = surfaces.values[surfaces.width] - surfaces.values[0];
    return conditions.FORCES_HOPS === true && activeState !== 0 && gap < stepper.scalars.forcingGap;
  }

  function isDue(row: Row, stream: Stream): boolean {
    if (conditions.NEVER_HOPS || row.undefined) return false;
    setHopProbabilities(stepper, row, chances);
    return isAttemptDue(stepper, row, stream, sum(chances)) || isForced(row);
  }

  /** SHARC's hop also undoes the step's error in the energy, by restoring the last total. */
  function costOf(row: Row, to: number): number {
    const restores = conditions.AS_SHARC && !conditions.FIELD;
    return hopper.gap(row, to) + (restores ? stepper.conservedEnergy(row) - row.totalEnergy : 0);
  }

  /** Scales the other amplitudes, and gives the active surface the population that they lose. */
  function shrinkInactive(row: Row, factor: (state: number) => number): void {
    const before = surfaces.stateAlong(first, row.activeState, active);
    let after = before;
    for (let i = 0; i < states; i++) {
      if (surfaces.surfaceOf(i) === row.activeState) continue;
      const kept = factor(i);
      after += (1 - kept * kept) * (first.real[i] ** 2 + first.imaginary[i] ** 2);
      scaleAmplitude(first, i, kept);
    }
    addMultiple(first, active, Math.sqrt(after) - Math.sqrt(before));
  }

  function attempt(row: Row, stream: Stream): void {
    const { threshold, choice, cause } = attemptNumbers(row, stream);
    const to = isForced(row) ? 0 : drawnFrom(chances, choice);
    const isDriven = !isForced(row) && transition.isDriven(row, to, cause);
    if (isDriven) hopper.absorb(row, to);
    const accepted = isDriven || hopper.attempt(row, to, transition.direction(row, to), costOf(row, to));
    if (conditions.DECOHERES && !conditions.DAMPS && (accepted || conditions.COLLAPSES_AT_ATTEMPTS))
      shrinkInactive(row, () => 0);
    setThreshold(stepper, row, threshold);
  }

  function damp(row: Row): void {
    const kinetic = stepper.kineticEnergy(row);
    if (kinetic > 0) shrinkInactive(row, (i) => dampingFactor(stepper, kinetic, hopper.gap(row, i)));
  }

  return {
    start(row, stream) {
      drawStart(stepper, row, stream);
      row.activeState = drawnSurface(stepper, stream);
      setThreshold(stepper, row, firstThreshold(stream));
      hopper.finishStart(row);
    },
    step(row, stream) {
      hopper.move(row, conditions.AS_SHARC === true);
      if (isDue(row, stream)) attempt(row, stream);
      if (conditions.DAMPS) damp(row);
      hopper.finishStep(row);
    },
    measure: measurer(stepper, { hasActiveState: true }),
  };
}
