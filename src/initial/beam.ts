// An atom or a diatomic molecule on its way to a surface.
import { InputError, located } from '../errors.js';
import { adiabatsOf } from '../models/adiabats.js';
import { reducedMass } from '../models/diatomic.js';
import type { Model } from '../models/model.js';
import { areAtomsInSpace } from '../models/molecule.js';
import { cross, dot, normalised, range } from '../numerics/numbers.js';
import { bindingCurve } from './binding-curve.js';
import { levelOf, type Level, type Rotor } from './ebk.js';

export interface Approach {
  /** Of translation. */
  energy: number;
  /** From the normal. */
  angle: number;
  /** Within the surface, from its first axis. */
  azimuth: number;
  /** Above the top of the slab. */
  height: number;
  normal: number[];
}

export interface BeamStart {
  atom?: Approach & { index: number };
  diatomic?: Approach & { v: number; J: number; langer: boolean; atoms: number[] };
}

export interface Beam {
  /** One atom, or the two of a molecule. Empty if the model's one coordinate is the length of a bond. */
  atoms: number[];
  centre: number[];
  velocity: number[];
  normal: number[];
  /** The direction of the incoming motion within the surface, which outgoing azimuths count from. */
  forward: number[];
  rotor?: Rotor;
  /** Absent if the job only observes a molecule. */
  level?: Level;
}

/** The surface's first axis is what it has of x or, if that is too near its normal, of y. */
function surfaceAxes(normal: number[]): [number[], number[]] {
  const chosen = Math.abs(normal[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0];
  const first = normalised(chosen.map((part, k) => part - dot(chosen, normal) * normal[k]));
  return [first, cross(normal, first)];
}

function checkAtoms(atoms: readonly number[], { mass }: Model): void {
  if (!areAtomsInSpace(mass))
    throw new InputError(
      'it needs a model of atoms in space: x, y and z of each in turn, with one mass for the three',
    );
  const missing = atoms.find((atom) => 3 * atom >= mass.length);
  if (missing !== undefined)
    throw new InputError(`there is no atom ${missing}: the model's are 0 to ${mass.length / 3 - 1}`);
}

/** The lowest adiabatic energy, at the geometry that `geometry` gives for a length. */
function rotorOf(model: Model, mass: number, langer: boolean, geometry: (r: number) => number[]): Rotor {
  const adiabats = adiabatsOf(model);
  return { curve: bindingCurve((r) => adiabats(geometry(r)).energies[0]), reducedMass: mass, langer };
}

/** For a model whose one coordinate is the length. */
export function bondRotor(bond: Model, langer: boolean): Rotor {
  return rotorOf(bond, bond.mass[0], langer, (r) => [r]);
}

const AT_REST = { centre: [0, 0, 0], velocity: [0, 0, 0], normal: [0, 0, 1], forward: [1, 0, 0] };

function incomingBeam(
  { energy, angle, azimuth, height, ...given }: Approach,
  atoms: number[],
  model: Model,
  position: number[],
): Beam {
  checkAtoms(atoms, model);
  const normal = normalised(given.normal);
  const slab = range(position.length / 3).filter((atom) => !atoms.includes(atom));
  const top = slab.length > 0 ? Math.max(...slab.map((atom) => dot(normal, position.slice(3 * atom)))) : 0;
  const [first, second] = surfaceAxes(normal);
  const forward = first.map((part, k) => Math.cos(azimuth) * part + Math.sin(azimuth) * second[k]);
  const speed = Math.sqrt((2 * energy) / atoms.reduce((sum, atom) => sum + model.mass[3 * atom], 0));
  const velocity = forward.map((part, k) => speed * (Math.sin(angle) * part - Math.cos(angle) * normal[k]));
  return { atoms, centre: normal.map((part) => (top + height) * part), velocity, normal, forward };
}

function diatomicBeam(start: NonNullable<BeamStart['diatomic']>, model: Model, position: number[]): Beam {
  const { atoms, langer, v, J } = start;
  if (model.mass.length === 1) {
    if (J !== 0 || langer || start.energy !== 0)
      throw new InputError('a model of one coordinate has no rotation and no translation');
    const rotor = bondRotor(model, false);
    return { ...AT_REST, atoms: [], rotor, level: levelOf(rotor, v, J) };
  }
  const beam = incomingBeam(start, atoms, model, position);
  const masses = atoms.map((atom) => model.mass[3 * atom]);
  const [along] = surfaceAxes(beam.normal);
  // The bond lies parallel to the surface, about the starting point.
  const geometry = (r: number): number[] =>
    position.map((x, k) => {
      const which = atoms.indexOf(Math.floor(k / 3));
      return which < 0
        ? x
        : beam.centre[k % 3] + ((which === 0 ? r : -r) * along[k % 3] * reducedMass(masses)) / masses[which];
    });
  const rotor = model.bond
    ? bondRotor(model.bond, langer)
    : rotorOf(model, reducedMass(masses), langer, geometry);
  return { ...beam, rotor, level: levelOf(rotor, v, J) };
}

/** `position` has the slab. */
export function beamOf({ atom, diatomic }: BeamStart, model: Model, position: number[]): Beam | undefined {
  if (atom) return located('initial.atom', () => incomingBeam(atom, [atom.index], model, position));
  return diatomic && located('initial.diatomic', () => diatomicBeam(diatomic, model, position));
}

/** The molecule of a `diatomic` model that was started in some other way. */
export function observedMolecule({ bond }: Model): Beam | undefined {
  return bond && { ...AT_REST, atoms: [0, 1], rotor: bondRotor(bond, false) };
}

/** The mean position and momentum of a start, with the beam's atoms at its centre. */
export function withBeam(
  { atoms, centre, velocity }: Beam,
  position: number[],
  momentum: number[],
  mass: number[],
): [number[], number[]] {
  const isInBeam = (k: number): boolean => atoms.includes(Math.floor(k / 3));
  return [
    position.map((x, k) => (isInBeam(k) ? centre[k % 3] : x)),
    momentum.map((p, k) => (isInBeam(k) ? mass[k] * velocity[k % 3] : p)),
  ];
}

/** That of the beam's first atom which is nearest to the normal. */
export function normalCoordinate({ atoms: [first], normal }: Beam): number {
  const sizes = normal.map(Math.abs);
  return first === undefined ? 0 : 3 * first + sizes.indexOf(Math.max(...sizes));
}

/** How many of a model's coordinates a beam sets. */
export function beamCoordinates({ atom, diatomic }: BeamStart, { mass }: Model): number {
  return atom ? 3 : diatomic ? Math.min(6, mass.length) : 0;
}
