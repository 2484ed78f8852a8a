import { InputError, located, unknownName } from '../errors.js';
import { readTable } from '../formats/table.js';
import { readXyz } from '../formats/xyz.js';
import { ANGSTROM } from '../models/constants.js';
import type { Model } from '../models/model.js';

/** Positions, and momenta if the source has them. Indexed by configuration, then coordinate. */
export interface Configurations {
  positions: number[][];
  momenta?: number[][];
}

type Coordinates = Pick<Model, 'coordinates' | 'mass'>;

function byHeader(header: string[], rows: number[][], { coordinates, mass }: Coordinates): Configurations {
  const known = ['', 'p_', 'v_'].flatMap((prefix) => coordinates.map((name) => prefix + name));
  const stray = header.find((name) => !known.includes(name));
  if (stray !== undefined) throw new InputError(unknownName('column', stray, known));
  const repeated = header.find((name, k) => header.indexOf(name) < k);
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

function byPlace(rows: number[][], count: number): Configurations {
  const positions = rows.map((row) => row.slice(0, count));
  if (rows[0].length === count) return { positions };
  if (rows[0].length === 2 * count) return { positions, momenta: rows.map((row) => row.slice(count)) };
  throw new InputError(
    `a line has ${rows[0].length} numbers, not ${count} positions or those and ${count} momenta`,
  );
}

/** A table in atomic units, or the frames of an XYZ file in Å. */
export function readConfigurations(path: string, model: Coordinates): Configurations {
  const count = model.coordinates.length;
  if (/\.xyz$/i.test(path)) {
    const positions = readXyz(path).map((frame) => frame.positions.flat().map((x) => x * ANGSTROM));
    const odd = positions.findIndex(({ length }) => length !== count);
    if (odd < 0) return { positions };
    throw new InputError(
      `${path}: frame ${odd + 1} has ${positions[odd].length} coordinates, and the model ${count}`,
    );
  }
  const { header, rows, lines } = readTable(path);
  return located(path, () => {
    const gap = rows.findIndex((row) => !row.every(Number.isFinite));
    if (gap >= 0) throw new InputError(`line ${lines[gap]} has a missing or infinite value`);
    return header ? byHeader(header, rows, model) : byPlace(rows, count);
  });
}
