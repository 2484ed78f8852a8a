// The named columns of a table of diffraction data. A name may be in any case, and may have its unit after it.
import { InputError, located } from '../errors.js';
import { ANGSTROM, FEMTOSECOND } from '../numerics/constants.js';
import { rounded } from '../numerics/numbers.js';
import { columnUnit, namesUnitOf, type Unit, type UnitChoice, type UnitDimension } from './stated-units.js';
import { readTable } from './table.js';

/** What a job says of a file's units. Its keys are `qUnit`, `timeUnit` and `angleUnit`, in the group `place`. */
export interface UnitKeys {
  place: string;
  q?: Unit;
  time?: Unit;
  angle?: Unit;
  /** Whether the job multiplies q by a factor, which may be a change of unit. */
  scalesQ?: boolean;
  warn(text: string): void;
}

type Measure = 'q' | 'time' | 'angle';

const INVERSE_ANGSTROM = { name: 'Å^-1', size: 1 / ANGSTROM };

/** `size` is that of the unit in which the values are returned: Å⁻¹, ps or radians. */
const MEASURES: Record<Measure, { dimension: UnitDimension; size: number; usual: UnitChoice['usual'] }> = {
  q: { dimension: 'inverse length', size: INVERSE_ANGSTROM.size, usual: INVERSE_ANGSTROM },
  time: { dimension: 'time', size: 1000 * FEMTOSECOND, usual: false },
  angle: { dimension: 'angle', size: 1, usual: false },
};

/** The factor for a job's unit, where the file's format has no place for one. */
export function factorOf(measure: Measure, keys?: UnitKeys): number {
  return rounded((keys?.[measure]?.size ?? MEASURES[measure].size) / MEASURES[measure].size, 12);
}

export class Columns {
  /** In lower case, and without units. */
  readonly names: string[];
  private readonly header: string[];
  private readonly notes: string[];
  private readonly rows: number[][];
  private readonly lines: number[];

  /** `expected` says in words what the columns should be. */
  constructor(
    private readonly path: string,
    private readonly expected: string,
    private readonly unitKeys: UnitKeys = { place: 'data', warn: () => {} },
    formats?: string,
  ) {
    const { header, rows, lines, notes } = readTable(path, { missing: true, text: true }, formats);
    if (!header) throw new InputError(`${path} has no line that names its columns. It needs ${expected}`);
    const parts = header.map((cell) => {
      const plain = cell.normalize('NFKC').toLowerCase().replaceAll('−', '-');
      return /^([\p{L}]*(?:_?\d+(?:_\d+_\d+)?)?)(.*)$/su.exec(plain) ?? [];
    });
    this.names = parts.map(([, name = '']) => name);
    [this.header, this.rows, this.lines, this.notes] = [header, rows, lines, notes];
  }

  has(name: string): boolean {
    return this.names.includes(name);
  }

  fail(row: number, cause: string): never {
    throw new InputError(`${this.path}, line ${this.lines[row]}: ${cause}`);
  }

  /** The column with one of these names, with NaN for a missing value. */
  values(names: readonly string[], measure?: Measure): number[] {
    const found = [...this.names.keys()].filter((n) => names.includes(this.names[n]));
    if (found.length !== 1)
      throw new InputError(
        `${this.path} has ${found.length === 0 ? 'no' : 'more than one'} column ${names[0]} among ${this.header.join(', ')}. It needs ${this.expected}`,
      );
    const [column] = found;
    const size = measure ? this.factor(column, measure) : 1;
    return this.rows.map((row) => row[column] * size);
  }

  private factor(column: number, measure: Measure): number {
    const { path, unitKeys, notes } = this;
    const { dimension, size, usual } = MEASURES[measure];
    const choice = { dimension, usual, key: `${unitKeys.place}.${measure}Unit`, given: unitKeys[measure] };
    const warn = (text: string): void => unitKeys.warn(`${path}: ${text}`);
    const heading = this.header[column];
    const found = located(path, () => columnUnit({ heading, notes }, choice, warn));
    // Powers of ten stay exact, so that a q which is typed in the job is found in the file.
    const factor = rounded(found / size, 12);
    if (
      measure === 'q' &&
      unitKeys.scalesQ &&
      factor !== 1 &&
      !choice.given &&
      !namesUnitOf(dimension, heading)
    ) {
      warn(
        `it gives q in another unit than Å^-1, which qScale is taken to convert. If it does not, give ${choice.key}.`,
      );
      return 1;
    }
    return measure === 'angle' ? found : factor;
  }

  /** A column that says where a value belongs, and so has no gaps. */
  keys(names: readonly string[], measure?: Measure): number[] {
    const values = this.values(names, measure);
    if (values.some(Number.isNaN)) this.fail(values.findIndex(Number.isNaN), `${names[0]} is missing`);
    return values;
  }

  /** From the column sigma or variance, with `suffix` after its name. A sigma below 0 gives a variance below 0. */
  variances(suffix = ''): number[] {
    if (this.has(`variance${suffix}`)) return this.values([`variance${suffix}`]);
    const names = ['sigma', 'σ', 'error'].map((name) => name + suffix);
    return this.values(names).map((sigma) => sigma * Math.abs(sigma));
  }

  /** The columns named by `letter` and a row, such as C200 or C_10_0_2. */
  harmonics(letter: string): { suffix: string; lmk: [number, number, number] }[] {
    return this.names.flatMap((name) => {
      const suffix = name.slice(letter.length);
      const [, l, m, k] = /^_?(\d)(\d)(\d)$/.exec(suffix) ?? /^_?(\d+)_(\d+)_(\d+)$/.exec(suffix) ?? [];
      return name.startsWith(letter) && l ? [{ suffix, lmk: [Number(l), Number(m), Number(k)] }] : [];
    });
  }
}
