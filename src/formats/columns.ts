// The named columns of a table of diffraction data. A name may be in any case, and may have its unit after it.
import { InputError } from '../errors.js';
import { readTable } from './table.js';

/** Each spelling of a unit, without spaces, brackets or carets, and its size. '' is a name without a unit. */
export type Units = Readonly<Record<string, number>>;

export const INVERSE_ANGSTROM: Units = Object.fromEntries([
  ['', 1],
  ...Object.entries({ å: 1, a: 1, angstrom: 1, nm: 0.1 }).flatMap(([unit, size]) =>
    [`${unit}-1`, `1/${unit}`, `/${unit}`].map((spelling): [string, number] => [spelling, size]),
  ),
]);
export const PICOSECOND: Units = { ps: 1, fs: 1e-3 };
export const RADIAN: Units = { rad: 1, deg: Math.PI / 180 };

export class Columns {
  /** In lower case, and without units. */
  readonly names: string[];
  private readonly header: string[];
  private readonly units: string[];
  private readonly rows: number[][];
  private readonly lines: number[];

  /** `expected` says in words what the columns should be. */
  constructor(
    private readonly path: string,
    private readonly expected: string,
  ) {
    const { header, rows, lines } = readTable(path, { missing: true });
    if (!header) throw new InputError(`${path} has no line that names its columns. It needs ${expected}`);
    const parts = header.map((cell) => {
      const plain = cell.normalize('NFKC').toLowerCase().replaceAll('−', '-');
      return /^([\p{L}]*(?:_?\d+(?:_\d+_\d+)?)?)(.*)$/su.exec(plain) ?? [];
    });
    this.names = parts.map(([, name = '']) => name);
    this.units = parts.map(([, , unit = '']) => unit.replace(/[\s_^()[\]{}]/g, ''));
    [this.header, this.rows, this.lines] = [header, rows, lines];
  }

  has(name: string): boolean {
    return this.names.includes(name);
  }

  fail(row: number, cause: string): never {
    throw new InputError(`${this.path}, line ${this.lines[row]}: ${cause}`);
  }

  /** The column with one of these names, with NaN for a missing value. */
  values(names: readonly string[], units?: Units): number[] {
    const found = [...this.names.keys()].filter((n) => names.includes(this.names[n]));
    if (found.length !== 1)
      throw new InputError(
        `${this.path} has ${found.length === 0 ? 'no' : 'more than one'} column ${names[0]} among ${this.header.join(', ')}. It needs ${this.expected}`,
      );
    const [column] = found;
    if (units && !Object.hasOwn(units, this.units[column]))
      throw new InputError(
        `${this.path}: the name of column ${column + 1} must give a known unit, as in ${names[0]} (${Object.keys(units).find(Boolean)})`,
      );
    const size = units?.[this.units[column]] ?? 1;
    return this.rows.map((row) => row[column] * size);
  }

  /** A column that says where a value belongs, and so has no gaps. */
  keys(names: readonly string[], units?: Units): number[] {
    const values = this.values(names, units);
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
