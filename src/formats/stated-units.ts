// The units that a table states for itself: in a heading, or else in its title, comments or the labels of a plot.
import { InputError } from '../errors.js';
import { mentionsIn, plainText, type Mention, type Unit, type UnitDimension } from './unit-names.js';

export type { Unit, UnitDimension };

export interface ColumnText {
  heading?: string;
  notes: readonly string[];
}

export interface UnitChoice {
  dimension: UnitDimension;
  /** The job's key for the unit, and its value. */
  key: string;
  given?: Unit;
  /** Where nothing names one. Atomic units, unless this is given. With `false`, the column is refused. */
  usual?: Unit | false;
}

const ATOMIC: Unit = { name: 'atomic units', size: 1 };

/** A quantity's name with something in brackets, which is likely its unit. */
const BRACKETED: Partial<Record<UnitDimension, RegExp>> = {
  length:
    /(?:distance|length|separation|coordinate|angle|x(?:axis +)?label +["'][^"'([]*)s? *[([][^)\]]+[)\]]/i,
  energy: /(?:energy|energies|potential|y(?:axis +)?label +["'][^"'([]*) *[([][^)\]]+[)\]]/i,
};

/** Units that a table may well be in, but that are not converted. */
const OTHER_UNITS: Partial<Record<UnitDimension, RegExp>> = {
  length: /\b(?:met(?:er|re)s|microns?)\b/i,
  energy: /\b(?:[Jj]oules?|[TGM]Hz|M[Ee]V|keV|aJ)\b/,
};

/** A heading such as EeV or rAng, which may be a name and a unit with nothing between them. */
const RUN_TOGETHER: Partial<Record<UnitDimension, RegExp>> = {
  length: /.(?:ang(?:stroms?)?|Å|nm|pm)$/iu,
  energy: /.(?:ev|(?:kcal|kj)(?:mol)?|cm|ry)$/i,
};

function isSame(a: Unit, b: Unit): boolean {
  return Math.abs(a.size / b.size - 1) < 1e-6;
}

function distinct(units: readonly Unit[]): Unit[] {
  return units.filter((unit, n) => units.findIndex((other) => isSame(unit, other)) === n);
}

/** V(x) and E(r) name no unit, and neither do the indices of V_0_1. */
function withoutArguments(heading: string): string {
  return plainText(heading)
    .replace(/\(\s*[xrqz]\s*\)|(?<=^\p{L}{1,2})(?:_?\d+)+/giu, '')
    .trim();
}

function inHeading(heading: string, dimension: UnitDimension): Mention | undefined {
  const text = withoutArguments(heading);
  // "q/Å" and "q (/Å)" are per Å.
  return mentionsIn(
    dimension === 'inverse length' ? text.replace(/(?<!1 ?)\/(?!.*-1| ?\(?1)/, ' 1/') : text,
    true,
  ).findLast((mention) => (mention.dimension ?? dimension) === dimension && mention.role !== 'passing');
}

/** The unit of a job's key, which has been checked. */
export function unitNamed(name: string | undefined): Unit | undefined {
  const [first, second] = name ? mentionsIn(plainText(name), true) : [];
  return second ? undefined : first;
}

/** Whether a heading names a unit that only this dimension has. */
export function namesUnitOf(dimension: UnitDimension, heading: string): boolean {
  return inHeading(heading, dimension)?.dimension === dimension;
}

/** Those that the notes give for the table's numbers. A unit in brackets counts for more than one in a sentence. */
function inNotes(mentions: readonly Mention[], dimension: UnitDimension, usual: Unit | false): Unit[] {
  const stated = mentions.filter(({ role }) => role !== 'passing');
  const own = stated.filter((mention) => mention.dimension === dimension);
  const labels = own.filter(({ role }) => role === 'label');
  if (labels.length > 0) return distinct(labels);
  const atomic = stated.filter((mention) => !mention.dimension);
  // In diffraction, "a.u." is mostly an intensity's arbitrary unit.
  if (atomic.length === 0 || usual !== ATOMIC) return distinct(own);
  // "r in Å, V in a.u." says nothing against Å.
  const isOfOther = atomic.every(({ subject }) => subject && subject !== dimension);
  return distinct(isOfOther ? own : [...own, ATOMIC]);
}

/** Why the usual unit may be wrong, where the file states none that is understood. */
function doubtOf(
  { heading = '', notes }: ColumnText,
  mentions: readonly Mention[],
  dimension: UnitDimension,
): string | undefined {
  const passing = mentions.find((mention) => mention.dimension === dimension && mention.size !== 1);
  if (passing) return `it mentions ${passing.name}`;
  const angle = mentions.find((mention) => mention.dimension === 'angle' && mention.size !== 1);
  if (angle && dimension === 'length') return `it mentions ${angle.name}`;
  for (const note of notes) {
    const text = withoutArguments(note);
    const [other] = OTHER_UNITS[dimension]?.exec(text) ?? [];
    if (other) return `it mentions ${other}`;
    const [found] = BRACKETED[dimension]?.exec(text) ?? /\bunits?\b.*/i.exec(text) ?? [];
    if (found && mentionsIn(found).length === 0) return `it says ${JSON.stringify(found.slice(0, 60))}`;
  }
  const name = withoutArguments(heading);
  return dimension in BRACKETED && (/[^\p{L} ]/u.test(name) || RUN_TOGETHER[dimension]?.test(name))
    ? `a column is called ${JSON.stringify(heading)}`
    : undefined;
}

/** The size of a column's unit, in atomic units. The job's key comes first, then the heading, then the notes. */
export function columnUnit(
  text: ColumnText,
  { dimension, key, given, usual = ATOMIC }: UnitChoice,
  warn: (text: string) => void,
): number {
  const { heading = '', notes } = text;
  const named = inHeading(heading, dimension);
  const mentions = notes.flatMap((note) => mentionsIn(plainText(note)));
  const stated = named ? [named] : inNotes(mentions, dimension, usual);
  const names = stated.map(({ name }) => name).join(' and ');
  if (given) {
    if (stated.length > 0 && !stated.some((unit) => isSame(unit, given)))
      warn(`it gives its ${dimension} in ${names}, but ${key} is ${given.name}, which is used.`);
    return given.size;
  }
  if (named) return named.size;
  const plain = withoutArguments(heading);
  const inside = mentionsIn(plain, true);
  const isScaled = inside.some((mention) => mention.dimension === dimension);
  // "bond length (Å)" on a line of its own passes for two headings.
  if (!isScaled && inside.length > 0 && stated.length === 1) return stated[0].size;
  // Diffraction's headings are a name and a unit, and nothing else.
  if (isScaled || /[([/]/.test(plain) || (usual !== ATOMIC && /[\s_]\p{L}/u.test(plain))) {
    // The brackets of E(CCSD) hold no unit, and another line may give it.
    if (isScaled || stated.length !== 1 || !mentions.some((mention) => mention.dimension === dimension))
      throw new InputError(`the unit of the column ${JSON.stringify(heading)} is unknown. Give ${key}.`);
    warn(
      `the column ${JSON.stringify(heading)} was read in ${names}. Give ${key} to say so, or to change it.`,
    );
  }
  if (stated.length === 1) return stated[0].size;
  if (!usual || (stated.length > 1 && !stated.some((unit) => isSame(unit, usual))))
    throw new InputError(
      `it names ${names ? `both ${names}` : 'no unit'} for its ${dimension}. Give ${key}.`,
    );
  const doubt = names ? `it names both ${names}` : doubtOf(text, mentions, dimension);
  if (doubt)
    warn(`${doubt}, and its ${dimension} was read in ${usual.name}. Give ${key} to say so, or to change it.`);
  return usual.size;
}
