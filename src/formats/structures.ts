// The geometries in a file of any molecular format, which is known by its content.
import { InputError, located } from '../errors.js';
import { ANGSTROM } from '../numerics/constants.js';
import { exists, folderOf, pathIn } from './disk.js';
import { massesOf } from './elements.js';
import { isFchk, parseFchk } from './fchk.js';
import { isGaussianInput, parseGaussianInput } from './gaussian-input.js';
import { isGaussianLog, parseGaussianLog } from './gaussian-log.js';
import { isGeom, parseGeom } from './geom.js';
import { h5mdStructures } from './h5md.js';
import { isHdf5, readLoadedHdf5 } from './hdf5.js';
import { isHessianGroup, readHessian } from './hessian-file.js';
import { isInitconds, parseInitconds } from './initconds.js';
import { parseMlatom } from './mlatom.js';
import { isMolden, parseMolden } from './molden.js';
import { isFinalOutput, parseFinalOutput } from './newton-x.js';
import { isNwchemOutput, parseNwchemOutput } from './nwchem.js';
import { isOrcaHessian, parseOrcaHessian } from './orca-hessian.js';
import { knownFormat } from './signatures.js';
import { readStructureText } from './structure-text.js';
import type { Structure } from './structure.js';
import { readHead } from './text.js';
import { parseCoord } from './turbomole.js';
import { bareNumbersFormat, unreadFormat } from './unread.js';
import { beginsWithCount, isXyz, parseXyz } from './xyz.js';

interface Format {
  name: string;
  /** By the start of a file. */
  recognises(start: string): boolean;
  parse(text: string): Structure[];
}

const XYZ: Format = {
  name: 'XYZ',
  recognises: isXyz,
  parse: (text) =>
    parseXyz(text).map(({ positions, ...stated }) => ({
      ...stated,
      geometry: positions.flat().map((x) => x * ANGSTROM),
    })),
};

/** An output may quote an input, and a comment of XYZ may say anything, so their order matters. */
const FORMATS = {
  xyz: XYZ,
  mlatom: { name: "MLatom's JSON", recognises: (start) => /^\s*\{/.test(start), parse: parseMlatom },
  initconds: {
    name: "SHARC's initconds",
    recognises: isInitconds,
    parse: (text) => [parseInitconds(text).equilibrium],
  },
  geom: { name: "SHARC's geom", recognises: isGeom, parse: (text) => [parseGeom(text)] },
  newtonX: {
    name: "Newton-X's final_output",
    recognises: isFinalOutput,
    parse: (text) => parseFinalOutput(text).all,
  },
  nwchem: { name: "NWChem's output", recognises: isNwchemOutput, parse: parseNwchemOutput },
  gaussianLog: { name: "Gaussian's log, xtb's g98.out", recognises: isGaussianLog, parse: parseGaussianLog },
  fchk: { name: "Gaussian's fchk", recognises: isFchk, parse: (text) => [parseFchk(text)] },
  gaussianInput: { name: "Gaussian's input", recognises: isGaussianInput, parse: parseGaussianInput },
  molden: { name: 'Molden', recognises: isMolden, parse: (text) => [parseMolden(text)] },
  orca: { name: "ORCA's .hess", recognises: isOrcaHessian, parse: (text) => [parseOrcaHessian(text)] },
  coord: {
    name: "Turbomole's coord",
    recognises: (start) => /^[ \t]*\$coord\b/im.test(start),
    parse: (text) => [parseCoord(text)],
  },
} satisfies Record<string, Format>;

type TextFormat = keyof typeof FORMATS;

const ALL_NAMES = [...Object.values(FORMATS).map(({ name }) => name), "xtb's hessian", 'H5MD'].join(', ');

function refusal(path: string, what: string): InputError {
  return new InputError(`${path}: ${what}. The formats of molecules that are read: ${ALL_NAMES}`);
}

/** Nothing for a file that may be a table. One of a format that is known and not read is refused. */
export function formatOf(path: string): TextFormat | 'h5md' | undefined {
  if (isHdf5(path)) return 'h5md';
  const start = readHead(path);
  const format = (Object.keys(FORMATS) as TextFormat[]).find((key) => FORMATS[key].recognises(start));
  const isOtherJson = format === 'mlatom' && !start.includes('"xyz_coordinates"');
  const unread = (!format || isOtherJson) && unreadFormat(start);
  if (unread) throw refusal(path, unread);
  return format;
}

/** The text of a file, unless its start already shows that it is past a limit. */
export function readFormat(path: string, format: TextFormat): string {
  return readStructureText(path, (start) => {
    try {
      FORMATS[format].parse(start);
    } catch (error) {
      if (!(error instanceof InputError) || error.message.includes('too many')) throw error;
    }
  });
}

/** In the unit of length that a job gives, if it gives one. */
export function inUnit(structure: Structure, given: number | undefined): Structure {
  const { unit = 1, isUnitAssumed, geometry, cell, hessian, warnings = [] } = structure;
  if (given === undefined || Math.abs(given / unit - 1) < 1e-5) return structure;
  const scaled = (values: number[]): number[] => values.map((x) => (x / unit) * given);
  const name = unit === 1 ? 'bohr' : Math.abs(unit / ANGSTROM - 1) < 1e-5 ? 'Å' : 'another unit';
  return {
    ...structure,
    geometry: scaled(geometry),
    cell: cell && { ...cell, vectors: cell.vectors.map(scaled) },
    hessian: hessian && { ...hessian, geometry: hessian.geometry && scaled(hessian.geometry) },
    warnings: isUnitAssumed
      ? warnings
      : [...warnings, `its lengths are in ${name}, but the job's lengthUnit is used.`],
  };
}

/** With the Hessian of another file in place of its own modes. */
export function withHessian(structure: Structure, path: string): Structure {
  const { atoms, masses } = structure;
  const { matrix, isOfMixtures } = readHessian(path, atoms.length);
  return {
    ...structure,
    masses: isOfMixtures ? massesOf(atoms, 'naturalMixture', {}, masses) : masses,
    vibrations: undefined,
    hessian: { matrix },
  };
}

/** There is at least one. Of SHARC's initconds it is the equilibrium, since the samples are only starts. */
export function readStructures(path: string): Structure[] {
  const known = formatOf(path);
  if (known === 'h5md') return readLoadedHdf5(path, h5mdStructures);
  const start = known ? '' : readHead(path);
  const format = known ?? (beginsWithCount(start) || start.trim() === '' ? 'xyz' : undefined);
  if (format) {
    const text = readFormat(path, format);
    return located(path, () => FORMATS[format].parse(text));
  }
  // xtb writes g98.out with every Hessian, and xtbopt.xyz only if it optimised first.
  const beside = ['g98.out', 'xtbopt.xyz']
    .map((name) => pathIn(folderOf(path), name))
    .find((other) => other !== path && exists(other));
  if (isHessianGroup(start) && beside && formatOf(beside))
    return [withHessian(readStructures(beside)[0], path)];
  const bare = bareNumbersFormat(start);
  if (bare) throw new InputError(`${path}: ${bare}`);
  const other =
    knownFormat(path) ??
    (start.includes('\0') ? "binary, like Gaussian's .chk before formchk converts it" : undefined);
  throw refusal(path, other ? `it is ${other}, which is not read here` : 'its format is not known');
}
