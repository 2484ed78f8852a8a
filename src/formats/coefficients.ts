// Measured C_LMK(q): BIGR's HDF5 layout, or a table.
import { InputError } from '../errors.js';
import { repeatedIn } from '../text.js';
import { Columns, factorOf, type UnitKeys } from './columns.js';
import { hasEntry, isHdf5, numbersAt, readHdf5, type Group } from './hdf5.js';

export type Lmk = readonly [l: number, m: number, k: number];

export interface Coefficients {
  lmk: readonly Lmk[];
  /** In Å⁻¹. */
  q: number[];
  /** [q][row], with NaN for a missing value. */
  values: number[][];
  /** [q][row][row] */
  covariance: number[][][];
}

function allMissing(lmk: Lmk[], q: number[]): Coefficients {
  const twice = repeatedIn(lmk.map(String));
  if (twice) throw new InputError(`the row (${twice}) is there twice`);
  return {
    lmk,
    q,
    values: q.map(() => lmk.map(() => NaN)),
    covariance: q.map(() => lmk.map(() => lmk.map(() => 0))),
  };
}

function numbersWithShape(root: Group, name: string, wanted: readonly number[]): Float64Array {
  const { shape, values } = numbersAt(root, name);
  if (String(shape) === String(wanted)) return values;
  throw new InputError(
    `"${name}" has the shape (${shape.join(', ')}), and should have (${wanted.join(', ')})`,
  );
}

/** The rows come in groups, each with a covariance of its own. */
function readGroups(root: Group, qFactor: number): Coefficients {
  const q = [...numbersAt(root, 'fit_axis').values].map((value) => qFactor * value);
  const name = (what: string, group: number): string => `fit_${what}_dataLMKindex-${group}`;
  const groups: Lmk[][] = [];
  const listed = hasEntry(root, 'data_LMK') ? numbersAt(root, 'data_LMK').values.length / 3 : 1;
  while (groups.length < listed || hasEntry(root, name('LMK', groups.length))) {
    const rows = Math.ceil(numbersAt(root, name('LMK', groups.length)).values.length / 3);
    const indices = numbersWithShape(root, name('LMK', groups.length), [rows, 3]);
    groups.push(
      Array.from({ length: rows }, (_, n) => [indices[3 * n], indices[3 * n + 1], indices[3 * n + 2]]),
    );
  }
  const data = allMissing(groups.flat(), q);
  groups.forEach(({ length }, group) => {
    const first = groups.slice(0, group).flat().length;
    numbersWithShape(root, name('coeffs', group), [q.length, length]).forEach((value, at) => {
      data.values[Math.floor(at / length)][first + (at % length)] = value;
    });
    numbersWithShape(root, name('coeffs_cov', group), [q.length, length, length]).forEach((value, at) => {
      const line = Math.floor(at / length);
      data.covariance[Math.floor(line / length)][first + (line % length)][first + (at % length)] = value;
    });
  });
  return data;
}

interface Entry {
  /** Its place among the table's rows. */
  line: number;
  lmk: Lmk;
  value: number;
  variance: number;
}

/** A line for each value, or a line for each q with two columns for each row. */
function entriesOf(columns: Columns): Entry[] {
  const wide = columns.harmonics('c');
  if (wide.length > 0)
    return wide.flatMap(({ suffix, lmk }) => {
      const variances = columns.variances(suffix);
      return columns
        .values([`c${suffix}`])
        .map((value, line) => ({ line, lmk, value, variance: variances[line] }));
    });
  const [l, k, variances] = [columns.keys(['l']), columns.keys(['k']), columns.variances()];
  const m = columns.has('m') ? columns.keys(['m']) : l.map(() => 0);
  return columns
    .values(['c'])
    .map((value, line) => ({ line, lmk: [l[line], m[line], k[line]], value, variance: variances[line] }));
}

function readColumns(path: string, units?: UnitKeys): Coefficients {
  const columns = new Columns(
    path,
    'L, M, K, q, C and sigma, or else q, C200, sigma200 and so on',
    units,
    "a table as text, or BIGR's HDF5",
  );
  const q = columns.keys(['q'], 'q');
  const entries = entriesOf(columns);
  const rows = new Map(entries.map(({ lmk }) => [String(lmk), lmk]));
  const data = allMissing([...rows.values()], [...new Set(q)]);
  const [names, seen] = [[...rows.keys()], new Set<string>()];
  for (const { line, lmk, value, variance } of entries) {
    const [ring, row] = [data.q.indexOf(q[line]), names.indexOf(String(lmk))];
    if (seen.has(`${ring} ${row}`))
      columns.fail(line, `row (${lmk.join(', ')}) has a value at q = ${q[line]} already`);
    seen.add(`${ring} ${row}`);
    data.values[ring][row] = value;
    data.covariance[ring][row][row] = variance;
  }
  return data;
}

export async function readCoefficients(path: string, units?: UnitKeys): Promise<Coefficients> {
  const data = isHdf5(path)
    ? await readHdf5(path, (root) => readGroups(root, factorOf('q', units)))
    : readColumns(path, units);
  const faulty = data.q.find((q) => !(q >= 0 && q < Infinity));
  if (faulty !== undefined) throw new InputError(`${path} has q = ${faulty}, and q must be 0 or more`);
  return data;
}
