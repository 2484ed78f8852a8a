// Elastic cross sections as ELSEPA writes them (Salvat, Jablonski and Powell, Comput. Phys. Commun. 165, 157, 2005).
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { isFolder, namesIn } from './disk.js';
import { parseTable } from './table.js';
import { readText } from './text.js';

export interface CrossSection {
  file: string;
  atomicNumber: number;
  /** Kinetic, in eV. */
  energy: number;
  /** Rising from 0 to π. */
  angles: number[];
  /** dσ/dΩ in bohr²/sr. */
  values: number[];
}

function parseCrossSection(text: string, file: string): CrossSection | undefined {
  const [, atomicNumber] = /\bZ\s*=\s*(\d+)/.exec(text) ?? [];
  const [, energy] = /Kinetic energy\s*=\s*(\S+)\s*eV/i.exec(text) ?? [];
  if (!atomicNumber || !(Number(energy) > 0) || !/Differential cross section/i.test(text)) return undefined;
  if (/Projectile:\s*positron/i.test(text)) throw new InputError(`${file} is for positrons`);
  const { rows, lines } = parseTable(text, file);
  const faulty = rows.findIndex((row, n) => !(row[3] > 0) || (n > 0 && row[0] <= rows[n - 1][0]));
  if (faulty >= 0)
    throw new InputError(
      `${file}, line ${lines[faulty]}: the angles must rise, and column 4 must be a positive cross section`,
    );
  if (rows.length < 4 || rows[0][0] !== 0 || rows[rows.length - 1][0] !== 180)
    throw new InputError(`${file} does not go from 0 to 180 degrees. Is it cut short?`);
  return {
    file,
    atomicNumber: Number(atomicNumber),
    energy: Number(energy),
    angles: rows.map(([degrees]) => (degrees * Math.PI) / 180),
    values: rows.map((row) => row[3]),
  };
}

/** One file, or those of a folder's .dat files that are cross sections. Their headers say what they are for. */
export function readCrossSections(path: string): CrossSection[] {
  const files = isFolder(path)
    ? namesIn(path)
        .filter((name) => /\.dat$/i.test(name))
        .sort()
        .map((name) => join(path, name))
    : [path];
  const tables = files.flatMap((file) => parseCrossSection(readText(file), file) ?? []);
  if (tables.length > 0) return tables;
  throw new InputError(
    `${path} holds no cross section with ELSEPA's header, which gives Z and the kinetic energy`,
  );
}
