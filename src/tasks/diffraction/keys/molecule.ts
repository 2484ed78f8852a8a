// A job's molecule, density and bounds → coordinates and their prior.
import { InputError, located, unknownName } from '../../../errors.js';
import { massesOf } from '../../../formats/elements.js';
import { readXyz } from '../../../formats/xyz.js';
import { givenUnit } from '../../../job/keys/unit-keys.js';
import { SAME_MASS } from '../../../job/model/molecule.js';
import { absurdBonds } from '../../../models/bond-lengths.js';
import { ANGSTROM } from '../../../numerics/constants.js';
import type { Vector } from '../../../models/diffraction/vectors.js';
import { movingGroup } from '../molecule/bonds.js';
import {
  measureCoordinate,
  smallMolecule,
  type Coordinate,
  type Geometry,
  type Molecule,
} from '../molecule/coordinates.js';
import { parametersOf, priorOf, widthName, type Parameter, type Prior } from '../molecule/prior.js';
import { coordinateValue, inTaskUnits } from './quantities.js';
import type { CheckedJob } from './schema.js';

type Keys = CheckedJob['molecule'];

const ATOMS_OF_KIND = { bond: 2, angle: 3, dihedral: 4 } as const;

/** In radians, between the copies of a dihedral in the XYZ file. */
const UNLIKE_DIHEDRALS = 0.5;

function readGeometry({ file, lengthUnit, masses = {} }: Keys, warnings: string[]): Geometry {
  const frames = readXyz(file);
  if (frames.length > 1)
    throw new InputError(`${file} has ${frames.length} frames, and the molecule is one geometry`);
  const [frame] = frames;
  const { atoms, unit = ANGSTROM } = frame;
  const scale = (givenUnit(lengthUnit)?.size ?? unit) / unit;
  const positions = frame.positions.map((position) => position.map((x) => x * scale));
  if (atoms.length < 2) throw new InputError(`${file} has one atom, which has no geometry`);
  const daltons = Object.fromEntries(
    Object.entries(masses).map(([key, mass]) => [key, inTaskUnits(mass, 'mass')]),
  );
  const used = located('masses', () => massesOf(atoms, 'naturalMixture', daltons, frame.masses));
  const absurd = absurdBonds(
    {
      symbols: atoms.map(({ symbol }) => symbol),
      atomicNumbers: atoms.map(({ atomicNumber }) => atomicNumber),
      geometry: positions.flat().map((x) => x * ANGSTROM),
    },
    lengthUnit !== undefined && atoms.length === 2,
  );
  const said = [
    ...(frame.warnings ?? []),
    scale !== 1 &&
      !frame.isUnitAssumed &&
      "it states another unit of length, but the job's lengthUnit is used.",
    frame.masses?.some((mass = 0, i) => Math.abs(mass / used[i] - 1) > SAME_MASS) &&
      'its masses differ from molecule.masses, which are used.',
    (frame.cell || frame.charge) &&
      `its ${frame.cell ? 'cell' : 'charge'} is not used: the atoms scatter as those of a free, neutral molecule.`,
    absurd && `${absurd}. Check its unit of length, which molecule.lengthUnit sets.`,
  ];
  warnings.push(...said.flatMap((warning) => (warning ? `${file}: ${warning}` : [])));
  return { atoms, positions: positions as Vector[], masses: used };
}

function chosenCoordinate(
  name: string,
  keys: NonNullable<Keys['coordinates']>[string],
  positions: Vector[],
): Coordinate {
  if (!/^\p{L}[\p{L}\d_-]*$/u.test(name) || name.startsWith(widthName('')))
    throw new InputError(
      `a name begins with a letter, has only letters, digits, _ and -, and does not begin with ${widthName('')}`,
    );
  const [kind, ...more] = (['bond', 'angle', 'dihedral'] as const).filter((one) => keys[one]);
  if (!kind || more.length > 0) throw new InputError('give one of bond, angle and dihedral');
  const { [kind]: lists = [], moves } = keys;
  const beyond = [...lists, ...(moves ?? [])].flat().find((atom) => atom >= positions.length);
  if (beyond !== undefined)
    throw new InputError(`there is no atom ${beyond}: the ${positions.length} atoms count from 0`);
  if (lists.some((atoms) => atoms.length !== ATOMS_OF_KIND[kind] || new Set(atoms).size < atoms.length))
    throw new InputError(`the ${kind} needs ${ATOMS_OF_KIND[kind]} different atoms`);
  if (moves && moves.length !== lists.length)
    throw new InputError(`"moves" needs a list for each of the ${lists.length} copies`);
  // Mirror images have opposite signs, and one value for both would put their atoms in one place.
  const turns = kind === 'dihedral' ? lists.map((atoms) => measureCoordinate(positions, atoms)) : [];
  const unlike = turns.find((turn) => Math.cos(turn - turns[0]) < Math.cos(UNLIKE_DIHEDRALS));
  if (unlike !== undefined)
    throw new InputError(
      `copies share one value, but these are ${turns[0].toFixed(2)} and ${unlike.toFixed(2)} rad in the file. Make them separate coordinates`,
    );
  return {
    name,
    kind,
    copies: lists.map((atoms, n) => ({ atoms, moves: moves?.[n] ?? movingGroup(positions, kind, atoms) })),
  };
}

/** Adds to `warnings` what its file says that is not used. */
export function moleculeOf(keys: Keys, warnings: string[]): Molecule {
  const geometry = readGeometry(keys, warnings);
  const { symmetric, apex, coordinates } = keys;
  const size = geometry.atoms.length;
  if ((symmetric || apex !== undefined) && (size !== 3 || coordinates))
    throw new InputError('symmetric and apex are for a triatomic without chosen coordinates');
  if (!coordinates && size <= 3) return smallMolecule(geometry, symmetric, apex);
  const chosen = Object.entries(coordinates ?? {}).map(([name, one]) =>
    located(`coordinates.${name}`, () => chosenCoordinate(name, one, geometry.positions)),
  );
  if (chosen.length === 0)
    throw new InputError(
      `it has ${size} atoms, so choose what to retrieve, such as coordinates: {r: {bond: [0, 1]}}`,
    );
  return { ...geometry, coordinates: chosen, hasLikeEnds: false };
}

export function checkNames(path: string, given: readonly string[], known: readonly { name: string }[]): void {
  const names = known.map(({ name }) => name);
  const unknown = given.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new InputError(`${path}: ${unknownName('name', unknown, names)}`);
}

/** Refuses a value that a coordinate of this kind, or its width, cannot have. */
export function checkedParameterValue(
  { name, kind, isWidth }: Parameter,
  given: unknown,
  path: string[],
): number {
  const value = coordinateValue(kind, given, [...path, name]);
  const place = [...path, name].join('.');
  if (value < 0 && (isWidth || kind !== 'dihedral')) throw new InputError(`${place}: it cannot be negative`);
  // π as people type it is rounded up as often as down.
  if (kind === 'angle' && value > Math.PI + 0.001)
    throw new InputError(`${place}: an angle is at most π, or 180 deg`);
  return kind === 'angle' ? Math.min(value, Math.PI) : value;
}

export function jobPrior({ density, bounds }: CheckedJob, molecule: Molecule): Prior {
  const spread =
    density.name === 'delta' ? [] : (density.widths ?? molecule.coordinates.map(({ name }) => name));
  checkNames('density.widths', spread, molecule.coordinates);
  const defaults = parametersOf(molecule, spread);
  checkNames('bounds', Object.keys(bounds), defaults);
  const parameters = defaults.map((parameter) => {
    const given = Object.hasOwn(bounds, parameter.name) ? bounds[parameter.name] : [null, null];
    const [lower, upper] = [parameter.lower, parameter.upper].map((bound, side) =>
      given[side] === null ? bound : checkedParameterValue(parameter, given[side], ['bounds']),
    );
    if (upper - lower > 1e-5) return { ...parameter, lower, upper };
    throw new InputError(
      `bounds.${parameter.name}: ${lower} to ${upper} leaves no room. To hold a coordinate fixed, leave it out of molecule.coordinates`,
    );
  });
  return priorOf(molecule, parameters);
}
