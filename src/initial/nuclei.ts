// The distribution that a job's nuclei start from.
import { InputError, located } from '../errors.js';
import type { Model, Oscillator } from '../models/model.js';
import { zeros } from '../numerics/numbers.js';
import { beamCoordinates, type BeamStart } from './beam.js';
import { referencePosition } from '../models/molecule.js';
import { readConfigurations, type ConfigurationKeys, type Configurations } from './configurations.js';
import { softModeWarnings } from './soft-modes.js';
import {
  boltzmannSpreads,
  thermalEnergy,
  wignerSpreads,
  withSoftModes,
  type ModeSpreads,
  type SoftModeKeys,
  type Temperature,
} from './thermal.js';

/** Configurations from a Markov chain, with all the beads of each. */
export interface ChainConfigurations {
  positions: number[][];
  thermalEnergy: number;
  /** Set in a stand-in, to the count that is to come. */
  pending?: number;
  warnings: string[];
}

export interface NuclearStart extends BeamStart {
  position?: number | number[];
  momentum: number | number[];
  /** The standard deviation of position of a Gaussian packet. */
  width?: number | number[];
  wigner?: { temperature: Temperature; frequency?: number | number[] } & SoftModeKeys;
  boltzmann?: { temperature: Temperature } & SoftModeKeys;
  configurations?: ConfigurationKeys;
  chain?: { file: string; group?: string; discard?: number; temperature?: Temperature };
  /** The keys of task: sample. */
  sample?: Record<string, unknown>;
  /** What `chain` or `sample` gave. It is no key of a job. */
  drawn?: ChainConfigurations;
}

export interface NormalMode extends ModeSpreads {
  /** Orthonormal and mass-weighted. */
  vector: number[];
}

/** Over a model's own coordinates. All that is given is added up. */
export interface Distribution {
  /** With a list, the mean of its positions, which it replaces. */
  position: number[];
  momentum: number[];
  /** Independent for each coordinate. */
  spread?: { position: number[]; momentum: number[] };
  modes?: NormalMode[];
  listed?: Configurations;
  pending?: number;
  /** `position` is no point that a row starts at, since a beam or a chain is still to place it. */
  isUnplaced?: boolean;
  warnings?: string[];
  /** Of a mode of the bath. Absent if those start at rest. */
  bath?: (frequency: number) => ModeSpreads;
}

export const NO_MODES =
  'the molecule has no normal modes. Give it a Molden or MLatom file that has them, as task: frequencies writes';

function perCoordinate(key: string, value: number | number[], coordinates: number): number[] {
  // Only 0 stands for all: "momentum: 20" in two dimensions may well mean the first alone.
  const values = value === 0 ? zeros(coordinates) : [value].flat();
  if (values.length === coordinates) return values;
  throw new InputError(
    `initial.${key} needs one value for each coordinate: ${coordinates}, not ${values.length}`,
  );
}

/** A width or a frequency is the same for all coordinates if there is one. */
function oneOrEach(key: string, value: number | number[], coordinates: number): number[] {
  return Array.isArray(value)
    ? perCoordinate(key, value, coordinates)
    : new Array<number>(coordinates).fill(value);
}

function harmonicSpreads(
  { frequency, modes }: Omit<Oscillator, 'centre'>,
  mass: number[],
  spreads: (frequency: number) => ModeSpreads,
): Pick<Distribution, 'spread' | 'modes'> {
  const each = frequency.map(spreads);
  if (modes) return { modes: modes.map((vector, k) => ({ vector, ...each[k] })) };
  return {
    spread: {
      position: each.map(({ position }, k) => position / Math.sqrt(mass[k])),
      momentum: each.map(({ momentum }, k) => momentum * Math.sqrt(mass[k])),
    },
  };
}

function meanOf(rows: number[][]): number[] {
  return rows[0].map((_, k) => rows.reduce((sum, row) => sum + row[k], 0) / rows.length);
}

function spreadsOf(
  initial: NuclearStart,
  model: Model,
): Pick<Distribution, 'spread' | 'modes' | 'bath' | 'warnings'> {
  const { width, wigner, boltzmann } = initial;
  const { mass } = model;
  const oscillator = mass.length > 0 ? model.oscillator : { frequency: [] };
  const warningsOf = (key: string, spreads: (frequency: number) => ModeSpreads): string[] =>
    softModeWarnings(model, oscillator?.frequency.map(spreads) ?? [], `initial.${key}.freezeBelow`);
  if (width !== undefined) {
    const position = oneOrEach('width', width, mass.length);
    return { spread: { position, momentum: position.map((sigma) => 1 / (2 * sigma)) } };
  }
  if (wigner) {
    const bath = withSoftModes(wigner, (frequency) =>
      wignerSpreads(frequency, thermalEnergy(wigner.temperature)),
    );
    const well = wigner.frequency
      ? { frequency: oneOrEach('wigner.frequency', wigner.frequency, mass.length) }
      : oscillator;
    if (!well)
      throw new InputError(
        `initial.wigner: ${model.molecule ? NO_MODES : 'the model has no harmonic well of its own, so give a frequency'}`,
      );
    return {
      ...harmonicSpreads(well, mass, bath),
      bath,
      warnings: wigner.frequency ? [] : warningsOf('wigner', bath),
    };
  }
  if (!boltzmann) return {};
  const kT = thermalEnergy(boltzmann.temperature);
  const bath = withSoftModes(boltzmann, (frequency) => boltzmannSpreads(frequency, kT));
  if (oscillator && initial.position === undefined && !initial.configurations)
    return { ...harmonicSpreads(oscillator, mass, bath), bath, warnings: warningsOf('boltzmann', bath) };
  if (!model.bath && (boltzmann.freezeBelow ?? boltzmann.dropBelow))
    throw new InputError(
      'initial.boltzmann: only momenta are drawn here, and no modes, so leave out freezeBelow and dropBelow',
    );
  return { spread: { position: mass.map(() => 0), momentum: mass.map((m) => Math.sqrt(m * kT)) }, bath };
}

/** Momenta are thermal, about `momentum`. */
function fromChain(
  { positions, thermalEnergy: kT, pending, warnings }: ChainConfigurations,
  initial: NuclearStart,
  { mass }: Model,
): Distribution {
  return {
    position: meanOf(positions).slice(0, mass.length),
    momentum: perCoordinate('momentum', initial.momentum, mass.length),
    spread: { position: mass.map(() => 0), momentum: mass.map((m) => Math.sqrt(m * kT)) },
    listed: { positions },
    pending,
    warnings,
    isUnplaced: pending !== undefined,
  };
}

function motionWarnings({ unreadMotion, lostMotion }: Configurations): string[] {
  if (unreadMotion === undefined)
    return lostMotion
      ? [
          'initial.configurations is a recorded trajectory as XYZ, which has no velocities. To start with them, name its .h5 or .json file.',
        ]
      : [];
  if (unreadMotion === '')
    return [
      'initial.configurations has columns after the positions. They are not read. If they are velocities, give velocityUnit.',
    ];
  throw new InputError(
    `initial.configurations: the column ${unreadMotion} is not read, since XYZ does not fix its unit. Give velocityUnit, ` +
      'such as angstrom/fs, or draw new momenta with boltzmann.',
  );
}

export function distributionOf(initial: NuclearStart, model: Model): Distribution {
  const { configurations, wigner, boltzmann, drawn } = initial;
  if (drawn) return fromChain(drawn, initial, model);
  const count = model.mass.length;
  const byBeam = beamCoordinates(initial, model);
  const ignoredKey = Object.entries({
    boltzmann,
    wigner,
    width: initial.width,
    momentum: [initial.momentum].flat().some(Boolean),
  }).find(([, given]) => given);
  if (ignoredKey && byBeam > 0 && byBeam === count)
    throw new InputError(`initial: the beam sets every coordinate, so leave out ${ignoredKey[0]}`);
  const listed =
    configurations &&
    located('initial.configurations', () => readConfigurations(configurations, model, Boolean(boltzmann)));
  if (listed?.momenta && boltzmann)
    throw new InputError('initial: the configurations have momenta, so leave out boltzmann');
  const centre = count <= byBeam ? 0 : wigner || boltzmann ? model.oscillator?.centre : undefined;
  const position = listed
    ? meanOf(listed.positions)
    : (initial.position ?? centre ?? (model.molecule && referencePosition(model.molecule)));
  if (position === undefined) throw new InputError('initial.position: missing: give a number (length)');
  const { warnings = [], ...spreads } = spreadsOf(initial, model);
  return {
    position: perCoordinate('position', position, count),
    momentum: perCoordinate('momentum', initial.momentum, count),
    ...spreads,
    listed,
    isUnplaced: byBeam > 0,
    warnings: [
      ...warnings,
      ...(listed?.warnings ?? []),
      ...(listed && !boltzmann ? motionWarnings(listed) : []),
    ],
  };
}

export function meanMomentum({ momentum, listed }: Distribution): number[] {
  const added = listed?.momenta && meanOf(listed.momenta);
  return momentum.map((p, k) => p + (added?.[k] ?? 0));
}

export function isFixed({ spread, modes, listed, bath }: Distribution): boolean {
  return !(spread || modes || bath) && (listed?.positions.length ?? 1) === 1;
}
