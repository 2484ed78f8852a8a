// SHARC's initconds: geometries and velocities and, after its excite.py, the states that were selected for each.
import { InputError } from '../errors.js';
import { parseAtom } from './elements.js';
import { checkAtomCount, type Structure } from './structure.js';
import { isNumber, onLine, parseNumber, wordLines, type WordLine } from './words.js';

export interface Sample {
  /** As the file numbers it, from 1. */
  index: number;
  structure: Structure;
  /** For each state that it lists, whether that was selected. Empty if its states were not computed. */
  isSelected: boolean[];
}

export interface Initconds {
  /** Of the states, if the file has any. */
  basis?: 'mch' | 'diagonal';
  /** Of spin-free states, for each multiplicity from 1. */
  counts?: number[];
  equilibrium: Structure;
  /** There is at least one. */
  samples: Sample[];
}

const TITLE = /^\s*SHARC\s+Initial\s+conditions\s+file/i;

const BASES = new Map<string, Initconds['basis']>([
  ['none', undefined],
  ['mch', 'mch'],
  ['diag', 'diagonal'],
]);

/** The lines that end a sample. They follow from the rest, but show that it is whole. */
const ENERGIES = ['Ekin', 'Epot_harm', 'Epot', 'Etot_harm', 'Etot'];

/** After a state's number: two energies, the dipole, the excitation energy and the oscillator strength. */
const STATE_NUMBERS = 10;

export function isInitconds(text: string): boolean {
  return TITLE.test(text);
}

/** What `Repr` names, without reading the samples. */
export function initcondsBasis(text: string): Initconds['basis'] {
  return BASES.get(/^[ \t]*Repr[ \t]+(\S+)/im.exec(text)?.[1].toLowerCase() ?? 'none');
}

function beginsWith(line: WordLine | undefined, keyword: string): boolean {
  return line?.words[0].toLowerCase() === keyword.toLowerCase();
}

class Lines {
  private at = 0;

  constructor(private readonly lines: readonly WordLine[]) {}

  get next(): WordLine | undefined {
    return this.lines[this.at];
  }

  take(what: string): WordLine {
    if (!this.next) throw new InputError(`it is cut short: ${what} should follow its last line`);
    return this.lines[this.at++];
  }

  takeKeyword(keyword: string): WordLine {
    const line = this.take(`"${keyword}"`);
    if (beginsWith(line, keyword)) return line;
    throw new InputError(
      `line ${line.number}: expected "${keyword}", not ${JSON.stringify(line.words[0].slice(0, 40))}`,
    );
  }

  /** Those before the next that begins with one of `keywords`, which must come. */
  takeUntil(...keywords: string[]): WordLine[] {
    const taken = [];
    while (!keywords.some((keyword) => beginsWith(this.next, keyword)))
      taken.push(this.take(`"${keywords[0]}"`));
    return taken;
  }
}

function wholeNumbers(line: WordLine, least: number): number[] {
  return onLine(line, ([keyword, ...words]) => {
    const numbers = words.map((word) => parseNumber(word));
    if (numbers.length > 0 && numbers.every((n) => Number.isInteger(n) && n >= least)) return numbers;
    throw new InputError(`${keyword} needs a whole number of at least ${least}`);
  });
}

function parseHeader(
  lines: readonly WordLine[],
): Pick<Initconds, 'basis' | 'counts'> & { samples: number; atoms: number } {
  const find = (keyword: string): WordLine | undefined => lines.find((line) => beginsWith(line, keyword));
  const [samples, atoms, representation] = ['Ninit', 'Natom', 'Repr'].map((keyword) => {
    const line = find(keyword);
    if (!line) throw new InputError(`its header has no line "${keyword}"`);
    return line;
  });
  const states = find('States');
  return {
    samples: wholeNumbers(samples, 1)[0],
    atoms: wholeNumbers(atoms, 1)[0],
    basis: onLine(representation, ([, name = '']) => {
      if (BASES.has(name.toLowerCase())) return BASES.get(name.toLowerCase());
      throw new InputError(`Repr must be None, MCH or diag, not ${JSON.stringify(name)}`);
    }),
    counts: states && wholeNumbers(states, 0),
  };
}

function parseAtoms(rows: readonly WordLine[]): Structure {
  const atoms = rows.map((line) =>
    onLine(line, ([label, ...words]) => {
      const numbers = words.map((word) => parseNumber(word));
      if (numbers.length !== 8 || !(numbers[4] > 0))
        throw new InputError(
          'expected an element, its nuclear charge, x, y, z, its mass and three velocities',
        );
      return { atom: parseAtom(label), numbers };
    }),
  );
  return {
    atoms: atoms.map(({ atom }) => atom),
    geometry: atoms.flatMap(({ numbers }) => numbers.slice(1, 4)),
    masses: atoms.map(({ numbers }) => numbers[4]),
    velocities: atoms.flatMap(({ numbers }) => numbers.slice(5)),
  };
}

/** A state is known by its number, since the lines need not be in order. */
function selectedStates(lines: readonly WordLine[]): boolean[] {
  const isSelected = new Map<number, boolean>();
  for (const line of lines)
    onLine(line, ([number, ...words]) => {
      const flag = words.pop()?.toLowerCase();
      if (!isNumber(number) || words.length !== STATE_NUMBERS || (flag !== 'true' && flag !== 'false'))
        throw new InputError(`expected the number of a state, ${STATE_NUMBERS} values, and True or False`);
      const state = parseNumber(number);
      if (!Number.isInteger(state) || state < 1 || state > lines.length || isSelected.has(state))
        throw new InputError(`expected each of the states 1 to ${lines.length} once, not ${number}`);
      isSelected.set(state, flag === 'true');
    });
  return lines.map((_, n) => isSelected.get(n + 1)!);
}

function skipEnergies(lines: Lines): void {
  for (const keyword of ENERGIES) {
    onLine(lines.takeKeyword(keyword), ([, value = '', unit]) => {
      if (unit?.toLowerCase() !== 'a.u.')
        throw new InputError(`${keyword} needs a value and "a.u.". Is the file cut short?`);
      parseNumber(value);
    });
  }
}

export function parseInitconds(text: string): Initconds {
  const lines = new Lines(wordLines(text));
  const { samples: count, atoms, basis, counts } = parseHeader(lines.takeUntil('Equilibrium'));
  checkAtomCount(atoms);
  const structureAfter = (keyword: string, ...ends: string[]): Structure => {
    const { number } = lines.takeKeyword(keyword);
    const structure = parseAtoms(lines.takeUntil(...ends));
    if (structure.atoms.length === atoms) return structure;
    throw new InputError(`line ${number}: ${structure.atoms.length} atoms follow, and Natom is ${atoms}`);
  };
  const equilibrium = structureAfter('Equilibrium', 'Index');
  const samples: Sample[] = [];
  while (lines.next) {
    const [index] = wholeNumbers(lines.takeKeyword('Index'), 0);
    const structure = structureAfter('Atoms', 'States', 'Ekin');
    const odd = structure.atoms.findIndex(({ symbol }, i) => symbol !== equilibrium.atoms[i].symbol);
    if (odd >= 0)
      throw new InputError(
        `sample ${index} has ${structure.atoms[odd].symbol} as atom ${odd}, and the equilibrium ${equilibrium.atoms[odd].symbol}`,
      );
    lines.takeKeyword('States');
    const isSelected = selectedStates(lines.takeUntil('Ekin'));
    if (isSelected.length > 0 && !basis)
      throw new InputError(`sample ${index} lists states, so Repr must be MCH or diag`);
    skipEnergies(lines);
    samples.push({ index, structure, isSelected });
  }
  if (samples.length !== count)
    throw new InputError(
      `Ninit is ${count}, and it has ${samples.length} sample${samples.length === 1 ? '' : 's'}. ` +
        `${samples.length < count ? 'It may be cut short. If not, correct' : 'Correct'} Ninit`,
    );
  return { basis, counts, equilibrium, samples };
}
