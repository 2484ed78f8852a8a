import { dot, sum } from '../../../numerics/numbers.js';
import { unabsorbedShare } from './absorber.js';
import { adiabaticPair, densityMatrix } from './coherences.js';
import { fourier, marginal, momenta, gridSize, positions, broadcast, type Grid } from './grid.js';
import type { ExactPlan } from './plan.js';
import type { ExactObservable } from './request.js';
import type { Surfaces } from './surfaces.js';

/** Expectation values that are not divided by the norm, so that those of the parts of a wave add up. */
export type ExpectationValues = Record<ExactObservable | 'norm', number[]>;

export interface Measurement {
  sums: ExpectationValues;
  /** The distributions along each axis. */
  position: Float64Array[];
  momentum: Float64Array[];
  /** The part of `reflected` and `transmitted` that has entered an absorber. */
  escaped: Pick<ExpectationValues, 'reflected' | 'transmitted'>;
  /** For each axis, the norm that its absorbers would fail to take. */
  absorberError: number[];
}

/** a + factor · b. */
export function addScaled<Name extends string>(
  a: Record<Name, number[]>,
  b: Record<Name, number[]>,
  factor = 1,
): Record<Name, number[]> {
  const names = Object.keys(a) as Name[];
  return Object.fromEntries(
    names.map((name) => [name, a[name].map((value, k) => value + factor * b[name][k])]),
  ) as Record<Name, number[]>;
}

/** Adds factor · |wave|² to `density`, and returns its sum. */
function addDensity(density: Float64Array, wave: Float64Array, factor: number): number {
  let added = 0;
  for (let n = 0; n < density.length; n++) {
    const part = factor * (wave[2 * n] ** 2 + wave[2 * n + 1] ** 2);
    density[n] += part;
    added += part;
  }
  return added;
}

export function createMeasurer(
  plan: ExactPlan,
  grid: Grid,
  { energies, vectors }: Surfaces,
): (waves: readonly Float64Array[]) => Measurement {
  const {
    model: { mass, potential },
    request: { dividing, observe },
    absorbers,
  } = plan;
  const [points, states] = [gridSize(grid), potential.length];
  const [x, p] = [grid.map(positions), grid.map(momenta)];
  const kinetic = p.map((values, k) => values.map((value) => value ** 2 / (2 * mass[k])));
  const faults = p.map((values, k) =>
    values.map((value) => unabsorbedShare(absorbers[k], grid[k], mass[k], value)),
  );
  // A point stands for a cell, and the dividing plane may cut through that.
  const { spacing } = grid[dividing.coordinate];
  const beyond = broadcast(
    grid,
    dividing.coordinate,
    x[dividing.coordinate].map((value) =>
      Math.min(1, Math.max(0, 0.5 + (dividing.incidence * (value - dividing.position)) / spacing)),
    ),
  );
  const outside = x
    .map((values, k) =>
      broadcast(
        grid,
        k,
        values.map((value) => Number(value < absorbers[k].lower || value > absorbers[k].upper)),
      ),
    )
    .reduce((a, b) => a.map((flag, n) => flag || b[n]));
  const [shortfall, escapedBeyond] = [
    beyond.map((share) => 1 - share),
    outside.map((flag, n) => flag * beyond[n]),
  ];
  const escapedShort = outside.map((flag, n) => flag * shortfall[n]);
  const spectrum = new Float64Array(2 * points);
  const [inSpace, inMomentum, ...adiabatic] = Array.from(
    { length: 2 + states },
    () => new Float64Array(points),
  );

  return (waves) => {
    inSpace.fill(0);
    inMomentum.fill(0);
    const diabaticPopulation = waves.map((wave) => {
      fourier(grid, 'transform', wave, spectrum);
      addDensity(inMomentum, spectrum, 1 / points);
      return addDensity(inSpace, wave, 1);
    });
    let potentialEnergy = 0;
    for (let n = 0, at = 0; n < points; n++) {
      for (let i = 0; i < states; i++) {
        let re = 0;
        let im = 0;
        for (let a = 0; a < states; a++, at++) {
          re += vectors[at] * waves[a][2 * n];
          im += vectors[at] * waves[a][2 * n + 1];
        }
        adiabatic[i][n] = re * re + im * im;
        potentialEnergy += adiabatic[i][n] * energies[n * states + i];
      }
    }
    const [position, momentum] = [inSpace, inMomentum].map((density) =>
      grid.map((_, k) => marginal(grid, k, density)),
    );
    const means = (distributions: Float64Array[], values: Float64Array[]): number[] =>
      distributions.map((density, k) => dot(density, values[k]));
    const byState = (weights: Float64Array): number[] => adiabatic.map((density) => dot(density, weights));
    const kineticEnergy = sum(means(momentum, kinetic));
    return {
      sums: {
        norm: [sum(diabaticPopulation)],
        reflected: byState(shortfall),
        transmitted: byState(beyond),
        adiabaticPopulation: adiabatic.map(sum),
        diabaticPopulation,
        adiabaticDensityMatrix: observe.includes('adiabaticDensityMatrix')
          ? densityMatrix(adiabaticPair(waves, vectors))
          : [],
        diabaticDensityMatrix: observe.includes('diabaticDensityMatrix') ? densityMatrix(waves) : [],
        position: means(position, x),
        momentum: means(momentum, p),
        velocity: means(momentum, p).map((mean, k) => mean / mass[k]),
        kineticEnergy: [kineticEnergy],
        potentialEnergy: [potentialEnergy],
        totalEnergy: [kineticEnergy + potentialEnergy],
      },
      position,
      momentum,
      escaped: { reflected: byState(escapedShort), transmitted: byState(escapedBeyond) },
      absorberError: means(momentum, faults),
    };
  };
}
