import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileFormula, formulaCode } from '#src/expression/code.js';
import { evaluator } from '#src/expression/evaluate.js';
import { Graph } from '#src/expression/graph.js';
import { parseFormula } from '#src/expression/parse.js';
import { InputError } from '#src/index.js';
import { compileModel, modelCode } from '#src/models/code.js';
import { modelFromFormulas } from '#src/models/formulas.js';
import { expectClose } from '../support/physics.js';

fc.configureGlobal({ seed: 1, numRuns: 300 });

function valueOf(formula, x = 3) {
  const graph = new Graph();
  const root = parseFormula(formula, graph, new Map([['x', graph.input('coordinate', 0)]]));
  return evaluator(graph, [root])({ coordinate: [x] })[0];
}

test.each([
  ['-x^2', -9],
  ['(-x)^2', 9],
  ['2^x^2', 512],
  ['2**-x', 0.125],
  ['x - 2 - 1', 0],
  ['x / 2 / 3', 0.5],
  ['1 / 2 * x', 1.5],
  ['1.5D1 + .5e+1 + 2.', 22],
  ['x < 3 ? 1 : x <= 3 ? 2 : 4', 2],
  ['(x > 3 ? 1 : 0) + (x >= 3 ? 2 : 0)', 2],
  ['−2 × x · cos(pi)', 6],
  ['x > 2', 1],
  ['x > 2 and x > 4', 0],
  ['x > 2 || x > 4 && x > 5', 1],
  ['(x > 2 or x > 4) and x > 5 ? 7 : 8', 8],
  ['x < 0 and log(-x) > 1', 0],
  ['pow(x, 4) + sign(x - 3)', 82],
])('%s is %d at x = 3', (formula, expected) => {
  expect(valueOf(formula)).toBe(expected);
});

test.each([
  ['2 * (x + 1', /position 11: syntax error: expected "\)", found the end/],
  ['x + * 2', /position 5: syntax error/],
  ['2x', /position 2: syntax error: expected an operator, found "x"/],
  ['', /position 1: syntax error/],
  ['x ? 1 : 2', /position 3: "\?" needs a comparison/],
  ['x > 1 and x', /"and" needs a comparison/],
  ['0 < x < 1', /expected an operator/],
  ['1 + epx(x)', /position 5: unknown function "epx". Did you mean "exp"/],
  ['y', /position 1: unknown name "y"/],
  ['x(1 + x)', /"x" is not a function/],
  ['min(x)', /min takes two arguments/],
  ['constructor', /unknown name/],
  ['toString(x)', /unknown function/],
  ['x; process.exit(1)', /position 2: syntax error/],
  ['('.repeat(5000), /too many levels of nesting/],
])('%#: a faulty formula is refused', (formula, message) => {
  expect(() => valueOf(formula)).toThrow(message);
});

test('any text gives a number or an input error', () => {
  const piece = fc.constantFrom(...'x 1 . e - + * / ^ ( ) , < >= ? : exp min pi 0 ; "'.split(' '), ' ');
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: piece })), (text) => {
      try {
        return typeof valueOf(text) === 'number';
      } catch (error) {
        return error instanceof InputError;
      }
    }),
  );
});

test('a very long sum does not overflow the stack', () => {
  const formula = Array.from({ length: 5000 }, (_, n) => `sin(${n}*x)`).join('+');
  expect(
    modelCode(modelFromFormulas({ coordinates: ['x'], mass: 1, parameters: {}, potential: [[formula]] }))
      .operations,
  ).toBeGreaterThan(5000);
});

// Smooth, bounded formulas, each with the same function in JavaScript.
const { smooth } = fc.letrec((tie) => {
  const unary = (text, f) => tie('smooth').map((a) => ({ text: text(a.text), f: (r) => f(a.f(r)) }));
  const binary = (text, f) =>
    fc
      .tuple(tie('smooth'), tie('smooth'))
      .map(([a, b]) => ({ text: text(a.text, b.text), f: (r) => f(a.f(r), b.f(r)) }));
  return {
    smooth: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(
        ...Object.entries({ x: (r) => r[0], y: (r) => r[1], k: () => 0.7, 2: () => 2 }).map(([text, f]) => ({
          text,
          f,
        })),
      ),
      unary(
        (a) => `(-${a})`,
        (a) => -a,
      ),
      unary((a) => `sin(${a})`, Math.sin),
      unary((a) => `atan(${a})`, Math.atan),
      unary((a) => `tanh(${a})`, Math.tanh),
      unary(
        (a) => `exp(-${a}^2)`,
        (a) => Math.exp(-a * a),
      ),
      unary(
        (a) => `log(sqrt(1 + ${a}^2))`,
        (a) => Math.log(Math.hypot(1, a)),
      ),
      binary(
        (a, b) => `(${a} + ${b})`,
        (a, b) => a + b,
      ),
      binary(
        (a, b) => `(${a} - ${b})`,
        (a, b) => a - b,
      ),
      binary(
        (a, b) => `(${a} * cos(${b}))`,
        (a, b) => a * Math.cos(b),
      ),
      binary(
        (a, b) => `(${a} / (1 + ${b}^2))`,
        (a, b) => a / (1 + b * b),
      ),
      binary(
        (a, b) => `((2 + sin(${a}))^tanh(${b}))`,
        (a, b) => (2 + Math.sin(a)) ** Math.tanh(b),
      ),
    ),
  };
});

test('generated code has the values of its formulas, and the gradients of finite differences', () => {
  const coordinate = fc.integer({ min: -100, max: 100 }).map((n) => n / 64);
  fc.assert(
    fc.property(smooth, smooth, smooth, smooth, coordinate, coordinate, (shared, a, b, c, x, y) => {
      const potential = [
        [`${shared.text} + ${a.text}`, c.text],
        [c.text, `${shared.text} - ${b.text}`],
      ];
      const exact = (r) => [shared.f(r) + a.f(r), c.f(r), c.f(r), shared.f(r) - b.f(r)];
      const code = modelCode(
        modelFromFormulas({ coordinates: ['x', 'y'], mass: 1, parameters: { k: 0.7 }, potential }),
      );
      const model = compileModel(code.javascript)(code.constants);
      const [matrix, gradient, weights] = [[], [], [0.3, -0.2, -0.2, 0.9]];
      const diagonal = code.offset + model.potential([x, y], matrix);
      expectClose([matrix[0] + diagonal, matrix[1], matrix[2], matrix[3] + diagonal], exact([x, y]), 1e-12);

      model.gradient([x, y], weights, gradient);
      const weighted = (r) => exact(r).reduce((sum, value, at) => sum + weights[at] * value, 0);
      const slope = (dx, dy) => (weighted([x + dx, y + dy]) - weighted([x - dx, y - dy])) / 2e-6;
      expectClose(gradient, [slope(1e-6, 0), slope(0, 1e-6)], 1e-7);
    }),
  );
});

test("no name of the user's reaches generated code", () => {
  const code = modelCode(
    modelFromFormulas({
      coordinates: ['process'],
      mass: 1,
      parameters: { constructor: 2 },
      definitions: { θ_struct: 'constructor * process' },
      potential: [['θ_struct^2']],
    }),
  );
  expect(code.wgsl + code.javascript).not.toMatch(/process|constructor|θ/);
});

test('the code for a gradient grows linearly with the coordinates', () => {
  const operations = (count) => {
    const coordinates = Array.from({ length: count }, (_, k) => `q${k}`);
    const potential = [[`exp(${coordinates.map((q) => `sin(${q})`).join(' + ')})`]];
    return modelCode(modelFromFormulas({ coordinates, mass: 1, parameters: {}, potential })).operations;
  };
  expect(operations(200) - operations(100)).toBe(operations(300) - operations(200));
});

test('a formula of named inputs has its value and gradient, and is undefined where a side of its condition is', () => {
  const options = { name: 'f', inputs: ['a', 'b', 'c'], parameters: { k: 2 }, gradient: true };
  const { javascript, constants, used } = formulaCode('sqrt(a) > 1 ? k * a * c : 0', options);
  const [formula, gradient] = [compileFormula(javascript)(constants), new Float64Array(3)];
  expect([formula([4, 0, 3], gradient), ...gradient, used]).toEqual([24, 6, 0, 8, [0, 2]]);
  expect(formula([-1, 0, 3])).toBeNaN();
  expect(() => formulaCode('a', { ...options, parameters: { a: 1 } })).toThrow(/"a" stands for two things/);
});
