import { InputError } from '../errors.js';
import { fromParts, partsOf, type Value } from '../expression/complex.js';
import { times } from '../numerics/numbers.js';
import type { Model, Oscillator } from './model.js';

export const BATH_SCHEMES = ['ohmic', 'debye', 'debye-cutoff', 'debye-midpoint'] as const;

export interface SpectralDensity {
  bath: (typeof BATH_SCHEMES)[number];
  modes: number;
  cutoff: number;
  /** α for an Ohmic bath, and λ for a Debye bath. */
  strength: number;
  maxFrequency?: number;
}

/** The frequency of mode j, counted from 1, and the ratio c/ω that all modes share. */
function scheme({
  bath,
  modes,
  cutoff,
  strength,
  maxFrequency,
}: SpectralDensity): [(j: number) => number, number] {
  switch (bath) {
    case 'ohmic':
      return [(j) => -cutoff * Math.log1p(-j / (modes + 1)), Math.sqrt((strength * cutoff) / (modes + 1))];
    case 'debye':
      return [
        (j) => cutoff * Math.tan((Math.PI / 2) * (1 - j / (modes + 1))),
        Math.sqrt((2 * strength) / (modes + 1)),
      ];
    case 'debye-midpoint':
      return [
        (j) => cutoff * Math.tan(((Math.PI / 2) * (j - 0.5)) / modes),
        Math.sqrt((2 * strength) / modes),
      ];
    case 'debye-cutoff': {
      const angle = Math.atan(maxFrequency! / cutoff);
      return [
        (j) => cutoff * Math.tan((j * angle) / modes),
        Math.sqrt((4 * strength * angle) / (Math.PI * modes)),
      ];
    }
  }
}

/** Modes of unit mass for which J(ω) = (π/2) Σ (c²/ω) δ(ω − ω_j). */
export function discretise(density: SpectralDensity): { frequency: number[]; coupling: number[] } {
  if (density.strength < 0)
    throw new InputError(`model: the strength of a bath must be 0 or more, not ${density.strength}`);
  if ((density.bath === 'debye-cutoff') !== (density.maxFrequency !== undefined))
    throw new InputError('model: bath: debye-cutoff needs maxFrequency, and the other baths take none');
  const [frequencyOf, ratio] = scheme(density);
  const frequency = times(density.modes, (j) => frequencyOf(j + 1));
  return { frequency, coupling: frequency.map((omega) => ratio * omega) };
}

function withModes({ centre, frequency, modes }: Oscillator, added: number[]): Oscillator {
  const zeros = added.map(() => 0);
  const alone = (k: number): number[] => [...centre.map(() => 0), ...zeros.with(k, 1)];
  return {
    centre: [...centre, ...zeros],
    frequency: [...frequency, ...added],
    modes: modes && [...modes.map((mode) => [...mode, ...zeros]), ...times(added.length, alone)],
  };
}

/** The same model with its bath as ordinary coordinates x0, x1, …, group by group, after the others. */
export function withExplicitModes(model: Model): Model {
  const { bath, graph, coordinates, mass, potential, complexPotential, scope } = model;
  if (!bath) return model;
  const frequency = bath.frequency.flat();
  const names = frequency.map((_, k) => `x${k}`);
  const taken = coordinates.find((name) => names.includes(name));
  if (taken) throw new InputError(`model.coordinates: ${taken} is also the name of a mode of the bath`);
  const mode = (k: number): number => graph.input('coordinate', mass.length + k);
  const scaled = (factor: number, id: number): number => graph.apply('mul', graph.number(factor), id);
  const collective = bath.coupling.map((group, g) =>
    graph.sum(group.map((c, j) => scaled(c, mode(g * group.length + j)))),
  );
  const wells = graph.sum(
    frequency.map((omega, k) => scaled(omega ** 2 / 2, graph.apply('mul', mode(k), mode(k)))),
  );
  const inputs = [...mass.map((_, k) => graph.input('coordinate', k)), ...collective];
  const oscillator = mass.length > 0 ? model.oscillator : { centre: [], frequency: [] };
  const explicit = (row: number[], isDiagonal: (at: number) => boolean): number[] =>
    graph.substitute(row, inputs).map((id, at) => (isDiagonal(at) ? graph.apply('add', wells, id) : id));
  const substituted = (value: Value): Value => {
    const { real, imaginary } = partsOf(graph, value);
    const parts = graph.substitute([real, imaginary], inputs);
    return fromParts(graph, parts[0], parts[1]);
  };
  return {
    ...model,
    potential: potential.map((row, i) => explicit(row, (j) => i === j)),
    complexPotential: complexPotential && {
      real: explicit(complexPotential.real, (at) => at % (potential.length + 1) === 0),
      imaginary: explicit(complexPotential.imaginary, () => false),
    },
    scope: scope && new Map([...scope].map(([name, value]) => [name, substituted(value)])),
    coordinates: [...coordinates, ...names],
    mass: [...mass, ...frequency.map(() => 1)],
    bath: undefined,
    oscillator: oscillator && withModes(oscillator, frequency),
  };
}
