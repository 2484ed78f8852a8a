// Gaussian's output, and the imitation of it that xtb writes as g98.out.
import { InputError } from '../errors.js';
import { ANGSTROM } from '../numerics/constants.js';
import { zeros } from '../numerics/numbers.js';
import { massesOf, parseAtom } from './elements.js';
import { fixedNumbers, fromTriangle, GHOSTS, isSameShape, linesOf, withOutcome } from './logs.js';
import { cellOf, checkAtomCount, type Structure } from './structure.js';
import { isNumber, onLine, type WordLine } from './words.js';

type Vibrations = NonNullable<Structure['vibrations']>;

/** What stands in place of an atomic number. */
const [GHOST, DUMMY, TRANSLATION] = [0, -1, -2];

const LANDMARK =
  /^[ \t]*(?:(?<orientation>Input|Z-Matrix|Standard)[ \t]+orientation:|(?<modes>Harmonic[ \t]+frequencies[ \t]+\(cm)|(?<archive>1[\\|]1[\\|]))/gim;

export function isGaussianLog(text: string): boolean {
  return /Entering\s+Gaussian\s+System|Gaussian,\s+Inc\.|^[ \t]*(Standard|Input)\s+orientation:/im.test(text);
}

interface Centre {
  number: number;
  position: number[];
}

function isRule({ words }: WordLine): boolean {
  return /^-{5}/.test(words[0]);
}

function numbersFrom(line: WordLine, from: number, count?: number): number[] {
  return onLine(line, (words) => fixedNumbers(words.slice(from).join(' '), count));
}

/** Nothing, if the file ends inside the table. */
function centresOf(lines: readonly WordLine[]): Centre[] | undefined {
  const rules: number[] = [];
  for (let at = 0; at < lines.length && rules.length < 3; at++) if (isRule(lines[at])) rules.push(at);
  const rows = lines.slice((rules[1] ?? lines.length) + 1, rules[2]);
  checkAtomCount(rows.length);
  if (rules.length < 3) return undefined;
  // Old versions have no column for the atomic type.
  const width = rows.length > 0 && numbersFrom(rows[0], 0).length === 5 ? 5 : 6;
  return rows
    .map((row) => numbersFrom(row, 0, width))
    .map((numbers) => ({ number: numbers[1], position: numbers.slice(-3).map((x) => x * ANGSTROM) }))
    .filter(({ number }) => number !== DUMMY);
}

function structureOf(centres: readonly Centre[]): Structure {
  const atoms = centres.filter(({ number }) => number > GHOST);
  if (atoms.length === 0) throw new InputError('one of its geometries has no atoms');
  return {
    atoms: atoms.map(({ number }) => parseAtom(String(number))),
    geometry: atoms.flatMap(({ position }) => position),
    unit: ANGSTROM,
    cell: cellOf(centres.filter(({ number }) => number === TRANSLATION).map(({ position }) => position)),
    warnings: centres.some(({ number }) => number === GHOST) ? [GHOSTS] : [],
  };
}

/** A row has x, y and z of an atom for each mode or, with HPModes, one of them. Frozen atoms have no rows. */
function vibrationsOf(
  lines: readonly WordLine[],
  centres: readonly Centre[],
): Vibrations & { isLast: boolean } {
  const [wavenumbers, displacements]: [number[], number[][]] = [[], []];
  const rowCounts = new Set<number>();
  let at = 0;
  const isHeading = (line: WordLine): boolean => /^Frequencies$/i.test(line.words[0]);
  for (;;) {
    // Between two groups stand the numbers of the modes and their symmetries.
    const ahead = lines.slice(at, at + (at === 0 ? 12 : 3)).findIndex(isHeading);
    if (ahead < 0) break;
    const heading = lines[(at += ahead)];
    const [, dashes = ''] = heading.words;
    const isPrecise = dashes.startsWith('---');
    const listed = onLine(heading, (words) =>
      fixedNumbers(
        words
          .slice(1)
          .join(' ')
          .replace(isPrecise ? '---' : '--', ''),
      ),
    );
    const group = listed.map(() => zeros(3 * centres.length));
    while (at < lines.length && !/^(Atom|Coord)$/i.test(lines[at].words[0])) at++;
    const first = ++at;
    const isRow = ({ words }: WordLine): boolean =>
      words.every(isNumber)
        ? words.some((word) => word.includes('.'))
        : isNumber(words[0]) && words.length > 4;
    for (; at < lines.length && isRow(lines[at]); at++) {
      const numbers = numbersFrom(lines[at], 0, isPrecise ? 3 + listed.length : 2 + 3 * listed.length);
      const [axis, atom, element, ...values] = isPrecise ? numbers : [1, ...numbers];
      if (centres[atom - 1]?.number !== element || ![1, 2, 3].includes(axis))
        throw new InputError(`line ${lines[at].number}: this row of a mode fits no atom of the geometry`);
      const width = isPrecise ? 1 : 3;
      group.forEach((mode, n) =>
        mode.splice(3 * atom + axis - 4, width, ...values.slice(width * n, width * (n + 1))),
      );
    }
    rowCounts.add(at - first);
    if (at === first || rowCounts.size > 1)
      throw new InputError(`line ${heading.number}: these modes lack some atoms. The file may be cut short`);
    wavenumbers.push(...listed);
    displacements.push(
      ...group.map((mode) => mode.filter((_, k) => centres[Math.floor(k / 3)].number > GHOST)),
    );
  }
  return { wavenumbers, displacements, isLast: lines.length - at < 3 };
}

/** The summary at the end of a job has the Hessian to eight decimals, in the orientation of the input. */
function archivedHessian(block: string, { geometry }: Structure): Structure['hessian'] {
  const sections = block.replace(/\s/g, '').replaceAll('|', '\\').split('\\\\');
  const size = geometry.length;
  const numbersIn = (words: string[]): number[] => words.map((word) => (isNumber(word) ? Number(word) : NaN));
  const own = (sections[3] ?? '')
    .split('\\')
    .slice(1)
    .flatMap((atom) => numbersIn(atom.split(',').slice(-3)).map((x) => x * ANGSTROM));
  const at = sections.findIndex((section) => /NImag=/i.test(section));
  const values = at < 0 || at + 2 >= sections.length ? [] : numbersIn(sections[at + 1].split(','));
  const isWhole = values.length === (size * (size + 1)) / 2 && values.every(Number.isFinite);
  return isWhole && isSameShape(own, geometry)
    ? { matrix: fromTriangle(values, size), geometry: own }
    : undefined;
}

/** One job of a log. `firstLine` is the count of lines before it. */
function jobStructures(job: string, firstLine: number, isXtb: boolean): Structure[] {
  // The first is of the whole system, and any others are of fragments or layers.
  const [, charge, multiplicity] = /^[ \t]*Charge\s*=\s*(-?\d+)\s+Multiplicity\s*=\s*(\d+)/im.exec(job) ?? [];
  const weights = [...job.matchAll(/^[ \t]*AtmWgt=(.*)\n/gim)].flatMap(([, row]) => fixedNumbers(row));
  const marks = [...job.matchAll(LANDMARK)];
  const structures: Structure[] = [];
  let [centres, isInput, line, counted]: [Centre[], boolean, number, number] = [[], false, firstLine, 0];
  for (const [n, { index, groups = {} }] of marks.entries()) {
    const block = job.slice(index, marks[n + 1]?.index);
    line += job.slice(counted, index).split('\n').length - 1;
    counted = index;
    const lines = (): WordLine[] => linesOf(block, line);
    const last = structures.at(-1);
    if (groups.orientation) {
      const found = centresOf(lines());
      if (!found) continue;
      const isStandard = /standard/i.test(groups.orientation);
      // Modes are in the standard orientation wherever there is one.
      if (isStandard && isInput) structures.pop();
      [centres, isInput] = [found, !isStandard];
      const structure = structureOf(centres);
      const masses = weights.slice(0, centres.length).filter((_, i) => centres[i].number > GHOST);
      if (isXtb) structure.masses = massesOf(structure.atoms, 'naturalMixture');
      else if (masses.length === structure.atoms.length) structure.masses = masses;
      structures.push(
        charge ? { ...structure, charge: Number(charge), multiplicity: Number(multiplicity) } : structure,
      );
    } else if (groups.modes) {
      if (!last) throw new InputError(`line ${line + 1}: no geometry stands before these frequencies`);
      const { isLast, ...vibrations } = vibrationsOf(lines(), centres);
      const lacksModes = vibrations.wavenumbers.length < Math.max(1, last.geometry.length - 6);
      // xtb's file ends with its modes, and Gaussian's goes on.
      const isAtEnd = isLast && n === marks.length - 1 && !/Normal\s+termination/i.test(block);
      if (isXtb ? lacksModes || !/\d\.\d\d\s*$/.test(block) : isAtEnd)
        throw new InputError('it is cut short inside its frequencies');
      addVibrations(last, vibrations, block);
      isInput = false;
    } else if (last?.vibrations) last.hessian = archivedHessian(block, last);
  }
  for (const structure of structures)
    if (!structure.masses && /\(.*\bIso\s*=/i.test(job))
      structure.warnings?.push('its isotopes are not read, since it does not list their masses.');
  return structures;
}

/** With HPModes the same modes are listed twice, the precise ones first. The masses follow the second list. */
function addVibrations(structure: Structure, vibrations: Vibrations, block: string): void {
  const first = (structure.vibrations ??= vibrations);
  if (first.wavenumbers.some((wavenumber, n) => !(Math.abs(wavenumber - vibrations.wavenumbers[n]) < 0.01))) {
    structure.warnings?.push('it lists several sets of frequencies for this geometry. The first is used.');
    return;
  }
  const listed = [
    ...block.matchAll(/^[ \t]*Atom\s*\d+\s+has\s+atomic\s+number\s*[1-9]\d*\s+and\s+mass\s*(\d+\.\d{5})/gim),
  ];
  if (listed.length < structure.atoms.length) return;
  // These are the masses of the modes, which ReadIsotopes may have changed, but they have fewer digits.
  structure.masses = structure.atoms.map((_, i) => {
    const [mass, precise = 0] = [Number(listed[i][1]), structure.masses?.[i]];
    return Math.abs(mass - precise) < 1e-5 ? precise : mass;
  });
}

function jobsOf(text: string): string[] {
  const ends = [...text.matchAll(/(?:Normal\s+termination|Error\s+termination\s+via).*/gi)];
  const starts = [0, ...ends.map((end) => end.index + end[0].length)];
  return starts.map((start, n) => text.slice(start, starts[n + 1]));
}

export function parseGaussianLog(text: string): Structure[] {
  const isXtb = /generated\s+by\s+the\s+xtb\s+code/i.test(text);
  const jobs = jobsOf(text);
  let line = 0;
  const structures = jobs.flatMap((job) => {
    const found = jobStructures(job, line, isXtb);
    line += job.split('\n').length - 1;
    return found;
  });
  if (isXtb && !structures[0]?.vibrations) throw new InputError('it is cut short before its frequencies');
  const lastEnd = [...text.matchAll(/Normal\s+termination/gi)].at(-1)?.index;
  const isFinished =
    lastEnd !== undefined &&
    !/orientation:|Error\s+termination|Link1:|Entering\s+Link/i.test(text.slice(lastEnd));
  // A frequency job finds its geometry stationary once more.
  const optimising = jobs.filter((job) => (job.match(/SCF\s+Done/gi) ?? []).length !== 1).join('');
  const optimisations = (optimising.match(/Stationary\s+point\s+found/gi) ?? []).length;
  return withOutcome(structures, { optimisations, isFinished: isXtb || isFinished });
}
