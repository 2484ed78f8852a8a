// Operator files of Heidelberg MCTDH and Quantics, as far as they describe a polynomial vibronic Hamiltonian.
import { InputError, located, unknownName } from '../errors.js';
import { checkLimit } from '../limits.js';
import {
  ANGSTROM,
  DALTON,
  EV_PER_HARTREE,
  FEMTOSECOND,
  WAVENUMBERS_PER_HARTREE,
} from '../numerics/constants.js';
import { evaluateCoefficient, evaluateReal } from './mctdh-arithmetic.js';
import { readText } from './text.js';

/** A coefficient times one operator for each mode that it names. In atomic units, and counted from 0. */
export interface OperatorTerm {
  line: number;
  value: number;
  /** Whether `value` is a multiple of i. */
  isImaginary: boolean;
  /** |row⟩⟨column|, with its mirror if it is symmetric. Without it, the term is the same on all states. */
  element?: { row: number; column: number; isSymmetric: boolean };
  /** A mode for each power of its coordinate, rising: q₀² q₃ is [0, 0, 3]. */
  modes: number[];
  /** The mode whose −½ ∂²/∂q² this is. It then has no `modes`. */
  kinetic?: number;
}

export interface Operator {
  /** Of all the columns. The electronic one has no coordinate. */
  labels: string[];
  electronic?: number;
  terms: OperatorTerm[];
  /** The names of the further operators, which are not read. */
  others: string[];
}

interface Line {
  number: number;
  text: string;
}

/** By the keywords of MCTDH, in lower case. */
const UNITS: Readonly<Record<string, number>> = {
  au: 1,
  mh: 1e-3,
  ev: 1 / EV_PER_HARTREE,
  mev: 1e-3 / EV_PER_HARTREE,
  'cm-1': 1 / WAVENUMBERS_PER_HARTREE,
  'kcal/mol': 4.184 / 2625.4996394799,
  'kj/mol': 1 / 2625.4996394799,
  kelvin: 3.166811563455557e-6,
  invev: EV_PER_HARTREE,
  amu: DALTON,
  'p-mass': 1836.15267247,
  'h-mass': 1837.15264409,
  'd-mass': 3671.482934845,
  angst: ANGSTROM,
  pm: ANGSTROM / 100,
  nm: 10 * ANGSTROM,
  'angst-1': 1 / ANGSTROM,
  deg: Math.PI / 180,
  debye: 0.39343,
  fs: FEMTOSECOND,
  ps: 1000 * FEMTOSECOND,
  invfs: 1 / FEMTOSECOND,
};

const SUPPORTED = 'These are: 1, q, q^n, KE, dq^2, and Sf&i and Zf&i on the electronic mode';
const HIGHEST_POWER = 20;

/** By their names in lower case, such as `parameter` or `hamiltonian_Ex`. */
function sectionsOf(text: string): Map<string, Line[]> {
  const sections = new Map<string, Line[]>();
  let open: { kind: string; lines: Line[] } | undefined;
  for (const [at, whole] of text.split('\n').entries()) {
    const fail = (fault: string): never => {
      throw new InputError(`line ${at + 1}: ${fault}`);
    };
    if (/^#include\s*["<]/.test(whole))
      fail('#include is not followed. Put the text of that file in its place');
    const line = whole.replace(/(?:#|\/\*).*/, '').trim();
    if (/^[-_=\s]*$/.test(line)) continue;
    if (/^end-(?:operator|input)$/i.test(line)) break;
    const [, end, word, name = ''] = /^(end-)?(\w+)-section(_\S+)?$/i.exec(line) ?? [];
    const kind = word?.toLowerCase();
    if (open && !kind) open.lines.push({ number: at + 1, text: line });
    else if (open) {
      if (!end || kind !== open.kind) fail(`the ${open.kind} section has not been ended`);
      open = undefined;
    } else if (!kind || end) fail(`${JSON.stringify(line.slice(0, 40))} is outside any section`);
    else {
      if (!['op_define', 'parameter', 'labels', 'hamiltonian'].includes(kind))
        fail(`a ${kind} section is not supported`);
      if (kind === 'hamiltonian' && !name && sections.has(kind))
        fail('a second HAMILTONIAN-SECTION needs a name');
      open = { kind, lines: sections.get(kind + name) ?? [] };
      sections.set(kind + name, open.lines);
    }
  }
  if (open) throw new InputError(`its ${open.kind} section has no end. The file is cut short`);
  return sections;
}

function parametersOf(lines: readonly Line[]): Map<string, number> {
  const parameters = new Map<string, number>();
  const define = (definition: string): void => {
    const [, name, formula, unit = 'au'] = /^([^\s=]+)\s*=([^,]+)(?:,\s*(\S+))?$/.exec(definition) ?? [];
    if (!name) throw new InputError('expected a parameter, as in w1 = 0.1258, ev');
    if (/^\d/.test(unit)) throw new InputError('write decimals with a point');
    if (!Object.hasOwn(UNITS, unit.toLowerCase()))
      throw new InputError(unknownName('unit', unit, Object.keys(UNITS)));
    const value = evaluateReal(formula, parameters) * UNITS[unit.toLowerCase()];
    if ((parameters.get(name) ?? value) !== value)
      throw new InputError(`an earlier line gives ${name} another value`);
    parameters.set(name, value);
  };
  for (const { number, text } of lines)
    located(`line ${number}`, () =>
      text
        .split(/[\s;]+(?=[^\s=;]+\s*=)|;/)
        .filter(Boolean)
        .forEach(define),
    );
  return parameters;
}

/** A line that begins with &&& goes on from the one before. */
function joined(lines: readonly Line[]): Line[] {
  const whole: Line[] = [];
  for (const { number, text } of lines) {
    if (text.startsWith('&&&') && whole.length > 0) whole[whole.length - 1].text += ` ${text.slice(3)}`;
    else whole.push({ number, text });
  }
  return whole;
}

/** The cells are either numbered, as in `|2 q`, or one for each mode. */
function operatorsOf(cells: readonly string[], count: number): [mode: number, operator: string][] {
  const numbered = cells.map((cell) => /^(\d+(?:&\d+)*)\s+([^\s*^].*)$/.exec(cell));
  if (numbered.every((match) => match === null)) {
    if (cells.length === count || cells.every((cell) => cell === '1')) return [...cells.entries()];
    throw new InputError(`it has ${cells.length} operators for ${count} modes. Number them, as in |2 q`);
  }
  const operators = numbered.map((match, n): [number, string] => {
    if (!match) throw new InputError(`${JSON.stringify(cells[n])} lacks the number of its mode`);
    if (match[1].includes('&'))
      throw new InputError(`an operator of several modes, |${cells[n]}, is not supported`);
    const mode = Number(match[1]) - 1;
    if (mode < 0 || mode >= count)
      throw new InputError(`there is no mode ${match[1]}, as the file has ${count}`);
    return [mode, match[2]];
  });
  if (new Set(operators.map(([mode]) => mode)).size < operators.length)
    throw new InputError('it names a mode twice');
  return operators;
}

class HamiltonianReader {
  readonly operator: Operator = { labels: [], terms: [], others: [] };

  constructor(
    private readonly parameters: ReadonlyMap<string, number>,
    private readonly functions: readonly Line[],
  ) {}

  read({ number, text }: Line): void {
    const { labels, terms } = this.operator;
    const [head, ...cells] = text
      .replace(/\|\s*$/, '')
      .split('|')
      .map((cell) => cell.trim());
    if (/^(?:usediag|nodiag)$/i.test(text)) return;
    if (/^modes$/i.test(head)) {
      for (const label of cells) labels.push(label);
      // One of them may be the electronic mode.
      return checkLimit('coordinates', labels.length - 1);
    }
    if (cells.length === 0)
      throw new InputError(`${JSON.stringify(text.slice(0, 40))} is no term, and is not supported`);
    if (labels.length === 0) throw new InputError('a line of modes must come before the terms');
    const term: OperatorTerm = { line: number, ...evaluateCoefficient(head, this.parameters), modes: [] };
    for (const [mode, operator] of operatorsOf(cells, labels.length))
      for (const factor of operator.replaceAll(' ', '').split('*')) this.apply(term, mode, factor);
    if (term.kinetic !== undefined && term.modes.length > 0)
      throw new InputError('a kinetic energy that depends on the coordinates is not supported');
    term.modes.sort((a, b) => a - b);
    terms.push(term);
  }

  private apply(term: OperatorTerm, mode: number, factor: string): void {
    if (factor === '1') return;
    const { operator } = this;
    const label = operator.labels[mode];
    const [isPower, power = '1'] = /^q(?:\^(\d+)(?:\.0*)?)?$/.exec(factor) ?? [];
    const [, kind, row, column] = /^([SZ])([1-9]\d*)&([1-9]\d*)$/.exec(factor) ?? [];
    if (label.toLowerCase() === 'time') throw new InputError('a term that depends on time is not supported');
    if (isPower && Number(power) <= HIGHEST_POWER) {
      for (let n = 0; n < Number(power); n++) term.modes.push(mode);
    } else if (kind) {
      if (term.element || (operator.electronic ??= mode) !== mode)
        throw new InputError(
          'only one electronic operator in a term, and one electronic mode, are supported',
        );
      checkLimit('states', Math.max(Number(row), Number(column)));
      term.element = { row: Number(row) - 1, column: Number(column) - 1, isSymmetric: kind === 'S' };
    } else if (factor === 'KE' || factor === 'dq^2') {
      if (term.kinetic !== undefined) throw new InputError('a product of kinetic energies is not supported');
      term.kinetic = mode;
      term.value *= factor === 'KE' ? 1 / (this.parameters.get(`mass_${label}`) ?? 1) : -2;
    } else {
      const defined = this.functions.find(({ text }) => text.split('=')[0].trim() === factor.split('^')[0]);
      const origin = defined ? ` (line ${defined.number}: ${defined.text.slice(0, 60)})` : '';
      throw new InputError(
        `the operator ${JSON.stringify(factor.slice(0, 40))}${origin} on ${label} is not supported. ${SUPPORTED}`,
      );
    }
  }
}

export function parseOperator(text: string): Operator {
  const sections = sectionsOf(text);
  const hamiltonian = sections.get('hamiltonian');
  if (!hamiltonian) throw new InputError('it has no HAMILTONIAN-SECTION without a name');
  const reader = new HamiltonianReader(
    parametersOf(sections.get('parameter') ?? []),
    sections.get('labels') ?? [],
  );
  for (const line of joined(hamiltonian)) located(`line ${line.number}`, () => reader.read(line));
  const others = [...sections.keys()].flatMap((name) => /^hamiltonian_(.*)/.exec(name)?.[1] ?? []);
  return { ...reader.operator, others };
}

export function readOperator(path: string): Operator {
  const text = readText(path);
  return located(path, () => parseOperator(text));
}
