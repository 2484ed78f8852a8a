// What a wide row measures. Adiabatic quantities go by rising energy.
import { sum, times, zeros } from '../../../src/numerics/numbers.js';
import { populations, type Amplitudes } from '../amplitudes.js';
import { diagnostics, formulaObserver, isTransmitted, nuclear } from '../base-observables.js';
import type { Measurement } from '../inputs.js';
import type { WideStepper } from './stepper.js';
import { Tallies } from './tallies.js';
import type { Tally, WideTrajectory } from './types.js';
import { realOverlap } from './vectors.js';

type Observe = (row: WideTrajectory) => number | number[];

/** How a method occupies the adiabatic states. */
export interface Occupation {
  /** By scale · |c|² + (1 − scale) / F. Without it, the active surface has all. */
  scale?: number;
  hasActiveState: boolean;
}

/** Time reversal makes the components of Ms and −Ms equally large, and rounding must not choose between them. */
const TIED = 0.999;

/** |P ψ| with the phase of its largest component, which does not depend on the phase of any eigenvector. */
function signedAmplitude(part: Amplitudes): number[] {
  const sizes = populations(part);
  const least = TIED * Math.max(...sizes);
  const largest = Math.max(
    0,
    sizes.findIndex((size) => size >= least),
  );
  const [real, imaginary] = [part.real[largest], part.imaginary[largest]];
  const factor = Math.sqrt(realOverlap(part, part)) / (Math.hypot(real, imaginary) || 1);
  return [factor * real, factor * imaginary];
}

function electronic(
  stepper: WideStepper,
  tallies: Tallies,
  { scale, hasActiveState }: Occupation,
): Partial<Record<string, Observe>> {
  const { states, surfaces, conditions } = stepper;
  // The basis within a Kramers pair is arbitrary, so its two ranks share alike.
  const shared = (share: (surface: number) => number): number[] =>
    times(states, (i) => share(surfaces.surfaceOf(i)) / surfaces.width);
  const byAmplitudes = (): number[] => shared((surface) => surfaces.population(stepper.first, surface));
  const occupation = (row: WideTrajectory): number[] =>
    scale === undefined
      ? shared((surface) => Number(surface === row.activeState))
      : byAmplitudes().map((share) => scale * share + (1 - scale) / states);
  const outcome = (row: WideTrajectory, counts: boolean): number[] =>
    !counts ? zeros(states) : conditions.SCATTERS_POPULATIONS ? byAmplitudes() : occupation(row);
  return {
    reflected: (row) => outcome(row, !isTransmitted(stepper, row)),
    transmitted: (row) => outcome(row, isTransmitted(stepper, row)),
    adiabaticPopulation: occupation,
    amplitudePopulation: byAmplitudes,
    degenerateShare: (row) =>
      hasActiveState
        ? Number(surfaces.isDegenerate(row.activeState))
        : sum(
            occupation(row).map((share, i) =>
              surfaces.isDegenerate(surfaces.surfaceOf(i)) ? Math.abs(share) : 0,
            ),
          ),
    energies: (row) => times(states, (i) => surfaces.values[i] + row.commonEnergy),
    amplitudes: () =>
      tallies.surfaceParts().flatMap((part) => [...signedAmplitude(part), ...zeros(2 * surfaces.width - 2)]),
  };
}

/** Measures the kernel's quantities in order. */
export function measurer(stepper: WideStepper, occupation: Occupation): (row: WideTrajectory) => number[] {
  const tallies = new Tallies(stepper);
  const observers = {
    ...nuclear(stepper),
    ...diagnostics(stepper),
    ...electronic(stepper, tallies, occupation),
  };
  const chosen = stepper.options.measurements.map((measurement: Measurement & { tally?: Tally }): Observe => {
    const { observer, name, formula, tally } = measurement;
    if (tally) return () => tallies.count(tally);
    if (observer === 'column') return (row) => row[name as keyof WideTrajectory] as number;
    if (formula) {
      const observe = formulaObserver(stepper, formula, measurement);
      return (row) => observe(row, { weight: 1 });
    }
    const observe = observers[observer];
    if (!observe) throw new Error(`the reference cannot measure ${observer}`);
    return observe;
  });
  return (row) => {
    stepper.view(row);
    tallies.forget();
    return ([] as number[]).concat(...chosen.map((observe) => observe(row)));
  };
}
