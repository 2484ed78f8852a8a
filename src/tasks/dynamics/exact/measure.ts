import { dot, sum, times } from '../../../numerics/numbers.js';
import { unabsorbedShare } from './absorber.js';
import { adiabaticPair, densityMatrix } from './coherences.js';
import { broadcast, fourier, gridSize, marginal, momenta, positions, type Grid } from './grid.js';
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

/** Fills the density of each adiabatic state, and returns the potential energy. */
function projectOnStates(
  waves: readonly Float64Array[],
  { energies, vectors }: Surfaces,
  densities: Float64Array[],
): number {
  const [points, states] = [densities[0].length, densities.length];
  let potentialEnergy = 0;
  for (let n = 0, at = 0; n < points; n++) {
    for (let i = 0; i < states; i++) {
      let re = 0;
      let im = 0;
      for (let a = 0; a < states; a++, at++) {
        re += vectors[at] * waves[a][2 * n];
        im += vectors[at] * waves[a][2 * n + 1];
      }
      densities[i][n] = re * re + im * im;
      potentialEnergy += densities[i][n] * energies[n * states + i];
    }
  }
  return potentialEnergy;
}

type ScatteringWeights = Record<'reflected' | 'transmitted', Float64Array>;

/** The share of each point that counts as reflected and as transmitted: of all points, and of those in an absorber. */
function scatteringWeights(
  { request: { dividingSurface }, absorbers }: ExactPlan,
  grid: Grid,
): Record<'all' | 'escaped', ScatteringWeights> {
  // A point stands for a cell, and the dividing plane may cut through that.
  const { coordinate, position, incidence } = dividingSurface;
  const axis = grid[coordinate];
  const shareBeyond = (x: number): number =>
    Math.min(1, Math.max(0, 0.5 + (incidence * (x - position)) / axis.spacing));
  const transmitted = broadcast(grid, coordinate, positions(axis).map(shareBeyond));
  const reflected = transmitted.map((share) => 1 - share);
  const outside = absorbers
    .map(({ lower, upper }, k) => {
      const flags = positions(grid[k]).map((x) => Number(x < lower || x > upper));
      return broadcast(grid, k, flags);
    })
    .reduce((a, b) => a.map((flag, n) => flag || b[n]));
  const escaped = (shares: Float64Array): Float64Array => outside.map((flag, n) => flag * shares[n]);
  return {
    all: { reflected, transmitted },
    escaped: { reflected: escaped(reflected), transmitted: escaped(transmitted) },
  };
}

/** For each axis, the mean of its `values` over its distribution. */
function axisMeans(distributions: Float64Array[], values: Float64Array[]): number[] {
  return distributions.map((density, k) => dot(density, values[k]));
}

/** Measures waves, one for each diabatic state, on one grid. */
export class WaveMeasurer {
  /** For each axis: its positions, its momenta, and the kinetic energy and unabsorbed share of each momentum. */
  private readonly axes: Record<'x' | 'p' | 'kinetic' | 'unabsorbed', Float64Array[]>;
  private readonly weights: ReturnType<typeof scatteringWeights>;
  private readonly spectrum: Float64Array;
  /** In space, in momentum, and then of each adiabatic state. */
  private readonly densities: Float64Array[];

  constructor(
    private readonly plan: ExactPlan,
    private readonly grid: Grid,
    private readonly surfaces: Surfaces,
  ) {
    const { mass, potential } = plan.model;
    const p = grid.map(momenta);
    this.axes = {
      x: grid.map(positions),
      p,
      kinetic: p.map((values, k) => values.map((value) => value ** 2 / (2 * mass[k]))),
      unabsorbed: p.map((values, k) =>
        values.map((value) => unabsorbedShare(plan.absorbers[k], grid[k], mass[k], value)),
      ),
    };
    this.weights = scatteringWeights(plan, grid);
    this.spectrum = new Float64Array(2 * gridSize(grid));
    this.densities = times(2 + potential.length, () => new Float64Array(gridSize(grid)));
  }

  measure(waves: readonly Float64Array[]): Measurement {
    const { plan, grid, axes } = this;
    const [inSpace, inMomentum, ...adiabatic] = this.densities;
    const diabaticPopulation = this.fillDensities(waves, inSpace, inMomentum);
    const potentialEnergy = projectOnStates(waves, this.surfaces, adiabatic);
    const [position, momentum] = [inSpace, inMomentum].map((density) =>
      grid.map((_, k) => marginal(grid, k, density)),
    );
    const scattered = ({ reflected, transmitted }: ScatteringWeights): Measurement['escaped'] => ({
      reflected: adiabatic.map((density) => dot(density, reflected)),
      transmitted: adiabatic.map((density) => dot(density, transmitted)),
    });
    const meanMomentum = axisMeans(momentum, axes.p);
    const kineticEnergy = sum(axisMeans(momentum, axes.kinetic));
    return {
      sums: {
        norm: [sum(diabaticPopulation)],
        ...scattered(this.weights.all),
        adiabaticPopulation: adiabatic.map(sum),
        diabaticPopulation,
        ...this.densityMatrices(waves),
        position: axisMeans(position, axes.x),
        momentum: meanMomentum,
        velocity: meanMomentum.map((mean, k) => mean / plan.model.mass[k]),
        kineticEnergy: [kineticEnergy],
        potentialEnergy: [potentialEnergy],
        totalEnergy: [kineticEnergy + potentialEnergy],
      },
      position,
      momentum,
      escaped: scattered(this.weights.escaped),
      absorberError: axisMeans(momentum, axes.unabsorbed),
    };
  }

  /** Sums them over the diabatic states, and returns the population of each. */
  private fillDensities(
    waves: readonly Float64Array[],
    inSpace: Float64Array,
    inMomentum: Float64Array,
  ): number[] {
    inSpace.fill(0);
    inMomentum.fill(0);
    return waves.map((wave) => {
      fourier(this.grid, 'transform', wave, this.spectrum);
      addDensity(inMomentum, this.spectrum, 1 / inMomentum.length);
      return addDensity(inSpace, wave, 1);
    });
  }

  /** Each is empty unless it is observed. */
  private densityMatrices(
    waves: readonly Float64Array[],
  ): Pick<ExpectationValues, 'adiabaticDensityMatrix' | 'diabaticDensityMatrix'> {
    const { observe } = this.plan.request;
    return {
      adiabaticDensityMatrix: observe.includes('adiabaticDensityMatrix')
        ? densityMatrix(adiabaticPair(waves, this.surfaces.vectors))
        : [],
      diabaticDensityMatrix: observe.includes('diabaticDensityMatrix') ? densityMatrix(waves) : [],
    };
  }
}
