// Turbomole's data groups, its gradient file (which xtb writes too) and the output of egrad. Atomic units.
import { InputError } from '../errors.js';
import { ANGSTROM } from '../numerics/constants.js';
import { parseAtom } from './elements.js';
import { cellOf, checkAtomCount, type Structure } from './structure.js';
import { parseNumber, wordsOf } from './words.js';

/** Fortran may leave out the leading 0, and let two numbers touch. */
const FORTRAN_NUMBER = /[+-]?\d*\.\d+(?:[DE][+-]\d\d+?(?=$|[^\d.]))?|NaN|\*{3,}/gi;

function numbersIn(line: string): number[] {
  return (line.match(FORTRAN_NUMBER) ?? []).map((word) => parseNumber(word));
}

/** The text of each group, from its `$` on, up to `$end`. */
export function dataGroups(text: string): string[] {
  const groups = text.split(/^(?=\$)/m).filter((group) => group.startsWith('$'));
  const end = groups.findIndex((group) => /^\$end\b/.test(group));
  if (end < 0) throw new InputError('it has no $end, so it is cut short or is not a file of Turbomole');
  return groups.slice(0, end).map((group) => group.trimEnd());
}

export function isGroup(group: string, name: string): boolean {
  return group.startsWith(`$${name}`) && !/^\S/.test(group.slice(name.length + 1));
}

/** The lines after the first, without comments. */
export function bodyOf(group = ''): string[] {
  return group
    .split('\n')
    .slice(1)
    .filter((line) => !/^\s*(#|$)/.test(line));
}

export function coordinateLines(symbols: readonly string[], position: readonly number[]): string[] {
  return symbols.map((symbol, i) =>
    [...position.slice(3 * i, 3 * i + 3).map((x) => x.toFixed(14).padStart(22)), symbol.toLowerCase()].join(
      ' ',
    ),
  );
}

export function symbolsIn(coord: string): string[] {
  return bodyOf(coord).map((line) => wordsOf(line)[3] ?? '');
}

function unitOf(group: string): number {
  if (/^.*\bfrac/.test(group)) throw new InputError('fractional coordinates are not read');
  return /^.*\bangs/.test(group) ? ANGSTROM : 1;
}

/** `$coord`, with what xtb reads beside it. */
export function parseCoord(text: string): Structure {
  const lower = text.toLowerCase().replace(/^[ \t]+\$/gm, '$');
  checkAtomCount(bodyOf(/^\$coord[^$]*/m.exec(lower)?.[0]).length);
  const groups = dataGroups(lower);
  const [coord = '', lattice = '', periodic, charge, spin, eht] = [
    'coord',
    'lattice',
    'periodic',
    'chrg',
    'spin',
    'eht',
  ].map((name) => groups.find((group) => isGroup(group, name)));
  const rows = bodyOf(coord).map(wordsOf);
  if (rows.length === 0) throw new InputError('its $coord has no atoms. Name the file that holds them');
  if (rows.some((words) => words.length < 4))
    throw new InputError('each line of $coord needs x, y, z and an element');
  const whole = (pattern: RegExp, group = ''): number | undefined => {
    const [, digits] = pattern.exec(group) ?? [];
    return digits === undefined ? undefined : Number(digits);
  };
  const axes = whole(/\s(\d)/, periodic) ?? 0;
  const vectors = bodyOf(lattice).map((line) =>
    [...wordsOf(line), '0', '0'].slice(0, 3).map((word) => parseNumber(word) * unitOf(lattice)),
  );
  if (vectors.length < axes)
    throw new InputError(`$periodic needs a $lattice of ${axes} vectors. $cell is not read`);
  const unpaired = whole(/unpaired\s*=\s*(\d+)/, eht) ?? whole(/\s(\d+)/, spin);
  const unit = unitOf(coord);
  return {
    atoms: rows.map((words) => parseAtom(words[3])),
    geometry: rows.flatMap((words) =>
      words.slice(0, 3).map((word) => parseNumber(word, 'coordinate') * unit),
    ),
    unit,
    cell: cellOf(vectors.slice(0, axes)),
    charge: whole(/charge\s*=\s*([+-]?\d+)/, eht) ?? whole(/\s([+-]?\d+)/, charge),
    multiplicity: unpaired === undefined ? undefined : unpaired + 1,
    warnings: rows.some((words) => words[4] === 'f') ? ['its marks of fixed atoms are not read.'] : [],
  };
}

/** The elements of `$hessian`, row after row. Turbomole numbers its lines, and xtb does not. */
export function hessianElements(text: string): number[] {
  const [group] = /^[ \t]*\$hessian\b[^$]*/im.exec(text) ?? [];
  return bodyOf(group).flatMap((line) => {
    if (/[^\s\d.de+-]/i.test(line))
      throw new InputError(`expected numbers, not ${JSON.stringify(line.trim().slice(0, 80))}`);
    return numbersIn(line);
  });
}

/** The last cycle of `$grad`. */
export function readGradientFile(text: string, atoms: number): { energy: number; gradient: number[] } {
  const lines = bodyOf(dataGroups(text).find((group) => isGroup(group, 'grad')));
  const [header = '', ...rows] = lines.slice(lines.findLastIndex((line) => /^\s*cycle/.test(line)));
  const [, energy] = /energy\s*=\s*(\S+)/.exec(header) ?? [];
  if (energy === undefined || rows.length !== 2 * atoms)
    throw new InputError(`the gradient file has no whole cycle of ${atoms} atoms`);
  return { energy: parseNumber(energy), gradient: rows.slice(atoms).flatMap(numbersIn) };
}

export interface Egrad {
  /** From the ground state on. */
  energies: number[];
  /** Of the excited states, in the length representation. */
  oscillatorStrengths: number[];
  /** Older versions do not name the states, since they have only one of each. */
  gradients: { state?: number; vector: number[] }[];
  couplings: { states?: [bra: number, ket: number]; vector: number[] }[];
}

/** Groups of up to five atoms, each with a row for x, y and z. */
function vectorIn(section: string): number[] {
  const lines = section.split('\n').filter((line) => line.trim() !== '');
  const vector: number[] = [];
  for (
    let at = lines.findIndex((line) => /^\s*ATOM\s/.test(line));
    /^\s*ATOM\s/.test(lines[at] ?? '');
    at += 4
  ) {
    const rows = lines.slice(at + 1, at + 4).map(numbersIn);
    vector.push(...rows[0].flatMap((_, atom) => rows.map((row) => row[atom])));
  }
  return vector;
}

export function readEgrad(output: string): Egrad {
  if (/not converged/.test(output)) throw new InputError('egrad did not converge');
  if (!/egrad : all done/.test(output)) throw new InputError('egrad did not finish');
  const all = (pattern: RegExp): number[] =>
    [...output.matchAll(pattern)].map(([, word]) => parseNumber(word));
  const sections = output.split(/^ *(?=cartesian (?:gradients? of|nonadiabatic coupling))/m).slice(1);
  return {
    energies: all(/^\s*Total energy:\s*(\S+)/gm),
    oscillatorStrengths: all(
      /Oscillator strength:\s+velocity representation:\s*\S+\s+length representation:\s*(\S+)/g,
    ),
    gradients: sections
      .filter((section) => section.startsWith('cartesian gradient'))
      .map((section) => {
        const [, state] = /^.*excited state\s+(\d+)/.exec(section) ?? [];
        return { state: state ? Number(state) : undefined, vector: vectorIn(section) };
      }),
    couplings: sections
      .filter((section) => section.startsWith('cartesian nonadiabatic'))
      .map((section) => {
        const [, bra, ket] = /^.*\s+<\s*(\d+)\s*\|\s*d\/dR\s*\|\s*(\d+)\s*>/.exec(section) ?? [];
        return { states: bra ? [Number(bra), Number(ket)] : undefined, vector: vectorIn(section) };
      }),
  };
}
