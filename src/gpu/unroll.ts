// Unrolls the counted loops of hand-written WGSL, and counts the iterations of the loops that remain.
// Drivers unroll few loops themselves, and an array indexed at run time is 6 to 11 times slower on llvmpipe.

/** A loop is unrolled if that gives at most this many copies of innermost bodies, those of calls included. */
const MOST_COPIES = 600;

/** `for (var i = FROM; i < TO; i++) {`, the one form of loop that is understood. */
const LOOP = /for \(var (\w+) = ([^;]+); \1 < ([^;]+); \1\+\+\) \{/;

type Values = Readonly<Record<string, number | boolean>>;

interface Loop {
  counter: string;
  from: string;
  to: string;
  body: Piece[];
}

type Piece = string | Loop;

/** The index just past the brace that closes the one before `start`. */
function blockEnd(source: string, start: number): number {
  let at = start;
  for (let depth = 1; depth > 0; at++) {
    if (at >= source.length) throw new Error('unbalanced braces in a shader');
    if (source[at] === '{') depth++;
    if (source[at] === '}') depth--;
  }
  return at;
}

function parse(source: string): Piece[] {
  const match = LOOP.exec(source);
  if (!match) return [source];
  const start = match.index + match[0].length;
  const end = blockEnd(source, start);
  const loop = { counter: match[1], from: match[2], to: match[3], body: parse(source.slice(start, end - 1)) };
  return [source.slice(0, match.index), loop, ...parse(source.slice(end))];
}

/** The value of a bound such as `i + 1u`, or NaN if it is not known before the run. */
function bound(expression: string, values: Values): number {
  const term = (text: string): number =>
    Number(/^\d+u$/.test(text) ? text.slice(0, -1) : (values[text] ?? NaN));
  return expression.split(' + ').reduce((sum, text) => sum + term(text), 0);
}

function textOf(pieces: readonly Piece[]): string {
  return pieces.filter((piece) => typeof piece === 'string').join('');
}

export class Unroller {
  private readonly pieces: Piece[];
  private readonly functions = new Map<string, Piece[]>();
  private readonly constants: Values;

  constructor(wgsl: string, constants: Values) {
    const source = wgsl.replace(/\/\/.*/g, '');
    const declared = [...source.matchAll(/^const (\w+) = (\d+)u;/gm)].map(([, name, value]) => [
      name,
      +value,
    ]);
    this.constants = { ...(Object.fromEntries(declared) as Values), ...constants };
    this.pieces = parse(source);
    for (const match of source.matchAll(/^fn (\w+)[^{]*\{/gm)) {
      const start = match.index + match[0].length;
      this.functions.set(match[1], parse(source.slice(start, blockEnd(source, start))));
    }
  }

  source(): string {
    return this.write(this.pieces, this.constants);
  }

  /** At most how many loop iterations one call of a function makes, after unrolling. */
  iterations(name: string): number {
    return this.count(this.functions.get(name) ?? [], this.constants, false);
  }

  /** The counter's values. A bound that depends on an outer loop which stays is taken at its worst. */
  private range({ from, to }: Loop, values: Values): { counters: number[]; exact: boolean } {
    const [first, end] = [bound(from, values), bound(to, values)];
    const worst = (expression: string): number => bound(expression.replace(/^[a-z]\w*/, '$&_max'), values);
    const [low, high] = [Number.isNaN(first) ? 0 : first, Number.isNaN(end) ? worst(to) : end];
    if (Number.isNaN(high)) throw new Error(`a shader's loop has a bound that is not a constant: ${to}`);
    const counters = Array.from({ length: Math.max(0, high - low) }, (_, n) => low + n);
    return { counters, exact: !Number.isNaN(first + end) };
  }

  /** What is known inside a loop that stays. */
  private inside(loop: Loop, values: Values): Values {
    return {
      ...values,
      [loop.counter]: NaN,
      [`${loop.counter}_max`]: this.range(loop, values).counters.at(-1) ?? 0,
    };
  }

  private unrolls(loop: Loop, values: Values): boolean {
    if (/\b(break|continue)\b/.test(textOf(loop.body)) || !this.range(loop, values).exact) return false;
    return this.count([loop], values, true) <= MOST_COPIES;
  }

  /** Counts the copies of innermost bodies if all were unrolled, or else the iterations of the loops that stay. */
  private count(pieces: readonly Piece[], values: Values, copies: boolean): number {
    let total = 0;
    for (const [, name] of textOf(pieces).matchAll(/(\w+)\(/g)) {
      total += this.count(this.functions.get(name) ?? [], this.constants, copies);
    }
    for (const loop of pieces.filter((piece) => typeof piece !== 'string')) {
      const { counters } = this.range(loop, values);
      if (copies || this.unrolls(loop, values)) {
        for (const n of counters) {
          total += Math.max(Number(copies), this.count(loop.body, { ...values, [loop.counter]: n }, copies));
        }
      } else {
        // One more for the pass that finds the loop done.
        total += (counters.length + 1) * (1 + this.count(loop.body, this.inside(loop, values), false));
      }
    }
    return total;
  }

  private write(pieces: readonly Piece[], values: Values): string {
    const written = pieces.map((piece) => {
      if (typeof piece === 'string') return piece;
      const { counter, from, to, body } = piece;
      if (!this.unrolls(piece, values)) {
        const inner = this.write(body, this.inside(piece, values));
        return `for (var ${counter} = ${from}; ${counter} < ${to}; ${counter}++) {${inner}}`;
      }
      const copy = (n: number): string =>
        `{ const ${counter} = ${n}u;${this.write(body, { ...values, [counter]: n })}}`;
      return this.range(piece, values).counters.map(copy).join('\n');
    });
    return written.join('');
  }
}
