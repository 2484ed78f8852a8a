// Starting configurations from a table: positions, and perhaps momenta or velocities.
import { InputError, spelledAs, unknownName } from '../errors.js';
import { columnUnit, unitNamed } from '../formats/stated-units.js';
import type { NumberTable } from '../formats/table.js';
import type { Model } from '../models/model.js';
import { repeatedIn } from '../text.js';

interface TableUnits {
  lengthUnit?: string;
  velocityUnit?: string;
}

interface Starts {
  positions: number[][];
  momenta?: number[][];
  warnings: string[];
}

type Kind = '' | 'p_' | 'v_';

const KINDS = ['', 'p_', 'v_'] as const;

/** A name, and the unit in "x (Å)" or "x / Å". */
function nameOf(heading: string): string {
  return heading.replace(/\s*[([/].*/, '');
}

/** The columns of each kind that the table has, by coordinate. */
function columnsOf({ header, rows }: NumberTable, coordinates: readonly string[]): Map<Kind, number[]> {
  const count = coordinates.length;
  if (!header) {
    const kinds = KINDS.slice(0, rows[0].length / count);
    if (rows[0].length === count || rows[0].length === 2 * count)
      return new Map(kinds.map((kind, n) => [kind, coordinates.map((_, k) => n * count + k)]));
    throw new InputError(
      `a line has ${rows[0].length} numbers, not ${count} positions or those and ${count} momenta`,
    );
  }
  const known = KINDS.flatMap((kind) => coordinates.map((name) => kind + name));
  const names = header.map((heading) => spelledAs(nameOf(heading), known));
  const stray = names.find((name) => !known.includes(name));
  if (stray !== undefined) throw new InputError(unknownName('column', stray, known));
  const repeated = repeatedIn(names);
  if (repeated) throw new InputError(`the column ${repeated} is there twice`);
  const columns = new Map<Kind, number[]>();
  for (const kind of KINDS) {
    const places = coordinates.map((name) => names.indexOf(kind + name));
    if (kind && places.every((at) => at < 0)) continue;
    if (places.includes(-1))
      throw new InputError(`the column ${kind}${coordinates[places.indexOf(-1)]} is missing`);
    columns.set(kind, places);
  }
  if (columns.size === KINDS.length) throw new InputError('give momenta or velocities, not both');
  return columns;
}

export function startsInTable(
  table: NumberTable,
  { coordinates, mass }: Pick<Model, 'coordinates' | 'mass'>,
  units: TableUnits,
): Starts {
  const { header = [], rows } = table;
  // Such as the elements of an XYZ file without its first lines.
  if (table.textColumns.length > 0 && !table.header)
    throw new InputError('it has a column of text, and so needs a header that names its columns');
  const columns = columnsOf(table, coordinates);
  // A coordinate may be called like a unit, and one column's unit says nothing of the next.
  const notes = table.notes.filter(
    (note) => header.length === 0 || !header.every((heading) => note.includes(heading)),
  );
  const unitIn = (at: number): string | undefined =>
    header[at]?.slice(nameOf(header[at]).length).trim() || undefined;
  const warnings = new Set<string>();
  const sizes = (kind: Kind, dimension: 'length' | 'velocity'): number[] | undefined => {
    const key = `${dimension}Unit` as const;
    const choice = { dimension, key: `initial.configurations.${key}`, given: unitNamed(units[key]) };
    const known = new Map<string | undefined, number>();
    return columns.get(kind)?.map((at) => {
      const heading = unitIn(at);
      if (!known.has(heading))
        known.set(
          heading,
          columnUnit({ heading, notes }, choice, (text) => warnings.add(text)),
        );
      return known.get(heading)!;
    });
  };
  const vectors = (kind: Kind, factor: (k: number) => number): number[][] | undefined =>
    columns.has(kind) ? rows.map((row) => columns.get(kind)!.map((at, k) => factor(k) * row[at])) : undefined;

  const [lengths = [], speeds] = [sizes('', 'length'), sizes('v_', 'velocity')];
  const foreign = columns
    .get('p_')
    ?.find((at) => unitIn(at) && unitNamed(unitIn(at))?.name !== 'atomic units');
  if (foreign !== undefined)
    throw new InputError(
      `${header[foreign]}: momenta must be in atomic units. Give velocities, as v_${coordinates[0]}`,
    );
  if (units.velocityUnit && !speeds)
    throw new InputError('velocityUnit is for columns named like v_x, and it has none');
  const [motion] = columns.get('p_') ?? columns.get('v_') ?? [];
  const isAssumed =
    motion !== undefined && !unitIn(motion) && !units.velocityUnit && (speeds?.[0] ?? 1) === 1;
  if (isAssumed && !units.lengthUnit && lengths.some((size) => size !== 1))
    warnings.add(
      `its positions are not in bohr, but its ${speeds ? 'velocities' : 'momenta'} were read in atomic units. ` +
        `Say so in the header, as in ${speeds ? 'v_' : 'p_'}${coordinates[0]} (au), or give velocities with their unit.`,
    );
  return {
    positions: vectors('', (k) => lengths[k])!,
    momenta: vectors('p_', () => 1) ?? vectors('v_', (k) => mass[k] * speeds![k]),
    warnings: [...warnings],
  };
}
