// Unrolls the counted loops of a linked shader, and counts the iterations of the loops that remain.
// Drivers unroll few loops themselves, and an array indexed at run time is 6 to 11 times slower on llvmpipe.
//
// A counted loop is `for (var i = FROM; i < TO; i++)`. One whose body uses its counter is always unrolled. One that
// only repeats its body stays if unrolling would take long to compile, and any stays if it has a `break`.
import type { ExpressionElem } from 'wesl/core';
import { parseShader } from './link.js';

/** The most copies of innermost bodies, those of calls included, that a repeating loop is unrolled into. */
const MOST_COPIES = 130;

const OPERATORS: Partial<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => Math.floor(a / b),
  '%': (a, b) => a % b,
  '|': (a, b) => a | b,
};

/** The values of the counters of the enclosing loops. */
type Counters = Readonly<Record<string, number>>;

/** A stretch of the source. `calls` and `breaks` leave out what is inside its `loops`. */
interface Code {
  start: number;
  end: number;
  loops: Loop[];
  calls: string[];
  breaks: boolean;
}

interface Loop {
  /** Where its header begins. */
  start: number;
  counter: string;
  from: string;
  to: string;
  body: Code;
  usesCounter: boolean;
}

/** The header of a counted loop, a call, a jump, or a brace. */
const LANDMARKS =
  /for \(var (\w+)(?:: u32)? = ([^;]+); \1 < ([^;]+); \1\+\+\) |\b(\w+)\(|\b(?:break|continue)\b|[{}]/g;

/**
 * Reads the block whose brace is at `start`. The linker writes its output in one layout and without comments, so a
 * scan will do. Parsing it would add a third to the time of linking.
 */
function readBlock(wgsl: string, start: number): Code {
  const code: Code = { start, end: start, loops: [], calls: [], breaks: false };
  let depth = 0;
  do {
    LANDMARKS.lastIndex = code.end;
    const match = LANDMARKS.exec(wgsl);
    if (!match) throw new Error('unbalanced braces in a shader');
    const [text, counter, from, to, called] = match;
    code.end = match.index + text.length;
    if (counter) {
      const body = readBlock(wgsl, code.end);
      const usesCounter = new RegExp(`(?<!\\.)\\b${counter}\\b`).test(wgsl.slice(body.start, body.end));
      code.loops.push({ start: match.index, counter, from, to, body, usesCounter });
      code.end = body.end;
    } else if (called) code.calls.push(called);
    else if (text === '{') depth++;
    else if (text === '}') depth--;
    else code.breaks = true;
  } while (depth > 0);
  return code;
}

const expressions = new Map<string, ExpressionElem | undefined>();

function parseExpression(text: string): ExpressionElem | undefined {
  if (!expressions.has(text)) {
    const [declared] = parseShader('bound', `const bound = ${text};`).moduleElem.decls;
    expressions.set(text, declared.kind === 'const' ? declared.init : undefined);
  }
  return expressions.get(text);
}

type Counted = 'copies' | 'iterations';

export class Unroller {
  private readonly functions = new Map<string, Code>();
  private readonly constants = new Map<string, string>();
  private readonly totals = { copies: new Map<string, number>(), iterations: new Map<string, number>() };

  constructor(private readonly wgsl: string) {
    for (const { 0: header, 1: name, index } of wgsl.matchAll(/\bfn (\w+)[^{]*/g))
      this.functions.set(name, readBlock(wgsl, index + header.length));
    for (const [, name, value] of wgsl.matchAll(/^const (\w+)(?:: u32)? = ([^;]+);/gm))
      this.constants.set(name, value);
  }

  source(): string {
    const loops = [...this.functions.values()].flatMap((code) => code.loops);
    return this.write({ start: 0, end: this.wgsl.length, loops }, {});
  }

  /** At most how many loop iterations one call of a function makes, after unrolling. */
  iterations(name: string): number {
    return this.countCall(name, 'iterations');
  }

  /** NaN if it is not known before the run. */
  private valueOf(expression: ExpressionElem | undefined, counters: Counters): number {
    switch (expression?.kind) {
      case 'literal':
        return Number(expression.value.replace(/u$/, ''));
      case 'ref': {
        const name = expression.ident.originalName;
        const constant = this.constants.get(name);
        return counters[name] ?? (constant ? this.valueOf(parseExpression(constant), {}) : NaN);
      }
      case 'parenthesized-expression':
        return this.valueOf(expression.expression, counters);
      case 'binary-expression': {
        const [left, right] = [expression.left, expression.right].map((side) => this.valueOf(side, counters));
        return Number.isNaN(left + right)
          ? NaN
          : (OPERATORS[expression.operator.value]?.(left, right) ?? NaN);
      }
      default:
        return NaN;
    }
  }

  /** The counters in each pass of a loop. */
  private passes({ start, counter, from, to, body }: Loop, outer: Counters): Counters[] {
    const [first, end] = [from, to].map((bound) => this.valueOf(parseExpression(bound), outer));
    if (Number.isNaN(first + end))
      throw new Error(`a shader's loop has no constant bounds: ${this.wgsl.slice(start, body.start)}`);
    return Array.from({ length: Math.max(0, end - first) }, (_, n) => ({ ...outer, [counter]: first + n }));
  }

  private unrolls(loop: Loop, counters: Counters): boolean {
    return !loop.body.breaks && (loop.usesCounter || this.countLoop(loop, counters, 'copies') <= MOST_COPIES);
  }

  private countCall(name: string, what: Counted): number {
    const code = this.functions.get(name);
    const total = this.totals[what].get(name) ?? (code ? this.count(code, {}, what) : 0);
    this.totals[what].set(name, total);
    return total;
  }

  /** Counts the copies of innermost bodies if every loop were unrolled, or the iterations of the loops that stay. */
  private count({ calls, loops }: Code, counters: Counters, what: Counted): number {
    const called = calls.reduce((total, name) => total + this.countCall(name, what), 0);
    return loops.reduce((total, loop) => total + this.countLoop(loop, counters, what), called);
  }

  private countLoop(loop: Loop, counters: Counters, what: Counted): number {
    const passes = this.passes(loop, counters);
    // One more for the pass that finds the loop done.
    if (what === 'iterations' && !this.unrolls(loop, counters))
      return (passes.length + 1) * (1 + this.count(loop.body, counters, what));
    const least = what === 'copies' ? 1 : 0;
    return passes.reduce((total, pass) => total + Math.max(least, this.count(loop.body, pass, what)), 0);
  }

  private write({ start, end, loops }: Pick<Code, 'start' | 'end' | 'loops'>, counters: Counters): string {
    let [text, at] = ['', start];
    for (const loop of loops) {
      const { counter, body } = loop;
      if (this.unrolls(loop, counters)) {
        // The declaration goes inside the body's own braces.
        const inside = { ...body, start: body.start + 1 };
        const copy = (pass: Counters): string =>
          `{ const ${counter} = ${pass[counter]}u;${this.write(inside, pass)}`;
        text += this.wgsl.slice(at, loop.start) + this.passes(loop, counters).map(copy).join('\n');
      } else text += this.wgsl.slice(at, body.start) + this.write(body, counters);
      at = body.end;
    }
    return text + this.wgsl.slice(at, end);
  }
}
