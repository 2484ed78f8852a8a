interface Description {
  /** What its numbers are indexed by. Absent for a single number. */
  over?: 'states' | 'coordinates';
  label: string;
  unit?: string;
  /** An outcome, which has no time series. */
  final?: true;
  /** The host adds the model's energy offset to it. */
  offset?: true;
  /** Only hopping methods have it. */
  hopping?: true;
}

/** What a result can hold. Each has a function in observables.wgsl or hop.wgsl, and one in the reference. */
const RESULT_QUANTITIES = {
  reflected: { over: 'states', label: 'Probability of reflection', final: true },
  transmitted: { over: 'states', label: 'Probability of transmission', final: true },
  adiabaticPopulation: { over: 'states', label: 'Adiabatic population' },
  amplitudePopulation: { over: 'states', label: 'Adiabatic population by amplitudes' },
  position: { over: 'coordinates', label: 'Position', unit: 'bohr' },
  momentum: { over: 'coordinates', label: 'Momentum', unit: 'a.u.' },
  kineticEnergy: { label: 'Kinetic energy', unit: 'hartree' },
  potentialEnergy: { label: 'Potential energy', unit: 'hartree', offset: true },
  totalEnergy: { label: 'Total energy', unit: 'hartree', offset: true },
  hops: { label: 'Hops per trajectory', hopping: true },
  frustratedHops: { label: 'Frustrated hops per trajectory', hopping: true },
} as const satisfies Record<string, Description>;

export type ResultQuantity = keyof typeof RESULT_QUANTITIES;

export const QUANTITIES: Readonly<Record<ResultQuantity, Description>> = RESULT_QUANTITIES;

/** Single numbers that are always measured, for the warnings. */
export const DIAGNOSTICS = [
  'energyDrift',
  'normDrift',
  'aliasedMixing',
  'degenerateShare',
  'approachingShare',
] as const;

export type Diagnostic = (typeof DIAGNOSTICS)[number];

export type Quantity = ResultQuantity | Diagnostic;

/** What a job may list under `observe`. */
export type Observable = 'scattering' | Exclude<ResultQuantity, 'reflected' | 'transmitted'>;

export const OBSERVABLES = [
  'scattering',
  ...Object.entries(QUANTITIES).flatMap(([name, { final }]) => (final ? [] : [name])),
] as Observable[];

export function quantitiesOf(observe: readonly Observable[]): ResultQuantity[] {
  return observe.flatMap((name) => (name === 'scattering' ? ['reflected', 'transmitted'] : [name]));
}
