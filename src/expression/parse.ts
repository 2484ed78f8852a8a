// Precedence climbing, written out because the JavaScript parsers get physics wrong: jsep reads -x^2 as (-x)^2
// and keeps no positions, and acorn refuses -x**2.
import { InputError, unknownName } from '../errors.js';
import { checkLimit } from '../limits.js';
import { FUNCTIONS, type Functions } from './functions.js';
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
    private readonly scope: Scope,
    private readonly functions: Functions,
  ) {
    this.tokens = tokenise(formula);
  }

  whole(): NodeId {
    const value = this.conditional();
    if (this.tokens[this.next].kind !== 'end') this.expected('an operator');
    return value;
  }

  private conditional(): NodeId {
    const condition = this.disjunction();
    const mark = this.tokens[this.next];
    if (!this.accept('?')) return condition;
    const then = this.nested(() => this.conditional());
    this.expect(':');
    const otherwise = this.nested(() => this.conditional());
    return this.choose(mark, condition, then, otherwise);
  }

  private disjunction(): NodeId {
    let value = this.conjunction();
    for (let mark; (mark = this.tokens[this.next]), this.accept('or', '||');) {
      value = this.choose(mark, value, this.graph.one, this.condition(mark, this.conjunction()));
    }
    return value;
  }

  private conjunction(): NodeId {
    let value = this.comparison();
    for (let mark; (mark = this.tokens[this.next]), this.accept('and', '&&');) {
      value = this.choose(mark, value, this.condition(mark, this.comparison()), this.graph.zero);
    }
    return value;
  }

  /** Worth 1 or 0. */
  private comparison(): NodeId {
    const left = this.sum();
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
    const sides = comparison === '<' || comparison === '>=' ? [left, right] : [right, left];
    return this.graph.apply('ifLess', ...sides, ...(comparison.length === 1 ? [one, zero] : [zero, one]));
  }

  private condition(operator: Token, id: NodeId): NodeId {
    const { op, operands } = this.graph.nodes[id];
    if (op === 'ifLess') new Set(operands.slice(2)).forEach((branch) => this.condition(operator, branch));
    else if (id !== this.graph.zero && id !== this.graph.one)
      this.fail(operator, `"${operator.text}" needs a comparison, such as x > 0`);
    return id;
  }

  private choose(operator: Token, condition: NodeId, then: NodeId, otherwise: NodeId): NodeId {
    const { graph } = this;
    const { op, operands } = graph.nodes[this.condition(operator, condition)];
    if (op !== 'ifLess') return condition === graph.one ? then : otherwise;
    const [a, b, ...outcomes] = operands;
    if (outcomes.some((id) => graph.literal(id) === undefined))
      return graph.apply('ifLess', graph.zero, condition, then, otherwise);
    return graph.apply('ifLess', a, b, ...outcomes.map((id) => (id === graph.one ? then : otherwise)));
  }

  private sum(): NodeId {
    let value = this.product();
    for (let op; (op = this.accept('+', '-'));) {
      value = this.graph.apply(op === '+' ? 'add' : 'sub', value, this.product());
    }
    return value;
  }

  private product(): NodeId {
    let value = this.signed();
    for (let op; (op = this.accept('*', '/'));) {
      value = this.graph.apply(op === '*' ? 'mul' : 'div', value, this.signed());
    }
    return value;
  }

  private signed(): NodeId {
    const sign = this.accept('-', '+');
    if (!sign) return this.power();
    const value = this.nested(() => this.signed());
    return sign === '-' ? this.graph.apply('neg', value) : value;
  }

  private power(): NodeId {
    const base = this.atom();
    if (!this.accept('^')) return base;
    const exponent = this.nested(() => this.signed());
    return this.graph.apply('pow', base, exponent);
  }

  private atom(): NodeId {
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
    const value =
      this.scope.get(token.text) ?? (token.text === 'pi' ? this.graph.number(Math.PI) : undefined);
    return value ?? this.fail(token, unknownName('name', token.text, [...this.scope.keys(), 'pi']));
  }

  private call(name: Token): NodeId {
    const called = this.functions.get(name.text);
    if (!called && this.scope.has(name.text))
      this.fail(name, `"${name.text}" is not a function. Multiply with *.`);
    if (!called) this.fail(name, unknownName('function', name.text, [...this.functions.keys()]));
    const operands: NodeId[] = [];
    do operands.push(this.nested(() => this.conditional()));
    while (this.accept(','));
    this.expect(')');
    if (operands.length !== called.arity && !(called.hasOptional && operands.length === called.arity + 1)) {
      this.fail(
        name,
        `${name.text} takes ${['one argument', 'two arguments'][called.arity - 1] ?? `${called.arity} arguments`}`,
      );
    }
    return called.build(this.graph, ...operands);
  }

  private nested(read: () => NodeId): NodeId {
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
  return new Parser(formula, graph, scope, new Map([...FUNCTIONS, ...more])).whole();
}

/** Gives a name in formulas its meaning. `place` is the key that declares it. */
export function declareName(scope: Map<string, NodeId>, place: string, name: string, id: NodeId): void {
  const named = `${place}: ${JSON.stringify(name)}`;
  if (!isName(name))
    throw new InputError(`${named} is not a name: use letters, digits and _, and no digit first`);
  if (scope.has(name)) throw new InputError(`${named} is defined twice`);
  scope.set(name, id);
}
