// Units as people write them in text, and as gnuplot, xmgrace and LaTeX spell them.
import { ANGSTROM, EV_PER_HARTREE, FEMTOSECOND, WAVENUMBERS_PER_HARTREE } from '../numerics/constants.js';

export type UnitDimension = 'length' | 'energy' | 'time' | 'velocity' | 'inverse length' | 'angle';

export interface Unit {
  name: string;
  /** In atomic units. */
  size: number;
}

export interface Mention extends Unit {
  /** Atomic units have none. */
  dimension?: UnitDimension;
  /** `label` is as in "V (eV)", `sentence` as in "energies in eV", and `passing` as in "a well of 2 eV". */
  role: 'label' | 'sentence' | 'passing';
  /** What the words before it are about, if that shows. */
  subject?: UnitDimension;
}

const EV = 1 / EV_PER_HARTREE;
const KILOJOULE_PER_MOLE = 1 / 2625.4996394799;
const PER_MOLE = String.raw`(?: ?/ ?mole?| per mole?|[ .*·_]?mol(?:e?-1)?)?`;
const Å = String.raw`(?:å|[aå]ngstr(?:o|ö|oe)ms?|angs?t?\.?)`;

function inverse(unit: string): string {
  return String.raw`${unit}-1|1? ?/ ?${unit}(?<=1 ?/ ?${unit})|(?:inverse|inv\.?|per|reciprocal)[ _]?${unit}`;
}

/**
 * `plain` is a unit wherever it stands, in any letter case. `guarded` is also a word, an element or a state, and so
 * must have its case, and stand where a unit would. The longer of two that begin alike comes first.
 */
const SPELLINGS: [UnitDimension | undefined, name: string, size: number, plain: string, guarded?: string][] =
  [
    ['velocity', 'Å/fs', ANGSTROM / FEMTOSECOND, `(?:${Å}|a)(?: ?/ ?fs| fs-1)`],
    ['velocity', 'Å/ps', ANGSTROM / FEMTOSECOND / 1000, `(?:${Å}|a)(?: ?/ ?ps| ps-1)`],
    ['velocity', 'nm/ps', ANGSTROM / FEMTOSECOND / 100, 'nm(?: ?/ ?ps| ps-1)|km/s'],
    ['velocity', 'bohr/fs', 1 / FEMTOSECOND, 'bohr(?: ?/ ?fs| fs-1)'],
    ['velocity', 'm/s', (1e-5 * ANGSTROM) / FEMTOSECOND, 'm/s|m s-1'],
    ['inverse length', 'Å^-1', 1 / ANGSTROM, inverse(`(?:${Å}|a)`)],
    ['inverse length', 'nm^-1', 0.1 / ANGSTROM, inverse('(?:nm|nanomet(?:er|re)s?)')],
    ['inverse length', 'pm^-1', 100 / ANGSTROM, inverse('pm')],
    ['inverse length', 'bohr^-1', 1, inverse('(?:bohrs?|a_?0)')],
    [
      'energy',
      'cm^-1',
      1 / WAVENUMBERS_PER_HARTREE,
      `${inverse('(?:cm|centimet(?:er|re)s?)')}|wave ?numbers?`,
    ],
    ['energy', 'kcal/mol', 4.184 * KILOJOULE_PER_MOLE, `k(?:ilo)?cal(?:orie)?s?${PER_MOLE}`],
    ['energy', 'kJ/mol', KILOJOULE_PER_MOLE, `(?:kj|kilojoules?)${PER_MOLE}`],
    ['energy', 'meV', EV / 1000, 'milli-?electron[ -]?volts?', 'me[Vv]'],
    ['energy', 'eV', EV, 'ev|electron[ -]?volts?'],
    ['energy', 'millihartree', 1e-3, 'milli-?hartrees?|mhartrees?', 'mE_?h|mHa?'],
    ['energy', 'hartree', 1, 'hartrees?(?![ –-]+(?:fock|product|potential))', 'E_?[hH]|eh|[Hh]a|HA'],
    ['energy', 'rydberg', 0.5, '', '(?:[Rr]ydbergs?|RYDBERGS?)(?![ -]+(?:[Ss]tate|series|atom))|[Rr]yd?|RY'],
    ['energy', 'kelvin', 3.166811563455557e-6, 'kelvins?', 'K'],
    ['length', 'Å', ANGSTROM, Å, String.raw`A(?![ -]+(?:[Ss]tate|band)|['′"]\S)`],
    ['length', 'bohr', 1, 'bohrs?', 'a_?0'],
    ['length', 'nm', 10 * ANGSTROM, 'nanomet(?:er|re)s?', 'nm|NM'],
    ['length', 'pm', ANGSTROM / 100, 'picomet(?:er|re)s?', 'pm'],
    ['time', 'fs', FEMTOSECOND, 'fs|femtoseconds?'],
    ['time', 'ps', 1000 * FEMTOSECOND, 'ps|picoseconds?'],
    ['angle', 'degrees', Math.PI / 180, 'deg(?:rees?(?! of))?|°'],
    ['angle', 'radians', 1, 'rad(?:ians?)?'],
    [undefined, 'atomic units', 1, String.raw`a\. ?u\.?|atomic[ _]units?`, 'au|AU'],
  ];

const PATTERNS = SPELLINGS.flatMap(([dimension, name, size, ...sources]) =>
  sources.flatMap((source, isGuarded) => {
    const whole = String.raw`(?<!\p{L})(?:${source})(?![\p{L}\d]|-\d)`;
    return source
      ? { dimension, name, size, isGuarded, pattern: new RegExp(whole, isGuarded ? 'gu' : 'giu') }
      : [];
  }),
);

/** A value, as in "2.5 eV" or "10^-3 eV", but not the name in "V01 eV". Or a unit that the numbers no longer have. */
const PASSING =
  /(?:(?<![\p{L}_\d]|col(?:umn|\.)? ?)\d[\d.,]*(?:[e^]?[+-]?\d+)?[ *×]*|\b(?:from|originally(?: in)?|not(?: in)?) )$/iu;
const LABEL = /[([/] ?(?:in )?$|_$/i;
const SENTENCE = /(?:\bin|\bunits?(?: of| are| is)?|[:=,;"'])[ \t]*$/i;
const SUBJECTS: [UnitDimension, RegExp][] = [
  ['length', /(?:^|\P{L})(?:[rxz]|(?:distance|length|separation|coordinate|position)s?)(?!\p{L})/giu],
  ['energy', /(?:^|\P{L})(?:[veu]|energy|energies|potentials?|couplings?)(?!\p{L})/giu],
  ['velocity', /(?:velocit(?:y|ies)|moment(?:um|a))/giu],
];
/** No title is longer. */
const MOST_CHARACTERS = 2000;

/** Without the markup of plotting programs, and with one spelling of Å and of a power of −1. */
export function plainText(text: string): string {
  return (
    text
      .slice(0, MOST_CHARACTERS)
      .normalize('NFKC')
      .replace(/[−–]/g, '-')
      // LaTeX's, gnuplot's and xmgrace's Å, and its byte in a legacy code page.
      .replace(/\\+(?:AA|r\{A\}|mathring\{A\}|305|cE\\C|#\{c5\})|\ufffd(?=ngstr|[)\]]|\^?-1)/g, 'Å')
      .replace(/\\(?:mathrm|text|rm)\b|\\f\{[^}]*\}|\\[SsN,]|[{}$]/g, '')
      .replace(/(?<=\p{L}) ?(?:\^|\*\*)(?:\((-\d)\)|(-\d))/gu, '$1$2')
  );
}

function subjectOf(before: string): UnitDimension | undefined {
  const found = SUBJECTS.filter(([, words]) => before.search(words) >= 0);
  return found.length === 1 ? found[0][0] : undefined;
}

/** In the order of a line of `plainText`. In a heading, the last word stands where a unit would. */
export function mentionsIn(line: string, isHeading = false): Mention[] {
  const found: { at: number; end: number; spelling: (typeof PATTERNS)[number] }[] = [];
  for (const spelling of PATTERNS) {
    for (const { index: at, 0: word } of line.matchAll(spelling.pattern)) {
      const end = at + word.length;
      if (!found.some((other) => at < other.end && end > other.at)) found.push({ at, end, spelling });
    }
  }
  found.sort((a, b) => a.at - b.at);
  // Such as "# A  eV".
  const rest = found.reduceRight((text, { at, end }) => text.slice(0, at) + text.slice(end), line);
  const isOnlyUnits = !/[\p{L}\d]/u.test(rest.replace(/\b(?:units?|and|in|are)\b/gi, ''));
  return found.flatMap(({ at, end, spelling: { dimension, name, size, isGuarded } }, n): Mention[] => {
    const [before, after] = [line.slice(0, at), line.slice(end)];
    const subject = subjectOf(before.slice(found[n - 1]?.end));
    const isLast = isHeading && /^[ )\]]*$/.test(after);
    // "pm" follows a time of day, and "K" a temperature.
    if (PASSING.test(before))
      return /^(?:K|A|pm)$/.test(line.slice(at, end)) && !isHeading
        ? []
        : [{ dimension, name, size, role: 'passing' }];
    const isLabel = LABEL.test(before);
    if (isGuarded && !isLast && !isOnlyUnits && name !== 'meV') {
      if (!isLabel && !SENTENCE.test(before) && !/ and $/.test(before)) return [];
      // A single letter must follow what it measures: NaI (A) is a state.
      if (end - at === 1 && subject !== dimension && !/\bunits?\b/i.test(before)) return [];
    }
    return [{ dimension, name, size, subject, role: isLabel ? 'label' : 'sentence' }];
  });
}
