// Unrolls the counted loops of hand-written WGSL, and counts the iterations of the loops that remain.
// Drivers unroll few loops themselves, and an array indexed at run time is 6 to 11 times slower on llvmpipe.
//
// A loop whose body uses its counter is always unrolled. One that only repeats its body stays if it has a `break`,
// or if unrolling would take long to compile. Bounds are a constant, or two joined by an operator.
//
// A branch on a boolean constant is resolved first, so the side that is dropped may name things that do not exist.

/** The most copies of innermost bodies, those of calls included, that a repeating loop is unrolled into. */
const MOST_COPIES = 130;

/** `for (var i = FROM; i < TO; i++) {`, the one form of loop that is understood. */
const LOOP = /for \(var (\w+) = ([^;]+); \1 < ([^;]+); \1\+\+\) \{/;

const ELSE = ' else {';

const OPERATORS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => Math.floor(a / b),
  '|': (a, b) => a | b,
};

type Values = Record<string, number | boolean>;

interface Loop {
  counter: string;
  from: string;
  to: string;
  body: Piece[];
  breaks: boolean;
  usesCounter: boolean;
}

type Counted = 'copies' | 'iterations';

type Piece = string | Loop;

/** The text from `start` to the brace that closes the one before it. */
function block(source: string, start: number): string {
  let at = start;
  for (let depth = 1; depth > 0; at++) {
    if (at >= source.length) throw new Error('unbalanced braces in a shader');
    if (source[at] === '{') depth++;
    if (source[at] === '}') depth--;
  }
  return source.slice(start, at - 1);
}

function withoutDeadBranches(source: string, constants: Values): string {
  const branch = /(?<!else )if \((!?)([A-Z][A-Z_]+)\) \{/g;
  let [result, end] = ['', 0];
  for (let match; (match = branch.exec(source));) {
    const value = constants[match[2]];
    if (typeof value !== 'boolean') continue;
    result += source.slice(end, match.index);
    const then = block(source, branch.lastIndex);
    end = branch.lastIndex + then.length + 1;
    const otherwise = source.startsWith(ELSE, end) ? block(source, end + ELSE.length) : undefined;
    if (otherwise !== undefined) end += ELSE.length + otherwise.length + 1;
    const kept = value === (match[1] === '') ? then : (otherwise ?? '');
    result += `{${withoutDeadBranches(kept, constants)}}`;
    branch.lastIndex = end;
  }
  return result + source.slice(end);
}

/** Inherits the values, since copying hundreds of constants for every pass would be most of the work. */
function withCounter(values: Values, counter: string, n: number): Values {
  return Object.assign(Object.create(values) as Values, { [counter]: n });
}

function textOf(pieces: readonly Piece[]): string {
  return pieces.filter((piece) => typeof piece === 'string').join('');
}

function parse(source: string): Piece[] {
  const match = LOOP.exec(source);
  if (!match) return [source];
  const [head, counter, from, to] = match;
  const text = block(source, match.index + head.length);
  const body = parse(text);
  const breaks = /\b(break|continue)\b/.test(textOf(body));
  const loop = { counter, from, to, body, breaks, usesCounter: new RegExp(`\\b${counter}\\b`).test(text) };
  return [
    source.slice(0, match.index),
    loop,
    ...parse(source.slice(match.index + head.length + text.length + 1)),
  ];
}

/** The value of a bound such as `i + 1u`, or NaN if it is not known before the run. */
function bound(expression: string, values: Values): number {
  const term = (text: string): number =>
    Number(/^\d+u$/.test(text) ? text.slice(0, -1) : (values[text] ?? NaN));
  const [first, operator, second, ...more] = expression.split(' ');
  if (operator === undefined) return term(first);
  return more.length === 0 && operator in OPERATORS ? OPERATORS[operator](term(first), term(second)) : NaN;
}

function counters({ from, to }: Loop, values: Values): number[] {
  const [first, end] = [bound(from, values), bound(to, values)];
  if (Number.isNaN(first + end))
    throw new Error(`a shader's loop from ${from} to ${to} has no constant bounds`);
  return Array.from({ length: Math.max(0, end - first) }, (_, n) => first + n);
}

export class Unroller {
  private readonly pieces: Piece[];
  private readonly functions = new Map<string, Piece[]>();
  private readonly constants: Values;
  private readonly calls = { copies: new Map<string, number>(), iterations: new Map<string, number>() };

  constructor(wgsl: string, constants: Values) {
    const source = withoutDeadBranches(wgsl.replace(/\/\/.*/g, ''), constants);
    this.constants = { ...constants };
    for (const [, name, value] of source.matchAll(/^const (\w+) = (.+);/gm)) {
      this.constants[name] = bound(value, this.constants);
    }
    this.pieces = parse(source);
    for (const match of source.matchAll(/^fn (\w+)[^{]*\{/gm)) {
      this.functions.set(match[1], parse(block(source, match.index + match[0].length)));
    }
  }

  source(): string {
    return this.write(this.pieces, this.constants);
  }

  /** At most how many loop iterations one call of a function makes, after unrolling. */
  iterations(name: string): number {
    return this.countCall(name, 'iterations');
  }

  private countCall(name: string, what: Counted): number {
    const total =
      this.calls[what].get(name) ?? this.count(this.functions.get(name) ?? [], this.constants, what);
    this.calls[what].set(name, total);
    return total;
  }

  private unrolls(loop: Loop, values: Values): boolean {
    return !loop.breaks && (loop.usesCounter || this.count([loop], values, 'copies') <= MOST_COPIES);
  }

  /** Counts the copies of innermost bodies if every loop were unrolled, or the iterations of the loops that stay. */
  private count(pieces: readonly Piece[], values: Values, what: Counted): number {
    let total = 0;
    for (const [, name] of textOf(pieces).matchAll(/(\w+)\(/g)) {
      total += this.countCall(name, what);
    }
    for (const loop of pieces.filter((piece) => typeof piece !== 'string')) {
      const passes = counters(loop, values);
      if (what === 'copies' || this.unrolls(loop, values)) {
        const least = what === 'copies' ? 1 : 0;
        for (const n of passes)
          total += Math.max(least, this.count(loop.body, withCounter(values, loop.counter, n), what));
      } else {
        // One more for the pass that finds the loop done.
        total += (passes.length + 1) * (1 + this.count(loop.body, values, what));
      }
    }
    return total;
  }

  private write(pieces: readonly Piece[], values: Values): string {
    const written = pieces.map((piece) => {
      if (typeof piece === 'string') return piece;
      const { counter, from, to, body } = piece;
      if (!this.unrolls(piece, values)) {
        return `for (var ${counter} = ${from}; ${counter} < ${to}; ${counter}++) {${this.write(body, values)}}`;
      }
      const copy = (n: number): string =>
        `{ const ${counter} = ${n}u;${this.write(body, withCounter(values, counter, n))}}`;
      return counters(piece, values).map(copy).join('\n');
    });
    return written.join('');
  }
}
