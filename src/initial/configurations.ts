import { InputError, located } from '../errors.js';
import { exists, folderOf, nameInFolder, pathIn } from '../formats/disk.js';
import { statedMasses } from '../formats/elements.js';
import { parseVeloc } from '../formats/geom.js';
import { initcondsBasis, parseInitconds } from '../formats/initconds.js';
import { parseFinalOutput } from '../formats/newton-x.js';
import type { Structure } from '../formats/structure.js';
import { formatOf, inUnit, readFormat, readStructures } from '../formats/structures.js';
import { unitNamed } from '../formats/stated-units.js';
import { readTable } from '../formats/table.js';
import { readText } from '../formats/text.js';
import { absurdBonds } from '../models/bond-lengths.js';
import { DALTON } from '../numerics/constants.js';
import type { Model } from '../models/model.js';
import { projector } from '../models/projection.js';
import { startsInTable } from './configuration-table.js';
import { selectedSamples, type Selection } from './selection.js';
import type { GivenState } from './state.js';

/** Positions, and momenta if the source has them. Indexed by configuration, then coordinate. */
export interface Configurations {
  positions: number[][];
  momenta?: number[][];
  /** The adiabatic state of each. */
  states?: number[];
  /** Of SHARC's initconds, in place of `states`. */
  selection?: Selection;
  /** The name of a column that may hold velocities in an unknown unit, or '' if it has none. */
  unreadMotion?: string;
  /** Of the first. */
  cell?: Structure['cell'];
  lostMotion?: Structure['lostMotion'];
  warnings?: string[];
}

/** The key `initial.configurations`. */
export interface ConfigurationKeys {
  file: string;
  /** SHARC's `veloc`, for a file of one geometry. */
  velocities?: string;
  lengthUnit?: string;
  /** Of velocities that are bare numbers. */
  velocityUnit?: string;
}

function sizeOf(unit: string | undefined): number | undefined {
  const size = unitNamed(unit)?.size;
  if (unit !== undefined && size === undefined) throw new InputError(`unknown unit ${JSON.stringify(unit)}`);
  return size;
}

type Coordinates = Pick<Model, 'coordinates' | 'mass' | 'molecule'>;

/** A faulty file of such a name is refused as a molecule's, and not as a table. */
const MOLECULAR = /\.((ext)?xyz|json|molden|h5|h5md|hdf5)$/i;

/** Wide enough that the natural mixture of most elements passes for their main isotope. */
const SAME_MASS = 0.02;

/** In atomic units: 40 km/s, which hydrogen has at 10 eV. */
const FASTEST_ATOM = 0.02;

/** Only a mass that the file states, or an isotope that it names, says what it was sampled for. */
function massWarnings(
  { atoms, masses = [] }: Structure,
  { mass, molecule }: Omit<Coordinates, 'coordinates'>,
): string[] {
  const theirs = statedMasses(atoms, masses);
  const ours = atoms.map((_, i) => (molecule?.masses[i] ?? mass[3 * i]) / DALTON);
  const odd = theirs.findIndex((stated, i) => stated && Math.abs(stated / ours[i] - 1) > SAME_MASS);
  if (odd < 0) return [];
  return [
    `initial.configurations gives atom ${odd} a mass of ${theirs[odd]?.toFixed(3)} u, and the model ${ours[odd].toFixed(3)} u. ` +
      "The model's masses are used, so the starts may not have the distribution that they were drawn from.",
  ];
}

/** What the first configuration says of itself, where the model is something else. */
function mismatchWarnings(structure: Structure, { molecule }: Pick<Coordinates, 'molecule'>): string[] {
  const { atoms, geometry, cell, warnings = [] } = structure;
  const others = (['charge', 'multiplicity'] as const).flatMap((key) =>
    molecule && (structure[key] ?? molecule[key]) !== molecule[key]
      ? [`its ${key} is ${structure[key]}, but the model's, ${molecule[key]}, is used.`]
      : [],
  );
  // A start may well have its atoms apart, as before a collision, but not if a whole molecule's bonds are all too long.
  const absurd =
    molecule &&
    !absurdBonds(molecule) &&
    absurdBonds({ ...molecule, geometry, cell: cell ?? molecule.cell }, atoms.length === 2);
  return [
    ...warnings,
    ...others,
    ...(absurd ? [`${absurd}. Check its unit of length, which lengthUnit sets.`] : []),
  ].map((warning) => `initial.configurations: ${warning}`);
}

/** A model without atoms takes the Cartesian coordinates as they stand. */
function fromStructures(
  structures: Structure[],
  { mass, molecule }: Coordinates,
  nameOf = (n: number): string => `frame ${n + 1}`,
): Configurations {
  const size = molecule?.geometry.length ?? mass.length;
  structures.forEach(({ atoms, geometry }, n) => {
    if (geometry.length !== size)
      throw new InputError(`${nameOf(n)} has ${geometry.length} coordinates, and the model ${size}`);
    const odd = molecule?.symbols.findIndex((symbol, i) => symbol !== atoms[i].symbol) ?? -1;
    if (odd >= 0)
      throw new InputError(
        `${nameOf(n)} has ${atoms[odd].symbol} as atom ${odd}, and the model ${molecule?.symbols[odd]}`,
      );
  });
  const ofAll = <T>(what: string, values: (T | undefined)[]): T[] | undefined => {
    const given = values.filter((value) => value !== undefined);
    if (given.length === values.length) return given;
    if (given.length === 0) return undefined;
    throw new InputError(`frame ${values.indexOf(undefined) + 1} has no ${what}, and others do`);
  };
  const project = projector(molecule);
  const stated = statedMasses(structures[0].atoms, structures[0].masses);
  const massAt = (k: number): number => {
    const atom = Math.floor(k / 3);
    return stated[atom] ? stated[atom] * DALTON : (molecule?.masses[atom] ?? mass[k]);
  };
  const placed = structures.map(({ geometry, velocities, momenta }) =>
    project(geometry, velocities ?? momenta?.map((p, k) => p / massAt(k))),
  );
  return {
    positions: placed.map(({ position }) => position),
    momenta: ofAll(
      'velocities',
      placed.map(({ velocity }) => velocity?.map((v, k) => mass[k] * v)),
    ),
    states: ofAll(
      'current_state',
      structures.map(({ state }) => state),
    ),
    cell: structures[0].cell,
    unreadMotion: structures[0].bareMotion?.name,
    lostMotion: structures[0].lostMotion,
    warnings: [
      ...massWarnings(structures[0], { mass, molecule }),
      ...mismatchWarnings(structures[0], { molecule }),
    ],
  };
}

/** Of a log only its result, and of Newton-X's conditions those in its window. */
function startsIn(path: string): Structure[] {
  if (formatOf(path) !== 'newtonX') {
    const structures = readStructures(path);
    const result = structures.find(({ outcome }) => outcome === 'only');
    return result ? [result] : structures;
  }
  const text = readFormat(path, 'newtonX');
  const { starts } = located(path, () => parseFinalOutput(text));
  if (starts.length === 0)
    throw new InputError(`${path}: it has no initial condition in the required range of energies`);
  return starts;
}

/** The start on the file's own states, if it has any. A fault in it is left for `readConfigurations` to report. */
export function listedStart(path: string): GivenState | undefined {
  try {
    const format = formatOf(path);
    const basis = format === 'initconds' && initcondsBasis(readFormat(path, format));
    if (basis) return basis === 'mch' ? { mch: 'listed' } : { diagonal: 'listed' };
    const hasStates =
      format && format !== 'initconds' && startsIn(path).some(({ state }) => state !== undefined);
    return hasStates ? { adiabatic: 'listed' } : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** With the velocities that the job's keys give it, or whose unit they give. */
function withVelocities(
  structure: Structure,
  { velocities: file, velocityUnit }: ConfigurationKeys,
): Structure {
  const { atoms, bareMotion } = structure;
  if (file === undefined && velocityUnit === undefined) return structure;
  const text = file === undefined ? undefined : readText(file);
  if (file === undefined && bareMotion?.name.toLowerCase() === 'momentum')
    throw new InputError("velocityUnit is not for its column momentum. ASE's is read if it is named momenta");
  const bare = text === undefined ? bareMotion?.values : located(file!, () => parseVeloc(text, atoms.length));
  if (!bare) throw new InputError('velocityUnit is for velocities without a unit, and it has none');
  const size = sizeOf(velocityUnit) ?? 1;
  const replaced =
    (structure.velocities ?? structure.momenta) ? ['its own motion is replaced by those velocities.'] : [];
  return {
    ...structure,
    velocities: bare.map((v) => v * size),
    bareMotion: undefined,
    lostMotion: undefined,
    warnings: [...(structure.warnings ?? []), ...replaced],
  };
}

/** Three columns with a row for each atom would pass for configurations of a triatomic in its three modes. */
function checkNotVeloc(path: string, rows: readonly number[][], { molecule }: Coordinates): void {
  const values = rows.flat();
  const isSlow = values.some(Boolean) && values.every((value) => Math.abs(value) < FASTEST_ATOM);
  const looksSo = /^veloc/i.test(nameInFolder(path)) || (rows.length === molecule?.symbols.length && isSlow);
  if (looksSo)
    throw new InputError(
      "it looks like SHARC's veloc, which has no positions. Give it as {file: geom, velocities: veloc}. " +
        'If it is a table of positions, name its columns in a header',
    );
}

function fromTable(keys: ConfigurationKeys, model: Coordinates): Configurations {
  const { file } = keys;
  const table = readTable(file, { text: true }, "a table as text, or a molecule's file");
  return located(file, () => {
    if (!table.header && table.textColumns.length === 0 && table.rows[0].length === 3)
      checkNotVeloc(file, table.rows, model);
    const { warnings, ...starts } = startsInTable(table, model, keys);
    return { ...starts, warnings: warnings.map((warning) => `${file}: ${warning}`) };
  });
}

/** A table, or the geometries of a molecular file. `drawsMomenta` says that the job gives them new momenta. */
export function readConfigurations(
  keys: ConfigurationKeys,
  model: Coordinates,
  drawsMomenta = false,
): Configurations {
  const { file, velocities, lengthUnit } = keys;
  const format = formatOf(file);
  const isTable = !format && !MOLECULAR.test(file);
  const text = format === 'initconds' ? readFormat(file, format) : undefined;
  const sampled = text === undefined ? undefined : located(file, () => selectedSamples(parseInitconds(text)));
  const starts = isTable ? [] : (sampled?.used.map(({ structure }) => structure) ?? startsIn(file));
  if (velocities !== undefined && starts.length !== 1)
    throw new InputError(
      "velocities are those of one geometry, so the file must be a molecule's that has just one",
    );
  if (isTable) return fromTable(keys, model);
  return located(file, () => {
    const unit = sizeOf(lengthUnit);
    const structures = starts.map((structure) => withVelocities(inUnit(structure, unit), keys));
    if (sampled) return { ...fromStructures(structures, model, () => 'it'), selection: sampled.selection };
    const { momenta, warnings = [], ...read } = fromStructures(structures, model);
    // XYZ has served as a list of geometries alone, whatever other columns it had.
    if (momenta && drawsMomenta && format === 'xyz' && starts[0].velocities === structures[0].velocities)
      return {
        ...read,
        warnings: [...warnings, 'initial.boltzmann replaces the motion that initial.configurations gives.'],
      };
    if (format === 'geom' && !momenta && !drawsMomenta && exists(pathIn(folderOf(file), 'veloc')))
      warnings.push(
        'initial.configurations: the veloc beside it is not read. To start with it, add velocities: veloc.',
      );
    return { ...read, momenta, warnings };
  });
}
