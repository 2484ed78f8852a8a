// What a job may observe, and what a result then holds.
import { METHODS, methodsThat, type MethodObservable } from './methods/table.js';

/** See docs/spin-orbit.md. */
export interface Population {
  basis: 'multiplicity' | 'mch' | 'diabatic';
  /** Absent for the method's usual one. */
  estimator?: 'transformed' | 'quantum' | 'wigner' | 'classical';
}

export interface QuantityDescription {
  /** What its numbers are indexed by. Absent for a single number. `pairs` is two states, then real and imaginary. `levels` is v, then J. */
  over?: 'states' | 'spinFreeStates' | 'multiplicities' | 'coordinates' | 'pairs' | 'levels';
  label: string;
  unit?: string;
  /** An outcome, which has no time series. */
  final?: true;
  /** The host adds the model's energy offset to it. */
  offset?: true;
  /** It needs the kinetic or potential energy of a bath. */
  needsBathEnergies?: true;
  /** It depends on the coherences between adiabatic states. */
  needsCoherences?: true;
  /** It is the column of this name, and needs no code of its own. */
  isColumn?: true;
  /** Of a population that only wide rows measure. */
  population?: Population;
  /** The methods that can give it, in words, if not all can. */
  needs?: string;
}

const energy = { unit: 'hartree', needsBathEnergies: true } as const;

/** The columns that methods offer. */
const METHOD_QUANTITIES = Object.fromEntries(
  Object.values(METHODS)
    .flatMap(({ observables = {} }) => Object.entries<string>(observables))
    .map(([name, label]) => [
      name,
      {
        label,
        isColumn: true,
        needs: `the method ${methodsThat(({ observables = {} }) => name in observables)}`,
      },
    ]),
) as Record<MethodObservable, QuantityDescription>;

const POPULATION_BASES = {
  multiplicity: { over: 'multiplicities', label: 'Population of each multiplicity' },
  mch: { over: 'spinFreeStates', label: 'MCH population' },
  diabatic: { over: 'states', label: 'Diabatic population' },
} as const;

const ESTIMATOR_LABELS = {
  transformed: 'transformed',
  quantum: 'quantum',
  wigner: 'Wigner-like',
  classical: 'classical',
} as const;

function population(basis: Population['basis'], estimator?: Population['estimator']): QuantityDescription {
  const { over, label } = POPULATION_BASES[basis];
  if (!estimator) return { over, label, population: { basis } };
  return {
    over,
    label: `${label}, ${ESTIMATOR_LABELS[estimator]}`,
    population: { basis, estimator },
    needs: 'the method fssh',
  };
}

/** With fssh, the estimator is the transformed one where the name does not say, but Wigner-like for diabatic states. */
const POPULATIONS = {
  multiplicityPopulation: population('multiplicity'),
  multiplicityPopulationQuantum: population('multiplicity', 'quantum'),
  multiplicityPopulationWigner: population('multiplicity', 'wigner'),
  multiplicityPopulationClassical: population('multiplicity', 'classical'),
  mchPopulation: population('mch'),
  mchPopulationQuantum: population('mch', 'quantum'),
  mchPopulationWigner: population('mch', 'wigner'),
  mchPopulationClassical: population('mch', 'classical'),
  diabaticPopulationTransformed: population('diabatic', 'transformed'),
  diabaticPopulationQuantum: population('diabatic', 'quantum'),
  diabaticPopulationClassical: population('diabatic', 'classical'),
};

export type PopulationName = keyof typeof POPULATIONS;

/** Each that is no column has a function `observe_…` in the shaders, and one in the reference. */
const RESULT_QUANTITIES = {
  reflected: { over: 'states', label: 'Probability of reflection', final: true },
  transmitted: { over: 'states', label: 'Probability of transmission', final: true },
  adiabaticPopulation: { over: 'states', label: 'Adiabatic population' },
  amplitudePopulation: {
    over: 'states',
    label: 'Adiabatic population by amplitudes',
    needs: 'a method whose amplitudes are populations, such as fssh or ehrenfest',
  },
  diabaticPopulation: { over: 'states', label: 'Diabatic population', needsCoherences: true },
  ...POPULATIONS,
  adiabaticDensityMatrix: { over: 'pairs', label: 'Adiabatic density matrix', needsCoherences: true },
  diabaticDensityMatrix: { over: 'pairs', label: 'Diabatic density matrix', needsCoherences: true },
  position: { over: 'coordinates', label: 'Position', unit: 'bohr' },
  momentum: { over: 'coordinates', label: 'Momentum', unit: 'a.u.' },
  velocity: { over: 'coordinates', label: 'Velocity', unit: 'a.u.' },
  kineticEnergy: { ...energy, label: 'Kinetic energy' },
  potentialEnergy: { ...energy, label: 'Potential energy', offset: true },
  totalEnergy: { ...energy, label: 'Total energy', offset: true },
  extendedEnergy: {
    ...energy,
    label: 'Conserved energy',
    offset: true,
    needs: 'rpmd or a Nosé-Hoover thermostat',
  },
  temperature: { ...energy, label: 'Temperature, as kT' },
  hops: { label: 'Hops per trajectory', isColumn: true, needs: 'a hopping method' },
  frustratedHops: { label: 'Frustrated hops per trajectory', isColumn: true, needs: 'a hopping method' },
  ...METHOD_QUANTITIES,
  weight: { label: 'Total weight' },
} as const satisfies Record<string, QuantityDescription>;

export type ResultQuantity = keyof typeof RESULT_QUANTITIES;

export const QUANTITIES: Readonly<Record<ResultQuantity, QuantityDescription>> = RESULT_QUANTITIES;

function isBuiltIn(name: string): name is ResultQuantity {
  return Object.hasOwn(QUANTITIES, name);
}

/** What the observables of a beam give. */
const BEAM_QUANTITIES: Record<string, QuantityDescription> = {
  v: { label: 'Vibrational number' },
  J: { label: 'Rotational number' },
  unbound: { label: 'Share unbound' },
  dissociation: { label: 'Share dissociated' },
  stateDistribution: { over: 'levels', label: 'Share in each state' },
  translationalEnergy: { label: 'Translational energy', unit: 'hartree' },
  rotationalEnergy: { label: 'Rotational energy', unit: 'hartree' },
  vibrationalEnergy: { label: 'Vibrational energy', unit: 'hartree' },
  outgoingAngle: { label: 'Angle from the normal', unit: 'rad' },
  outgoingAzimuth: { label: 'Azimuth from the incoming one', unit: 'rad' },
};

/** Of any entry of a result's observables. */
export function describeQuantity(name: string): QuantityDescription {
  if (isBuiltIn(name)) return QUANTITIES[name];
  return Object.hasOwn(BEAM_QUANTITIES, name) ? BEAM_QUANTITIES[name] : { label: name, unit: 'a.u.' };
}

export const DIAGNOSTICS = [
  'energyDrift',
  'normDrift',
  'aliasedMixing',
  'degenerateShare',
  'degenerateStart',
  'approachingShare',
  'stoppedAtStart',
  'neverEntered',
  'abruptMinimum',
  'rivalHop',
] as const;

/** Single numbers that the warnings come from. */
export type Diagnostic = (typeof DIAGNOSTICS)[number];

/** For what a kernel measures and a result does not list. No formula can have such a name. */
export function internalName(observer: string): string {
  return `(${observer})`;
}

/** As checkpoints and shards have them. One that a stored run lacks counts as 0, so none may be renamed. */
export const DIAGNOSTIC_NAMES = DIAGNOSTICS.map(internalName);

/** The energies that have a spread, in the order of `energySquares`. */
export const SPREAD_ENERGIES = ['kineticEnergy', 'potentialEnergy', 'totalEnergy'];

const BEAM_OBSERVABLES = ['quantumNumbers', 'dissociation', 'outgoingAngle'] as const;

export type ObservableName =
  'scattering' | (typeof BEAM_OBSERVABLES)[number] | Exclude<ResultQuantity, 'reflected' | 'transmitted'>;

export const OBSERVABLES = [
  'scattering',
  ...Object.entries(QUANTITIES).flatMap(([name, { final }]) => (final ? [] : [name])),
  ...BEAM_OBSERVABLES,
] as ObservableName[];

export interface Scattering {
  name: 'scattering';
  /** Its name or its number. By default the first or, for a beam, that along the normal. */
  coordinate?: string | number;
  /** A trajectory counts as the method's populations have it, or by its amplitudes. */
  by: 'state' | 'populations';
}

export interface Bins {
  from: number;
  to: number;
  bins: number;
}

export interface FormulaObservable {
  name: string;
  formula: string;
  /** A condition. The mean is over the trajectories that meet it. */
  where?: string;
  histogram?: Bins;
  /** Of a histogram whose bins stand for the cells of a table. */
  shape?: number[];
}

export type BeamObservable =
  { name: 'quantumNumbers'; maxV?: number; maxJ?: number } | { name: 'dissociation'; bondLength?: number };

export type Observable = ObservableName | Scattering | BeamObservable | FormulaObservable;

export function isFormula(observable: Observable): observable is FormulaObservable {
  return typeof observable !== 'string' && 'formula' in observable;
}

export function nameOf(observable: Observable): string {
  return typeof observable === 'string' ? observable : observable.name;
}

/** The built-in quantities that an observable stands for. */
export function quantitiesOf(observable: Observable): ResultQuantity[] {
  // A user's formula may have the name that a later method gives to a column.
  if (isFormula(observable)) return [];
  const name = nameOf(observable);
  return name === 'scattering' ? ['reflected', 'transmitted'] : isBuiltIn(name) ? [name] : [];
}

export function scatteringOf(observe: readonly Observable[]): Scattering | undefined {
  const found = observe.find((observable) => nameOf(observable) === 'scattering');
  return found === 'scattering' ? { name: found, by: 'state' } : (found as Scattering | undefined);
}

/** The quantity behind an observable, if only some methods can give it. */
export function methodSpecificQuantity(observable: Observable): ResultQuantity | undefined {
  if (typeof observable !== 'string' && 'by' in observable && observable.by === 'populations')
    return 'amplitudePopulation';
  return quantitiesOf(observable).find((name) => QUANTITIES[name].needs);
}
