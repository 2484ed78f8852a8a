// The host's half of shaders/dynamics/beam.wgsl and quantise.wgsl, and the observables of a beam.
import { InputError } from '../../../errors.js';
import type { Beam } from '../../../initial/beam.js';
import type { Cell } from '../../../initial/cell.js';
import { dot, flushToZero, zeros } from '../../../numerics/numbers.js';
import { nameOf, type FormulaObservable, type Observable } from '../observables.js';
import type { Part } from './part.js';

/** What a formula may name in a job with a beam, and how a shader reads it. */
const CENTRE_SCALARS = {
  outgoingAngle: 'beam::outgoing_angle()',
  outgoingAzimuth: 'beam::outgoing_azimuth()',
  translationalEnergy: 'beam::translational_energy()',
};

const BOND_SCALARS = { bondLength: 'length(quantise::separation())' };

/** These take a search and a quadrature, which a measurement does once. They are 0 for an unbound molecule. */
export const QUANTISED_SCALARS = {
  bound: 'f32(quantise::quantised.bound)',
  vReal: 'quantise::quantised.v',
  JReal: 'quantise::quantised.j',
  vRounded: 'max(floor(quantise::quantised.v + 0.5), 0.0)',
  JRounded: 'max(floor(quantise::quantised.j + 0.5), 0.0)',
  rotationalEnergy: 'quantise::quantised.rotational',
  vibrationalEnergy: 'quantise::quantised.vibrational',
};

export const BEAM_SCALARS = Object.keys({ ...CENTRE_SCALARS, ...BOND_SCALARS, ...QUANTISED_SCALARS });

/** Times in a period that a vibration starts from. Averages over them converge exponentially. */
const PHASES = 2048;

export function beamScalars(beam: Beam | undefined): Record<string, string> {
  return { ...(beam && CENTRE_SCALARS), ...(beam?.rotor && { ...BOND_SCALARS, ...QUANTISED_SCALARS }) };
}

/** `starts` is false if the job only observes the molecule. */
export function beamParts(
  { atoms, centre, velocity, normal, forward, rotor, level }: Beam,
  starts: boolean,
  cell?: Cell,
): Part[] {
  if (cell && cell.vectors.length !== 3) throw new InputError('cell: a beam needs one of three vectors');
  const liesInSurface = (vector: number[], axis: number): boolean =>
    cell?.periodic[axis] === true && Math.abs(dot(vector, normal)) < 1e-4 * Math.hypot(...vector);
  const lateral = [...(cell?.vectors.filter(liesInSurface).flat() ?? []), ...zeros(6)].slice(0, 6);

  const centreOfMass: Part = {
    constants: {
      BEAM: starts,
      BEAM_IN_SPACE: atoms.length > 0,
      DIATOMIC: rotor !== undefined,
      FIRST_ATOM: atoms[0] ?? 0,
      SECOND_ATOM: atoms.at(-1) ?? 0,
    },
    reals: {
      beamCentre: centre.map(flushToZero),
      beamVelocity: velocity.map(flushToZero),
      surfaceNormal: normal,
      beamForward: forward.map(flushToZero),
      lateralVector: lateral,
    },
  };
  if (!rotor) return [centreOfMass];
  const { curve, reducedMass, langer } = rotor;
  const phases = level?.phasePoints(PHASES).flat() ?? [];
  const molecule: Part = {
    constants: { CURVE_POINTS: curve.values.length, PHASES, LANGER: langer },
    reals: {
      reducedMass,
      curveStart: curve.start,
      curveStep: curve.step,
      angularMomentum: level?.angularMomentum ?? 0,
    },
    data: { at: 'CURVE_DATA', values: [...Array.from(curve.values), ...phases] },
  };
  return [centreOfMass, molecule];
}

function named(name: string, formula = name, where?: string): FormulaObservable {
  return { name, formula, where };
}

function quantumNumbers({ maxV, maxJ }: { maxV: number; maxJ: number }): FormulaObservable[] {
  const states = (maxV + 1) * (maxJ + 1);
  const place = `JRounded > ${maxJ} ? -1 : ${maxJ + 1} * vRounded + JRounded`;
  return [
    named('v', 'vRounded', 'bound'),
    named('J', 'JRounded', 'bound'),
    named('unbound', '1 - bound'),
    named('translationalEnergy'),
    named('rotationalEnergy', 'rotationalEnergy', 'bound'),
    named('vibrationalEnergy', 'vibrationalEnergy', 'bound'),
    {
      ...named('stateDistribution', place, 'bound'),
      histogram: { from: -0.5, to: states - 0.5, bins: states },
      shape: [maxV + 1, maxJ + 1],
    },
  ];
}

/** The formulas that an observable of a beam stands for, if it is one. `start` is the job's v and J. */
export function beamFormulas(
  observable: Observable,
  beam: Beam | undefined,
  start = { v: 0, J: 0 },
): FormulaObservable[] | undefined {
  const name = nameOf(observable);
  const options: { maxV?: number; maxJ?: number; bondLength?: number } =
    typeof observable === 'string' || 'by' in observable || 'formula' in observable ? {} : observable;
  if (name === 'outgoingAngle' && beam) return [named('outgoingAngle'), named('outgoingAzimuth')];
  if (name === 'outgoingAngle')
    throw new InputError('observe: outgoingAngle needs initial.atom or initial.diatomic');
  if (name !== 'quantumNumbers' && name !== 'dissociation') return undefined;
  if (!beam?.rotor) throw new InputError(`observe: ${name} needs initial.diatomic, or the model diatomic`);
  if (name === 'dissociation')
    return [named(name, options.bondLength ? `bondLength > ${options.bondLength}` : '1 - bound')];
  return quantumNumbers({ maxV: options.maxV ?? start.v + 5, maxJ: options.maxJ ?? start.J + 20 });
}
