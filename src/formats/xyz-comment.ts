// What the comment line of an XYZ frame says: the keys and columns of extended XYZ, i-PI's braces, and plain words.
import { InputError, unknownName } from '../errors.js';
import { ANGSTROM, DALTON, EV_PER_HARTREE } from '../numerics/constants.js';
import { sum } from '../numerics/numbers.js';
import type { Atom } from './elements.js';
import { cellOf, type Structure } from './structure.js';
import { isNumber, parseNumber } from './words.js';

type Stated = Omit<Structure, 'atoms' | 'geometry'>;

interface Comment extends Stated {
  /** A multiplicity to some programs, and a count of unpaired electrons to others. */
  spin?: number;
}

interface Columns {
  /** The element and the position of a row, as a line of plain XYZ. */
  atomOf(row: readonly string[]): string;
  find(name: RegExp, width: number): { name: string; at: number } | undefined;
}

/** ASE's unit of velocity, √(eV/u), in atomic units. */
const ASE_VELOCITY = 1 / Math.sqrt(EV_PER_HARTREE * DALTON);

const LENGTHS = new Map([
  ...['bohr', 'bohrs', 'au', 'a.u.', 'a0', 'atomic', 'atomic_unit'].map((name) => [name, 1] as const),
  ...['angstrom', 'angstroms', 'ångström', 'ang', 'angs', 'a', 'å', 'aa', 'ase'].map(
    (name) => [name, ANGSTROM] as const,
  ),
  ...['nm', 'nanometer'].map((name) => [name, 10 * ANGSTROM] as const),
  ...['pm', 'picometer'].map((name) => [name, ANGSTROM / 100] as const),
]);

const PAIR = /([a-z_][\w-]*)"?\s*=\s*(?:"([^"]*)"|'([^']*)'|\{([^}]*)\}|(\[[^=]*\])|([^\s,;)]+))/gi;

function pairsOf(comment: string): Map<string, string> {
  const pairs = [...comment.matchAll(PAIR)];
  return new Map(pairs.map(([, key, ...values]) => [key.toLowerCase(), values.join('').trim()]));
}

function itemsOf(value: string): string[] {
  return value.match(/[^\s,[\]]+/g) ?? [];
}

function lengthNamed(name: string): number {
  const size = LENGTHS.get(name.toLowerCase());
  if (size) return size;
  throw new InputError(unknownName('unit of length', name, ['angstrom', 'bohr', 'nm', 'pm']));
}

/** A unit after a number, or under a slash, is that of some other quantity. */
const UNIT_IN_WORDS =
  /(?<![\d/]\s*|\b(?:from|per)\s+|[\w=])(bohrs?|angstroms?|ångström|å)(?![\w^/-]|\.\w)|(?:^[\s#([]*(?:in\s+)?|\b(?:coord\w*|positions?|geometry|xyz|lengths?|units?)[\s:([]+(?:are\s+)?(?:in\s+)?)(a\.u\.|au|atomic(?= units)|nm|pm)(?!\w)(?!\s+[a-t\d])/gi;

function unitOf(comment: string, pairs: Map<string, string>): number | undefined {
  const [, quantity, braced] = /\b(?!cell)(\w+)\{(\w+)\}/.exec(comment) ?? [];
  if (/^(velocities|momenta|forces|[vpf]_centroid)/.test(quantity ?? ''))
    throw new InputError(`it holds i-PI's ${quantity}, not positions`);
  if (/^(positions|x_centroid)/.test(quantity ?? '')) return lengthNamed(braced);
  for (const [key, value] of pairs) {
    if (/^(length|pos|positions?|coord\w*|distance)[_-]?units?$/.test(key)) return lengthNamed(value);
    // These may be of energies, or name several.
    const size =
      /^units?$/.test(key) &&
      value
        .toLowerCase()
        .split(/[\s,:;=]+/)
        .map((word) => LENGTHS.get(word))
        .find(Boolean);
    if (size) return size;
  }
  // "Au" alone is gold.
  const named = [...comment.matchAll(UNIT_IN_WORDS)]
    .map(([, word, short]) => word ?? short)
    .filter((word) => word !== 'Au');
  const sizes = new Set(named.map(lengthNamed));
  return sizes.size === 1 ? [...sizes][0] : undefined;
}

/** As `charge=-1`, `Charge: -1`, `charge -1` or `charge 2+`. "Mulliken charge: 0.3" is of something else. */
function numberAfter(comment: string, names: string): number | undefined {
  const pattern = `(?<![\\w-]|(?:mulliken|partial|nuclear|atomic)\\s)(?:${names})"?\\s*[=:\\s]\\s*["']?([+−-]?\\d+\\.?\\d*(?:e[+-]?\\d+)?)([+-]?)(?![\\w/])`;
  const [, digits, sign] = new RegExp(pattern, 'i').exec(comment) ?? [];
  return digits === undefined ? undefined : parseNumber(digits) * (sign === '-' ? -1 : 1);
}

function electronsOf(comment: string): Comment {
  const warnings: string[] = [];
  const whole = (what: string, names: string, least: number): number | undefined => {
    const value = numberAfter(comment, names);
    if (value === undefined) return undefined;
    if (Math.abs(value - Math.round(value)) < 1e-3 && value >= least) return Math.round(value) + 0;
    warnings.push(`its ${what} of ${value} is not used, since no molecule has it.`);
    return undefined;
  };
  const unpaired = whole('count of unpaired electrons', 'uhf|(?:n_?|num_)?unpaired(?:_electrons)?', 0);
  const [, charge, multiplicity] = /^\s*([+-]?\d)[\s,]+([1-9])\s*$/.exec(comment) ?? [];
  return {
    charge: whole('charge', '(?:(?:total|tot|net|molecular|formal)[_-]?)?charge|chrg|chg', -Infinity),
    multiplicity:
      whole('multiplicity', '(?:spin[_-]?|molecular_)?mult(?:i|iplicity)?', 1) ??
      (unpaired === undefined ? undefined : unpaired + 1),
    spin: numberAfter(comment, '(?:total_)?spin'),
    hint: charge
      ? {
          source: `its comment "${comment.trim()}"`,
          charge: Number(charge),
          multiplicity: Number(multiplicity),
        }
      : undefined,
    warnings,
  };
}

/** As in ASE, a lattice without `pbc` is periodic along all its vectors. */
function latticeOf(pairs: Map<string, string>, unit: number): Structure['cell'] {
  const lattice = pairs.get('lattice');
  if (lattice === undefined) return undefined;
  const numbers = itemsOf(lattice).map((word) => parseNumber(word) * unit);
  const flags = itemsOf(pairs.get('pbc') ?? (numbers.some(Boolean) ? 'T' : 'F'));
  if (numbers.length !== 9) throw new InputError(`Lattice needs 9 numbers in quotes, not ${numbers.length}`);
  if (![1, 3].includes(flags.length) || !flags.every((flag) => /^([tf01]|true|false)$/i.test(flag)))
    throw new InputError('pbc needs three flags in quotes, such as "T T F"');
  return cellOf(
    [0, 3, 6].map((at) => numbers.slice(at, at + 3)),
    [0, 1, 2].map((axis) => /^[t1]/i.test(flags[axis] ?? flags[0])),
  );
}

function columnsOf(properties: string): Columns {
  if (!/^([^:]+:[SRIL]:\d+(:|$))+$/i.test(properties))
    throw new InputError(`Properties needs a name, a type and a count for each column, not ${properties}`);
  let total = 0;
  const columns = [...properties.matchAll(/([^:]+):\w:(\d+)/g)].map(([, name, width]) => {
    total += Number(width);
    return { name, width: Number(width), at: total - Number(width) };
  });
  const find: Columns['find'] = (name, width) =>
    columns.find((column) => name.test(column.name) && column.width === width);
  const element = find(/^(species|symbols?|elements?)$/i, 1) ?? find(/^(z|numbers)$/i, 1) ?? find(/./, 1);
  const position = find(/^pos(itions?)?$/i, 3);
  if (!element || !position)
    throw new InputError(`the columns must have the element and its position, not ${properties}`);
  return {
    find,
    atomOf(row) {
      if (row.length < total)
        throw new InputError(`Properties lists ${total} columns, and it has ${row.length}`);
      return [row[element.at], ...row.slice(position.at, position.at + 3)].join(' ');
    },
  };
}

/** Our own frames are known by their `time_fs`. Another program's `state` may count from 1, or be something else. */
function recordedKeys(pairs: Map<string, string>): Stated {
  if (!pairs.has('time_fs')) return {};
  const state = pairs.get('state') ?? '';
  return { lostMotion: true, state: /^\d+$/.test(state) ? Number(state) : undefined };
}

export function readComment(comment: string, namedUnit?: string): Comment & { columns?: Columns } {
  const pairs = pairsOf(comment);
  const unit = namedUnit ? lengthNamed(namedUnit) : unitOf(comment, pairs);
  const { warnings = [], ...electrons } = electronsOf(comment);
  const properties = pairs.get('properties');
  const hasOtherCell =
    /\bcell\s*[=:({]|\b(box|lattice)\s*[=:]/i.test(comment) || /^[t1]|\s[t1]/i.test(pairs.get('pbc') ?? '');
  if (hasOtherCell && !pairs.has('lattice'))
    warnings.push(
      'the cell in its comment is not used. If the system is periodic, give its vectors there as Lattice="…".',
    );
  return {
    ...electrons,
    ...recordedKeys(pairs),
    unit: unit ?? ANGSTROM,
    isUnitAssumed: unit === undefined,
    cell: latticeOf(pairs, unit ?? ANGSTROM),
    columns: properties === undefined ? undefined : columnsOf(properties),
    warnings,
  };
}

function unnamedMotion(rows: readonly string[][]): Structure['bareMotion'] {
  if (rows[0].length < 7) return undefined;
  const isMotion = rows.every((row) => row.length === 7 && row.slice(4).every(isNumber));
  return {
    name: '',
    values: isMotion ? rows.flatMap((row) => row.slice(4).map((word) => parseNumber(word))) : undefined,
  };
}

/** All that a frame says beside its atoms. ASE's calculators take the charge and the spin from sums over the atoms. */
export function readColumns(
  { spin, ...stated }: Comment,
  columns: Columns | undefined,
  rows: readonly string[][],
  atoms: readonly Atom[],
): Stated {
  const warnings = [...(stated.warnings ?? [])];
  const column = (name: RegExp, width: number): { name: string; values: number[] } | undefined => {
    const found = columns?.find(name, width);
    const wordsIn = (row: string[], at: number): string[] => row.slice(at, at + width);
    return (
      found && {
        name: found.name,
        values: rows.flatMap((row) => wordsIn(row, found.at).map((word) => parseNumber(word))),
      }
    );
  };
  const total = (name: RegExp, fits: (value: number) => boolean): number | undefined => {
    const found = column(name, 1);
    if (!found?.values.some(Boolean)) return undefined;
    const exact = sum(found.values);
    if (Math.abs(exact - Math.round(exact)) < 0.05 && fits(Math.round(exact))) return Math.round(exact) + 0;
    warnings.push(`its column ${found.name} is not used. It adds up to ${exact.toFixed(2)}.`);
    return undefined;
  };
  const charge = stated.charge ?? total(/^initial_charges$/i, () => true) ?? total(/^charges?$/i, () => true);
  const electrons = sum(atoms.map(({ atomicNumber }) => atomicNumber)) - (charge ?? 0);
  const canBeUnpaired = (count: number): boolean => (electrons - count) % 2 === 0;
  let { multiplicity } = stated;
  if (multiplicity === undefined && spin !== undefined) {
    multiplicity = !Number.isInteger(spin)
      ? Math.round(2 * Math.abs(spin)) + 1
      : canBeUnpaired(spin) || spin < 1
        ? Math.abs(spin) + 1
        : spin;
    if (multiplicity > 2 && multiplicity !== spin)
      warnings.push(
        `its spin of ${spin} is taken for multiplicity ${multiplicity}. To be sure, write multiplicity= there.`,
      );
  }
  if (multiplicity === undefined) {
    // Moments that cancel are an open-shell singlet, and those of a solid are a guess.
    const moment = total(
      /^initial_magmoms$/i,
      (count) => count !== 0 && !stated.cell && canBeUnpaired(count),
    );
    multiplicity = moment === undefined ? undefined : Math.abs(moment) + 1;
  }
  const masses = column(/^mass(es)?$/i, 1)?.values;
  if (masses?.some((mass) => !(mass > 0))) throw new InputError('its masses must be positive');
  if ([1, 3].some((width) => columns?.find(/^(move_mask|fixed)$/i, width)))
    warnings.push('its marks of fixed atoms are not read.');
  return {
    ...stated,
    charge,
    multiplicity,
    masses,
    momenta: column(/^momenta$/i, 3)?.values.map((p) => p * DALTON * ASE_VELOCITY),
    bareMotion: columns ? column(/^(v|vel\w*|momentum)$/i, 3) : unnamedMotion(rows),
    warnings,
  };
}

/** The keys that a reader could not guess. */
export function commentKeys({ cell, charge = 0, multiplicity = 1 }: Structure): string[] {
  const lattice = cell?.vectors.flat().map((x) => (x / ANGSTROM).toFixed(10));
  const flags = cell?.periodic.map((isPeriodic) => (isPeriodic ? 'T' : 'F'));
  return [
    ...(lattice && flags ? [`Lattice="${lattice.join(' ')}"`, `pbc="${flags.join(' ')}"`] : []),
    ...(charge === 0 ? [] : [`charge=${charge}`]),
    ...(multiplicity > 2 ? [`multiplicity=${multiplicity}`] : []),
  ];
}
