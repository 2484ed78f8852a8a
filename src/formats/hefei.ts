// Hefei-NAMD's EIGTXT and NATXT, which have a record for each step, and the keys of its `inp` that bear on them.
import { InputError, located } from '../errors.js';
import { exists, pathIn } from './disk.js';
import { readTable } from './table.js';
import { readText } from './text.js';
import { checkEnding, parseNumber, wordLines } from './words.js';

export const [ENERGY_FILE, COUPLING_FILE] = ['EIGTXT', 'NATXT'];

export interface Couplings {
  path: string;
  /** ⟨i(t)|j(t + Δt)⟩ − ⟨i(t + Δt)|j(t)⟩ at [step][i][j], flat. */
  real: Float64Array;
  imaginary?: Float64Array;
}

export interface HefeiRun {
  path: string;
  states: number;
  steps: number;
  /** At [step][state], flat. They are in eV, unless `notes` say otherwise. */
  energies: Float64Array;
  notes: string[];
  couplings?: Couplings;
}

export interface HefeiInput {
  path: string;
  /** POTIM, in fs. */
  timestep?: number;
  /** From BMIN to BMAX. */
  bands?: number;
  isHole: boolean;
}

interface Numbers {
  values: Float64Array;
  /** How many numbers each line has. */
  widths: number[];
  notes: string[];
  /** Then `values` are pairs, of which `widths` count one for each. */
  isComplex: boolean;
}

/** As Fortran's list output: it may be wrapped after any number, and writes a complex one as (re,im). */
function parseList(text: string): Numbers {
  const isComplex = text.includes('(');
  const plain = isComplex ? text.replace(/[(,)]/g, ' ') : text;
  const [rows, widths]: [Float64Array[], number[]] = [[], []];
  let total = 0;
  plain.split('\n').forEach((line, at) => {
    const words = line.match(/\S+/g);
    if (!words) return;
    rows.push(located(`line ${at + 1}`, () => Float64Array.from(words, (word) => parseNumber(word))));
    widths.push(words.length / (isComplex ? 2 : 1));
    total += words.length;
  });
  if (total === 0) throw new InputError('it has no numbers');
  if (isComplex && !text.trimEnd().endsWith(')')) throw new InputError('it is cut short');
  if (/\S$/.test(plain.slice(-1))) checkEnding(plain.slice(-200), wordLines(plain.slice(-200)));
  const values = new Float64Array(total);
  rows.reduce((at, row) => (values.set(row, at), at + row.length), 0);
  return { values, widths, notes: [], isComplex };
}

function readNumbers(path: string): Numbers {
  const text = readText(path);
  if (!/[^\d\s.eEdD+-]/.test(text) || /^\s*\(\s*[-\d.]/.test(text))
    return located(path, () => parseList(text));
  // It has been through an editor or a spreadsheet.
  const { rows, notes } = readTable(path);
  return {
    values: Float64Array.from(rows.flat()),
    widths: rows.map(({ length }) => length),
    notes,
    isComplex: false,
  };
}

function readCouplings(folder: string): (Couplings & { widths: number[] }) | undefined {
  const [whole, realPart, imaginaryPart] = ['', '_RE', '_IM'].map((end) =>
    pathIn(folder, COUPLING_FILE + end),
  );
  const path = [whole, realPart].find(exists);
  if (!path) return undefined;
  const { values, widths, isComplex } = readNumbers(path);
  if (isComplex) {
    const [real, imaginary] = [0, 1].map((part) => values.filter((_, at) => at % 2 === part));
    return { path, real, imaginary, widths };
  }
  const imaginary = path === realPart ? readNumbers(imaginaryPart).values : undefined;
  if (imaginary && imaginary.length !== values.length)
    throw new InputError(
      `${imaginaryPart} has ${imaginary.length} numbers, and ${path} has ${values.length}`,
    );
  return { path, real: values, imaginary, widths };
}

export function readHefeiInput(folder: string): HefeiInput | undefined {
  const path = pathIn(folder, 'inp');
  const text = exists(path) ? readText(path).replace(/!.*/g, '') : '';
  if (!/&NAMDPARA/i.test(text)) return undefined;
  const valueOf = (key: string): string | undefined =>
    new RegExp(String.raw`\b${key}\s*=\s*([^\s,/]+)`, 'i').exec(text)?.[1];
  const [timestep, lowest, highest] = ['POTIM', 'BMIN', 'BMAX'].map((key) =>
    Number(valueOf(key)?.replace(/d/i, 'e')),
  );
  return {
    path,
    timestep: timestep || undefined,
    bands: highest - lowest + 1 || undefined,
    isHole: /^\.?t/i.test(valueOf('LHOLE') ?? ''),
  };
}

/** Of a record: a line, or the lines up to the first short one where ifort has wrapped them. */
function recordLength(widths: readonly number[]): number {
  const short = widths.findIndex((width) => width !== widths[0]);
  return short < 0 || widths[0] > 3 ? widths[0] : short * widths[0] + widths[short];
}

/** Records of 3, 6 or 9 numbers look alike once they are wrapped at 3. Then the other files tell. */
function countStates(
  energies: Numbers,
  couplings?: Couplings & { widths: number[] },
  bands?: number,
): number {
  const length = recordLength(energies.widths);
  if (length !== 3 || couplings?.widths[0] === 9) return length;
  const ratio = (couplings?.real.length ?? 0) / energies.values.length;
  return [ratio, bands ?? 0].find((states) => states > 0 && states % 3 === 0) ?? length;
}

export function readHefeiRun(folder: string, input?: HefeiInput): HefeiRun {
  const path = pathIn(folder, ENERGY_FILE);
  const [energies, couplings] = [readNumbers(path), readCouplings(folder)];
  const states = countStates(energies, couplings, input?.bands);
  const countRecords = (file: string, widths: readonly number[], length: number): number => {
    let [records, filled] = [0, 0];
    for (const width of widths) {
      filled += width;
      if (filled > length || (filled < length && width > 3)) break;
      if (filled === length) [records, filled] = [records + 1, 0];
    }
    if (filled === 0) return records;
    throw new InputError(`${file}: step ${records} does not have the ${length} numbers of ${states} states`);
  };
  if (energies.isComplex) throw new InputError(`${path} holds complex numbers, not energies`);
  const energySteps = countRecords(path, energies.widths, states);
  const steps = couplings ? countRecords(couplings.path, couplings.widths, states ** 2) : energySteps;
  // The energies may go on to the end of the last coupling's step.
  if (couplings && steps !== energySteps && steps !== energySteps - 1)
    throw new InputError(`${path} has ${energySteps} steps, and ${couplings.path} has ${steps}`);
  return { path, states, steps, energies: energies.values, notes: energies.notes, couplings };
}
