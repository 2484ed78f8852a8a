import { InputError, located, spelledAs, unknownName } from '../errors.js';
import { massesOf } from '../formats/elements.js';
import { isHdf5 } from '../formats/hdf5.js';
import { initcondsBasis, isInitconds, parseInitconds } from '../formats/initconds.js';
import type { Structure } from '../formats/structure.js';
import { readStructures } from '../formats/structures.js';
import { readTable } from '../formats/table.js';
import { readText } from '../formats/text.js';
import { DALTON } from '../numerics/constants.js';
import type { Model } from '../models/model.js';
import { projector } from '../models/projection.js';
import { repeatedIn } from '../text.js';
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
  unreadMotion?: Structure['unreadMotion'];
  lostMotion?: Structure['lostMotion'];
  warnings?: string[];
}

type Coordinates = Pick<Model, 'coordinates' | 'mass' | 'molecule'>;

const MOLECULAR = /\.((ext)?xyz|json|molden|h5|h5md|hdf5)$/i;

/** Wide enough that the natural mixture of most elements passes for their main isotope. */
const SAME_MASS = 0.02;

function byHeader(names: string[], rows: number[][], { coordinates, mass }: Coordinates): Configurations {
  const known = ['', 'p_', 'v_'].flatMap((prefix) => coordinates.map((name) => prefix + name));
  const header = names.map((name) => spelledAs(name, known));
  const stray = header.find((name) => !known.includes(name));
  if (stray !== undefined) throw new InputError(unknownName('column', stray, known));
  const repeated = repeatedIn(header);
  if (repeated) throw new InputError(`the column ${repeated} is there twice`);
  const vectors = (prefix: string): number[][] | undefined => {
    const places = coordinates.map((name) => header.indexOf(prefix + name));
    if (prefix && places.every((at) => at < 0)) return undefined;
    if (places.includes(-1))
      throw new InputError(`the column ${prefix}${coordinates[places.indexOf(-1)]} is missing`);
    return rows.map((row) => places.map((at) => row[at]));
  };
  const [positions = [], momenta, velocities] = ['', 'p_', 'v_'].map(vectors);
  if (momenta && velocities) throw new InputError('give momenta or velocities, not both');
  return { positions, momenta: momenta ?? velocities?.map((row) => row.map((v, k) => mass[k] * v)) };
}

function byColumnOrder(rows: number[][], count: number): Configurations {
  const positions = rows.map((row) => row.slice(0, count));
  if (rows[0].length === count) return { positions };
  if (rows[0].length === 2 * count) return { positions, momenta: rows.map((row) => row.slice(count)) };
  throw new InputError(
    `a line has ${rows[0].length} numbers, not ${count} positions or those and ${count} momenta`,
  );
}

/** Only a mass that the file states, or an isotope that it names, says what it was sampled for. */
function massWarnings(
  { atoms, masses = [] }: Structure,
  { mass, molecule }: Omit<Coordinates, 'coordinates'>,
): string[] {
  const theirs = atoms.map((atom, i) => masses[i] ?? (atom.massNumber && massesOf([atom], 'mainIsotope')[0]));
  const ours = atoms.map((_, i) => (molecule?.masses[i] ?? mass[3 * i]) / DALTON);
  const odd = theirs.findIndex((stated, i) => stated && Math.abs(stated / ours[i] - 1) > SAME_MASS);
  if (odd < 0) return [];
  return [
    `initial.configurations gives atom ${odd} a mass of ${theirs[odd]?.toFixed(3)} u, and the model ${ours[odd].toFixed(3)} u. ` +
      "The model's masses are used, so the starts may not have the distribution that they were drawn from.",
  ];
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
  const placed = structures.map(({ geometry, velocities }) => project(geometry, velocities));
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
    unreadMotion: structures[0].unreadMotion,
    lostMotion: structures[0].lostMotion,
    warnings: massWarnings(structures[0], { mass, molecule }),
  };
}

/** SHARC's files have no ending to know them by. */
function initcondsText(path: string): string | undefined {
  const text = isHdf5(path) ? '' : readText(path);
  return isInitconds(text) ? text : undefined;
}

function fromInitconds(text: string, model: Coordinates): Configurations {
  const { used, selection } = selectedSamples(parseInitconds(text));
  const structures = used.map(({ structure }) => structure);
  return { ...fromStructures(structures, model, () => 'it'), selection };
}

/** The start on the file's own states, if it has any. A fault in it is left for `readConfigurations` to report. */
export function listedStart(path: string): GivenState | undefined {
  try {
    const initconds = initcondsText(path);
    const basis = initconds && initcondsBasis(initconds);
    if (basis) return basis === 'mch' ? { mch: 'listed' } : { diagonal: 'listed' };
    const hasStates = MOLECULAR.test(path) && readStructures(path).some(({ state }) => state !== undefined);
    return hasStates ? { adiabatic: 'listed' } : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A table in atomic units, or the geometries of a molecular file. */
export function readConfigurations(path: string, model: Coordinates): Configurations {
  const count = model.coordinates.length;
  const initconds = initcondsText(path);
  if (initconds) return located(path, () => fromInitconds(initconds, model));
  if (MOLECULAR.test(path)) {
    const structures = readStructures(path);
    return located(path, () => fromStructures(structures, model));
  }
  const { header, rows, lines } = readTable(path);
  return located(path, () => {
    const gap = rows.findIndex((row) => !row.every(Number.isFinite));
    if (gap >= 0) throw new InputError(`line ${lines[gap]} has a missing or infinite value`);
    return header ? byHeader(header, rows, model) : byColumnOrder(rows, count);
  });
}
