// The arithmetic of an MCTDH operator file: + − * / ^ without brackets, and functions such as SQRT[2].
import { InputError } from '../errors.js';
import { isNumber, parseNumber } from './words.js';

type Parameters = ReadonlyMap<string, number>;

const FUNCTIONS: Readonly<Record<string, (x: number) => number>> = {
  EXP: Math.exp,
  LOG: Math.log,
  LOG10: Math.log10,
  SQRT: Math.sqrt,
  SIN: Math.sin,
  COS: Math.cos,
  TAN: Math.tan,
  ABS: Math.abs,
};

const ATOM = String.raw`\w+\[[^[\]]*\]|(?:\d+\.?\d*|\.\d+)(?:[edED][+-]?\d+)?(?![\w.])|[^-+*/^()[\]\s]+`;
/** What joins it to the one before, its sign, its base and its exponent. */
const FACTOR = new RegExp(
  String.raw`\s*([-+*/]?)\s*([-+]?)\s*(${ATOM})(?:\s*\^\s*([-+]?)(${ATOM}))?\s*`,
  'y',
);

function valueOf(atom: string, parameters: Parameters): number {
  const known = parameters.get(atom) ?? (atom === 'PI' ? Math.PI : undefined);
  if (known !== undefined) return known;
  if (isNumber(atom)) return parseNumber(atom);
  const [, name, argument] = /^(\w+)\[(.*)\]$/.exec(atom) ?? [];
  if (!name)
    throw new InputError(
      `the parameter ${JSON.stringify(atom.slice(0, 40))} is not defined above. If the input file sets it, copy it to the PARAMETER-SECTION`,
    );
  if (!Object.hasOwn(FUNCTIONS, name.toUpperCase()))
    throw new InputError(`the function ${name} is not supported`);
  return FUNCTIONS[name.toUpperCase()](evaluateReal(argument, parameters));
}

/** A real number or, with the factor I, an imaginary one. */
export function evaluateCoefficient(
  typed: string,
  parameters: Parameters,
): { value: number; isImaginary: boolean } {
  const formula = typed.replaceAll('−', '-');
  const summands: { value: number; isImaginary: boolean }[] = [];
  for (let at = 0; at === 0 || at < formula.length;) {
    FACTOR.lastIndex = at;
    const [whole, join, sign, base, powerSign, power] = FACTOR.exec(formula) ?? [];
    const isProduct = join === '*' || join === '/';
    if (!whole || (at === 0 ? isProduct : !join))
      throw new InputError(
        `cannot read ${JSON.stringify(typed.trim().slice(0, 60))}. It may have + - * / and ^, but no round brackets`,
      );
    at += whole.length;
    if (!isProduct) summands.push({ value: join === '-' ? -1 : 1, isImaginary: false });
    const summand = summands[summands.length - 1];
    if (sign === '-') summand.value *= -1;
    if (base === 'I' && !power && !parameters.has(base)) {
      if (summand.isImaginary === (join !== '/')) summand.value *= -1;
      summand.isImaginary = !summand.isImaginary;
      continue;
    }
    const exponent = power ? (powerSign === '-' ? -1 : 1) * valueOf(power, parameters) : 1;
    const factor = valueOf(base, parameters) ** exponent;
    summand.value = join === '/' ? summand.value / factor : summand.value * factor;
  }
  const [{ isImaginary }] = summands;
  if (summands.some((summand) => summand.isImaginary !== isImaginary))
    throw new InputError('give the real and the imaginary part as two terms');
  const value = summands.reduce((total, summand) => total + summand.value, 0);
  if (!Number.isFinite(value)) throw new InputError(`${typed.trim().slice(0, 60)} is not finite`);
  return { value, isImaginary };
}

export function evaluateReal(formula: string, parameters: Parameters): number {
  const { value, isImaginary } = evaluateCoefficient(formula, parameters);
  if (isImaginary)
    throw new InputError('an imaginary parameter is not supported. Put I in the term that uses it');
  return value;
}
