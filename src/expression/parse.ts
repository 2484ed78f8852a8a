// Precedence climbing, written out because the JavaScript parsers get physics wrong: jsep reads -x^2 as (-x)^2
// and keeps no positions, and acorn refuses -x**2.
import { InputError, unknownName } from '../errors.js';
import { checkLimit } from '../limits.js';
import {
  arithmetic,
  conjugate,
  exponential,
  fromParts,
  isComplex,
  negated,
  partsOf,
  wholePower,
  type Value,
} from './complex.js';
import { FUNCTIONS, type FormulaFunction, type Functions } from './functions.js';
import type { Graph, NodeId } from './graph.js';

/** What the names in a formula stand for. */
export type Scope = ReadonlyMap<string, NodeId>;

interface Token {
  kind: 'number' | 'name' | 'symbol' | 'end';
  text: string;
  at: number;
}

const NAME = String.raw`[\p{L}_][\p{L}0-9_]*`;
const TOKEN = new RegExp(
  String.raw`((?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?)|(${NAME})|\*\*|[<>=!]=|&&|\|\||\S`,
  'gu',
);
/** Other spellings of operators, including those that come with text copied from a paper. */
const SPELLINGS = new Map(Object.entries({ '**': '^', '−': '-', '×': '*', '·': '*', '≤': '<=', '≥': '>=' }));

const CONJUGATE: FormulaFunction = { arity: 1, build: (_, real) => real };
const COMPLEX_FUNCTIONS: Functions = new Map([...FUNCTIONS, ['conj', CONJUGATE]]);

export function isName(text: string): boolean {
  return new RegExp(`^${NAME}$`, 'u').test(text);
}

function tokenise(formula: string): Token[] {
  const tokens = [...formula.matchAll(TOKEN)].map((match): Token => {
    const kind = match[1] ? 'number' : match[2] ? 'name' : 'symbol';
    return { kind, text: SPELLINGS.get(match[0]) ?? match[0], at: match.index };
  });
  return [...tokens, { kind: 'end', text: '', at: formula.length }];
}

class Parser {
  private readonly tokens: Token[];
  private next = 0;
  private depth = 0;

  constructor(
    private readonly formula: string,
    private readonly graph: Graph,
    private readonly scope: ReadonlyMap<string, Value>,
    private readonly functions: Functions,
    /** Whether `i` is the imaginary unit, if the scope has no such name. */
    private readonly hasUnit = false,
  ) {
    this.tokens = tokenise(formula);
  }

  whole(): Value {
    const value = this.conditional();
    if (this.tokens[this.next].kind !== 'end') this.expected('an operator');
    return value;
  }

  private conditional(): Value {
    const condition = this.disjunction();
    const mark = this.tokens[this.next];
    if (!this.accept('?')) return condition;
    const then = this.nested(() => this.conditional());
    this.expect(':');
    const otherwise = this.nested(() => this.conditional());
    return this.choose(mark, condition, then, otherwise);
  }

  private disjunction(): Value {
    let value = this.conjunction();
    for (let mark; (mark = this.tokens[this.next]), this.accept('or', '||');) {
      value = this.choose(mark, value, this.graph.one, this.condition(mark, this.conjunction()));
    }
    return value;
  }

  private conjunction(): Value {
    let value = this.comparison();
    for (let mark; (mark = this.tokens[this.next]), this.accept('and', '&&');) {
      value = this.choose(mark, value, this.condition(mark, this.comparison()), this.graph.zero);
    }
    return value;
  }

  /** Worth 1 or 0. */
  private comparison(): Value {
    const left = this.sum();
    const operator = this.tokens[this.next];
    const comparison = this.accept('<', '>', '<=', '>=');
    const mark = this.tokens[this.next];
    if (!comparison && ['=', '==', '!=', '≠'].includes(mark.text))
      this.fail(
        mark,
        'syntax error: rounding rules out a test for equality. For state 1 write abs(state - 1) < 0.5, and with > for any other.',
      );
    if (!comparison) return left;
    const right = this.sum();
    const { zero, one } = this.graph;
    const ordered = comparison === '<' || comparison === '>=' ? [left, right] : [right, left];
    const sides = ordered.map((side) => this.real(operator, side));
    return this.graph.apply('ifLess', ...sides, ...(comparison.length === 1 ? [one, zero] : [zero, one]));
  }

  private real(operator: Token, value: Value): NodeId {
    if (!isComplex(value)) return value;
    this.fail(
      operator,
      `"${operator.text}" needs a real value. Complex ones take + - * /, whole powers, exp and conj`,
    );
  }

  private condition(operator: Token, value: Value): NodeId {
    const id = this.real(operator, value);
    const { op, operands } = this.graph.nodes[id];
    if (op === 'ifLess') new Set(operands.slice(2)).forEach((branch) => this.condition(operator, branch));
    else if (id !== this.graph.zero && id !== this.graph.one)
      this.fail(operator, `"${operator.text}" needs a comparison, such as x > 0`);
    return id;
  }

  private choose(operator: Token, test: Value, then: Value, otherwise: Value): Value {
    const { graph } = this;
    const condition = this.condition(operator, test);
    if (!isComplex(then) && !isComplex(otherwise)) return this.select(condition, then, otherwise);
    const [a, b] = [partsOf(graph, then), partsOf(graph, otherwise)];
    return fromParts(
      graph,
      this.select(condition, a.real, b.real),
      this.select(condition, a.imaginary, b.imaginary),
    );
  }

  private select(condition: NodeId, then: NodeId, otherwise: NodeId): NodeId {
    const { graph } = this;
    const { op, operands } = graph.nodes[condition];
    if (op !== 'ifLess') return condition === graph.one ? then : otherwise;
    const [a, b, ...outcomes] = operands;
    if (outcomes.some((id) => graph.literal(id) === undefined))
      return graph.apply('ifLess', graph.zero, condition, then, otherwise);
    return graph.apply('ifLess', a, b, ...outcomes.map((id) => (id === graph.one ? then : otherwise)));
  }

  private sum(): Value {
    let value = this.product();
    for (let op; (op = this.accept('+', '-'));) {
      value = arithmetic(this.graph, op === '+' ? 'add' : 'sub', value, this.product());
    }
    return value;
  }

  private product(): Value {
    let value = this.signed();
    for (let op; (op = this.accept('*', '/'));) {
      value = arithmetic(this.graph, op === '*' ? 'mul' : 'div', value, this.signed());
    }
    return value;
  }

  private signed(): Value {
    const sign = this.accept('-', '+');
    if (!sign) return this.power();
    const value = this.nested(() => this.signed());
    return sign === '-' ? negated(this.graph, value) : value;
  }

  private power(): Value {
    const base = this.atom();
    const operator = this.tokens[this.next];
    if (!this.accept('^')) return base;
    const exponent = this.nested(() => this.signed());
    return this.raised(operator, base, exponent);
  }

  private raised(operator: Token, base: Value, exponent: Value): Value {
    if (isComplex(exponent)) this.fail(operator, 'an exponent must be real. For a phase, write exp(i * x)');
    if (!isComplex(base)) return this.graph.apply('pow', base, exponent);
    const power = this.graph.literal(exponent) ?? NaN;
    if (!Number.isSafeInteger(power))
      this.fail(operator, 'the power of a complex value must be a whole number, written out');
    return wholePower(this.graph, base, power);
  }

  private atom(): Value {
    const token = this.tokens[this.next];
    if (this.accept('(')) {
      const value = this.nested(() => this.conditional());
      this.expect(')');
      return value;
    }
    if (token.kind !== 'number' && token.kind !== 'name') this.expected('a number, a name or "("');
    this.next++;
    if (token.kind === 'number') return this.graph.number(Number(token.text.replace(/d/i, 'e')));
    if (this.accept('(')) return this.call(token);
    const value = this.scope.get(token.text);
    if (value !== undefined) return value;
    if (token.text === 'pi') return this.graph.number(Math.PI);
    if (token.text === 'i' && this.hasUnit) return { real: this.graph.zero, imaginary: this.graph.one };
    this.fail(token, unknownName('name', token.text, [...this.scope.keys(), 'pi']));
  }

  private call(name: Token): Value {
    const called = this.functions.get(name.text);
    if (!called && this.scope.has(name.text))
      this.fail(name, `"${name.text}" is not a function. Multiply with *.`);
    if (!called) this.fail(name, unknownName('function', name.text, [...this.functions.keys()]));
    const operands: Value[] = [];
    do operands.push(this.nested(() => this.conditional()));
    while (this.accept(','));
    this.expect(')');
    if (operands.length !== called.arity && !(called.hasOptional && operands.length === called.arity + 1)) {
      this.fail(
        name,
        `${name.text} takes ${['one argument', 'two arguments'][called.arity - 1] ?? `${called.arity} arguments`}`,
      );
    }
    const [first, second] = operands;
    if (called === CONJUGATE) return conjugate(this.graph, first);
    if (name.text === 'exp' && isComplex(first)) return exponential(this.graph, first);
    if (name.text === 'pow') return this.raised(name, first, second);
    return called.build(this.graph, ...operands.map((operand) => this.real(name, operand)));
  }

  private nested(read: () => Value): Value {
    checkLimit('levels of nesting in a formula', ++this.depth);
    const value = read();
    this.depth--;
    return value;
  }

  private accept(...symbols: string[]): string | undefined {
    const { text } = this.tokens[this.next];
    if (!symbols.includes(text)) return undefined;
    this.next++;
    return text;
  }

  private expect(symbol: string): void {
    if (!this.accept(symbol)) this.expected(`"${symbol}"`);
  }

  private expected(what: string): never {
    const token = this.tokens[this.next];
    const found = token.kind === 'end' ? 'the end of the formula' : JSON.stringify(token.text);
    this.fail(token, `syntax error: expected ${what}, found ${found}`);
  }

  private fail(token: Token, problem: string): never {
    const from = Math.max(0, token.at - 40);
    const excerpt = this.formula.slice(from, token.at + 40).replace(/[\s\p{Cc}]/gu, ' ');
    throw new InputError(
      `at position ${token.at + 1}: ${problem}\n  ${excerpt}\n  ${' '.repeat(token.at - from)}^`,
    );
  }
}

/** Adds a formula to `graph`. Positions in errors count from 1. */
export function parseFormula(
  formula: string,
  graph: Graph,
  scope: Scope,
  more: Functions = new Map(),
): NodeId {
  checkLimit('characters in a formula', formula.length);
  return new Parser(formula, graph, scope, new Map([...FUNCTIONS, ...more])).whole() as NodeId;
}

/** As `parseFormula`, with `conj`, and with `i` as the imaginary unit unless it is in `scope` or `hasUnit` is false. */
export function parseComplexFormula(
  formula: string,
  graph: Graph,
  scope: ReadonlyMap<string, Value>,
  hasUnit = true,
): Value {
  checkLimit('characters in a formula', formula.length);
  return new Parser(formula, graph, scope, COMPLEX_FUNCTIONS, hasUnit).whole();
}

/** Gives a name in formulas its meaning. `place` is the key that declares it. */
export function declareName<T extends Value>(
  scope: Map<string, T>,
  place: string,
  name: string,
  id: T,
): void {
  const named = `${place}: ${JSON.stringify(name)}`;
  if (!isName(name))
    throw new InputError(`${named} is not a name: use letters, digits and _, and no digit first`);
  if (scope.has(name)) throw new InputError(`${named} is defined twice`);
  scope.set(name, id);
}
