import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { compileFormula, formulaCode } from '#src/expression/code.js';
import { evaluator } from '#src/expression/evaluate.js';
import { run } from '#src/index.js';
import { adiabatsOf, diabatsOf } from '#src/models/adiabats.js';
import { compileModel, modelCode } from '#src/models/code.js';
import { matrixFormOf, modelSize } from '#src/models/matrix/build.js';
import { compiledElements } from '#src/models/matrix/evaluate.js';
import { normalModes, rigidMotions } from '#src/models/normal-modes.js';
import { solvePositive } from '#src/numerics/cholesky.js';
import { hermitianEigensystem } from '#src/numerics/hermitian.js';
import { dot, largestMagnitude, square, symmetric, times } from '#src/numerics/numbers.js';
import { expectClose } from '../support/physics.js';
import { expectRelative, LIBRARY, modelOf, scratchFile, typicalPositions } from '../support/surfaces.js';
import { entriesAt, randomTemplate } from '../support/templates.js';

const typed = (potential, more = {}) => modelOf({ coordinates: ['x', 'y'], mass: 1, potential, ...more });
const realParts = (entries) => entries.flat().map(([real]) => real);

/** From the graph alone, by the interpreter. */
function interpreted({ graph, potential, parameters }, x) {
  return evaluator(graph, potential.flat())({ coordinate: x, parameter: parameters });
}

function differences(f, x, step = 1e-5) {
  return x.map((at, k) => (f(x.with(k, at + step)) - f(x.with(k, at - step))) / (2 * step));
}

function expectGradient(form, x) {
  const elements = compiledElements(form);
  const weights = Float64Array.from({ length: form.elements.count + 1 }, (_, e) => Math.cos(e));
  const [values, gradient] = [weights.slice(), new Float64Array(x.length)];
  const total = (at) => (elements.values(Float64Array.from(at), values), dot(values, weights));
  const expected = differences(total, x);
  total(x);
  elements.gradient(Float64Array.from(x), weights, gradient);
  expectRelative([...gradient], expected, 1e-5, 'gradient', 1e-4);
}

test.each(LIBRARY.map((given) => [given.name, given]))(
  'the matrix form of %s is its potential',
  (_, given) => {
    const model = modelOf(given);
    const form = matrixFormOf(model);
    expect([form.isComplex, form.hasKramersPairs]).toEqual([false, false]);
    for (const x of typicalPositions(given, 3)) {
      expectRelative(realParts(entriesAt(form, x)), interpreted(model, x), 1e-12, 'potential');
      expectGradient(form, x);
    }
  },
);

test('the gradient of a template includes lambda_soc and gamma', () => {
  const { file } = randomTemplate({ counts: [2, 0, 2] });
  expectGradient(matrixFormOf(modelOf({ file, spinOrbit: true })), [0.4, -1, 2]);
});

describe('formulas of the second degree', () => {
  test('have their shared well as the curvature, about the centre that was typed', () => {
    const well = (a) => `k * (x - ${a})^2 / 2 + y^2 + 0.1 * (x - 1000) * y`;
    const model = typed(
      [
        [well(1000), '0.2 * y'],
        ['y / 5', `${well(1001)} + 1`],
      ],
      { parameters: { k: 3 } },
    );
    const form = matrixFormOf(model);
    expect(form.elements).toMatchObject({ kind: 'polynomial', centre: [1001, 0], quadratic: [] });
    expect([...form.elements.curvature]).toEqual([3, 0.1, 0.1, 2]);
    expectClose(realParts(entriesAt(form, [999, 2])), interpreted(model, [999, 2]), 1e-12);
  });

  test('agree with their graph, however they are nested', () => {
    const random = seedrandom('nested');
    const pick = (choices) => choices[Math.floor(random() * choices.length)]();
    const constant = () => pick([() => (0.5 + random()).toFixed(3), () => 'a', () => 'exp(-a)']);
    const formula = (degree, depth) => {
      const inner = (lower = degree) => `(${formula(lower, depth - 1)})`;
      if (depth === 0) return pick([constant, () => 'x', () => 'y']);
      return pick([
        () => `${inner()} + ${inner()}`,
        () => `${inner()} - ${inner()}`,
        () => `-${inner()} / ${constant()}`,
        () => `${constant()} * ${inner()}`,
        ...(degree === 2 ? [() => `${inner(1)} * ${inner(1)}`, () => `${inner(1)}^2`] : []),
      ]);
    };
    for (let trial = 0; trial < 100; trial++) {
      const upper = square(3, () => formula(2, 4));
      const potential = symmetric(3, (i, j) => `${upper[i][j]}${i === j ? ' + W' : ''}`);
      const model = typed(potential, { parameters: { a: 0.7 }, definitions: { W: formula(2, 3) } });
      const form = matrixFormOf(model);
      expect(form.elements.kind).toBe('polynomial');
      expectRelative(
        realParts(entriesAt(form, [0.3, -1.1])),
        interpreted(model, [0.3, -1.1]),
        1e-9,
        `trial ${trial}`,
      );
    }
  });

  test('stay formulas where multiplying out would cost more', () => {
    const coordinates = times(400, (k) => `q${k}`);
    const model = typed([[`(${coordinates.join(' + ')})^2`]], { coordinates });
    expect(matrixFormOf(model).elements.kind).toBe('formulas');
  });
});

describe('a typed dipole', () => {
  const model = () =>
    typed(
      [
        ['x^2', 0],
        [0, 'y^2'],
      ],
      { parameters: { a: 2, b: 3 }, definitions: { r: 'a * x' } },
    );
  const formWith = (matrix) => matrixFormOf(model(), { matrix, parameters: { b: 5 } });

  test.each([
    ['r * b', 'polynomial', 5],
    ['exp(r) + b', 'formulas', Math.E + 5],
  ])('may be %s', (formula, kind, value) => {
    const form = formWith([
      [1, formula],
      [formula, 'y'],
    ]);
    expect(form.elements.kind).toBe(kind);
    expectClose(realParts(entriesAt(form, [0.5, 3], 'dipole')), [1, value, value, 3], 1e-14);
    expectClose(realParts(entriesAt(form, [0.5, 3])), [0.25, 0, 0, 9], 1e-14);
  });

  test.each([
    [
      [
        [0, 'x'],
        ['z', 0],
      ],
      /field.dipole\[1\]\[0\]: .*unknown name "z"/,
    ],
    [
      [
        [0, 'x'],
        ['y', 0],
      ],
      /field.dipole is not symmetric/,
    ],
    [
      [
        [0, 'i'],
        ['i', 0],
      ],
      /field.dipole is not Hermitian/,
    ],
    [
      [
        ['1 / 0', 0],
        [0, 0],
      ],
      /field.dipole\[0\]\[0\]: a constant part/,
    ],
    [[[0]], /field.dipole must be a matrix of 2 by 2/],
  ])('is refused as %j', (matrix, message) => expect(() => formWith(matrix)).toThrow(message));
});

describe('complex elements', () => {
  const coupled = (formula, more = {}) =>
    typed(
      [
        ['x', formula],
        [`conj(${formula})`, '-x'],
      ],
      more,
    );

  test.each([
    ['x + i * y', [2, 3]],
    ['(x + i * y)^2', [-5, 12]],
    ['pow(x + i * y, -1)', [2 / 13, -3 / 13]],
    ['(1 + i) / (x - i * y)', [-1 / 13, 5 / 13]],
    ['exp(x + i * y) / 2', [(Math.exp(2) * Math.cos(3)) / 2, (Math.exp(2) * Math.sin(3)) / 2]],
    ['z * conj(z) - z', [11, -3]],
    ['x > 0 ? -z : 1', [-2, -3]],
  ])('%s has its value', (formula, value) => {
    const model = coupled(formula, { definitions: { z: 'x + i * y' } });
    const form = matrixFormOf(model);
    expect([model.withoutFormulas, form.isComplex]).toEqual(['has complex elements', true]);
    expectClose(entriesAt(form, [2, 3])[0][1], value, 1e-14);
    expectGradient(form, [2, 3]);
  });

  test('a model that declares i, or whose entries are real in the end, is real', () => {
    for (const model of [
      coupled('i', { parameters: { i: -1 } }),
      coupled('i', { definitions: { i: -1 } }),
      coupled('i^2'),
    ])
      expect([model.withoutFormulas, interpreted(model, [0, 0])[1]]).toEqual([undefined, -1]);
  });

  test('may have Kramers pairs', () => {
    const potential = [
      ['x', 0, 'z', 'i'],
      [0, 'x', 'i', 'conj(z)'],
      ['conj(z)', '-i', '-x', 0],
      ['-i', 'z', 0, '-x'],
    ];
    const pairs = (matrix) =>
      matrixFormOf(typed(matrix, { definitions: { z: 'exp(i * y)' } })).hasKramersPairs;
    expect([pairs(potential), pairs(potential.with(0, ['2 * x', 0, 'z', 'i']))]).toEqual([true, false]);
  });

  test('may come with a bath', () => {
    const model = coupled('i * Q', { bath: { names: ['Q'], frequency: [[2]], coupling: [[3]] } });
    expectClose(
      entriesAt(matrixFormOf(model), [1, 0, 5])[0],
      [
        [51, 0],
        [0, 15],
      ],
      1e-14,
    );
  });

  test.each([
    [
      [
        [0, 'i'],
        ['i', 0],
      ],
      /not Hermitian: .*\[0\]\[1\] is 0 \+ 1i but \[1\]\[0\] is 0 \+ 1i/,
    ],
    [[['x + i']], /not Hermitian: .* is not real/],
    [[['sin(i * x)']], /potential\[0\]\[0\]: at position 1: "sin" needs a real value/],
    [[['i > 0']], /">" needs a real value/],
    [[['i^0.5']], /whole number/],
    [[['2^i']], /exponent must be real/],
  ])('%j is refused', (potential, message) => expect(() => typed(potential)).toThrow(message));
});

describe('large models', () => {
  function expectCode(model) {
    const [n, code] = [model.potential.length, modelCode(model)];
    const x = model.mass.map((_, k) => Math.sin(k));
    const { shared, matrix } = diabatsOf(model)(x);
    const values = [...matrix].map((value, at) => value + (at % (n + 1) === 0 ? shared : 0));
    expectRelative(values, interpreted(model, x), 1e-12, 'potential');
    const compiled = compileModel(code.javascript)(code.constants, code.data);
    const weights = Float64Array.from(symmetric(n, (i, j) => Math.cos(i + 2 * j)).flat());
    const trace = times(n, (i) => weights[i * n + i]).reduce((a, b) => a + b);
    const total = (at) => trace * compiled.potential(Float64Array.from(at), matrix) + dot(matrix, weights);
    const along = (s) => total(x.map((at, k) => at + s[0] * Math.cos(k)));
    const [expected, gradient] = [differences(along, [0]), new Float64Array(x.length)];
    total(x);
    compiled.gradient(Float64Array.from(x), weights, gradient);
    expectRelative(
      dot(
        gradient,
        x.map((_, k) => Math.cos(k)),
      ),
      expected,
      1e-6,
      'gradient',
    );
    return code;
  }

  function vibronic(states, modes, shape) {
    const coordinates = times(modes, (k) => `q${k}`);
    const terms = (i, j) =>
      coordinates.map((q, k) => `${Math.sin(i + 37 * j + k * k).toFixed(5)} * ${shape(q)}`);
    const potential = symmetric(states, (i, j) => [...terms(i, j), i === j ? `W + ${i}` : 0].join(' + '));
    return typed(potential, {
      coordinates,
      definitions: { W: coordinates.map((q) => `${q}^2`).join(' + ') },
    });
  }

  test('a template has loops for its code, and writes its formulas only when they are read', () => {
    const model = modelOf({ file: randomTemplate({ counts: [18], modes: 40 }).file });
    expect(modelSize(model).terms).toBe(171 * 42 + 40);
    expect(modelCode(model).wgsl).toBe('');
    expect(model.graph.nodes.length).toBeLessThan(10);
    expectCode(model);
  });

  test('one adiabatic state of a large template is its eigenvalue', () => {
    const model = { file: randomTemplate({ counts: [18], modes: 40 }).file };
    const x = times(40, Math.sin);
    const alone = adiabatsOf(modelOf({ name: 'adiabatic-state', model, state: 3 }))(x).energies;
    expectClose(alone, adiabatsOf(modelOf(model))(x).energies[3], 1e-14);
  });

  test('typed polynomials have loops too', () => {
    expect(expectCode(vibronic(18, 40, (q) => q)).javascript.length).toBeLessThan(100);
  });

  test('long code for other formulas is cut into pieces', () => {
    expect(expectCode(vibronic(9, 80, (q) => `sin(${q})`)).javascript).toContain('pieces');
  });

  test('the longest formula does not overflow the stack', () => {
    const formula = times(7000, (k) => `(x+${k})^63`).join('+');
    const code = formulaCode(formula, { name: 'f', inputs: ['x'], gradient: true, constant: String });
    const expected = times(7000, (k) => (k + 1) ** 63).reduce((a, b) => a + b);
    expectRelative(
      compileFormula(code.javascript)(code.constants)([1], new Float64Array(1)),
      expected,
      1e-12,
      'sum',
    );
  });

  test('a Hessian past the limits of a job file is read from JSON', async () => {
    const size = 510;
    const H0 = symmetric(size, (i, j) => (i === j ? 2 : j === i + 1 ? -1 : 0));
    const file = scratchFile(
      'chain.json',
      JSON.stringify({ x0: times(size, () => 0), H0, mass: times(size, () => 1) }),
    );
    const model = modelOf({ name: 'hessian', file });
    const expected = times(size, (k) => 2 * Math.sin((Math.PI * (k + 1)) / (2 * size + 2)));
    expectClose(model.oscillator.frequency, expected, 1e-12);
    expect(matrixFormOf(model).elements.curvature.length).toBe(size ** 2);
    const { points } = await run({ task: 'optimise', model: { name: 'hessian', file } });
    expect(points[0].energy).toBe(0);
  });

  test('the modes of a large molecule leave out its rigid motions', () => {
    const [size, random] = [303, seedrandom('molecule')];
    const [drawn, geometry] = [square(size, () => random() - 0.5), times(size, () => 10 * random())];
    const hessian = symmetric(size, (i, j) => drawn[i][j]);
    const mass = times(size, (k) => 1 + Math.floor(k / 3));
    const rigid = rigidMotions(geometry, mass);
    const { curvatures, modes } = normalModes(hessian, mass, rigid);
    expect(modes.length).toBe(size - 6);
    const some = [0, 150, size - 7];
    const moved = some.map((n) => modes[n].map((value, k) => value / Math.sqrt(mass[k])));
    const energies = moved.map((a) =>
      moved.map((b) =>
        dot(
          a,
          hessian.map((row) => dot(row, b)),
        ),
      ),
    );
    expectClose(
      energies,
      square(3, (i, j) => (i === j ? curvatures[some[i]] : 0)),
      1e-12,
    );
    expectClose(
      some.flatMap((n) => rigid.map((motion) => dot(motion, modes[n]))),
      times(18, () => 0),
      1e-12,
    );
  });
});

describe('the eigensolver', () => {
  const SHAPES = {
    dense: (random) => random() - 0.5,
    sparse: (random) => (random() < 0.05 ? 1 : 0),
    graded: (random, i, j) => (random() - 0.5) * 10 ** (-4 * (i + j)),
    'nearly diagonal': (random, i, j) => (i === j ? i % 3 : 1e-14 * random()),
    zero: () => 0,
  };

  test.each(Object.keys(SHAPES))('gives orthonormal eigenvectors of %s matrices', (shape) => {
    const random = seedrandom(shape);
    for (const n of [1, 2, 3, 8, 41]) {
      for (const isComplex of [false, true]) {
        const [a, b] = times(2, () => square(n, (i, j) => SHAPES[shape](random, i, j)));
        const real = Float64Array.from(symmetric(n, (i, j) => a[i][j]).flat());
        const imaginary = Float64Array.from(square(n, (i, j) => (isComplex ? b[i][j] - b[j][i] : 0)).flat());
        const { values, vectors } = hermitianEigensystem({
          real,
          imaginary: isComplex ? imaginary : undefined,
        });
        expect(values).toEqual(values.toSorted((x, y) => x - y));
        const spectral = (weight) =>
          square(n, (i, j) =>
            vectors.reduce(
              ([re, im], { real: x, imaginary: y = new Float64Array(n) }, k) => [
                re + weight(k) * (x[i] * x[j] + y[i] * y[j]),
                im + weight(k) * (y[i] * x[j] - x[i] * y[j]),
              ],
              [0, 0],
            ),
          );
        expectClose(
          spectral(() => 1),
          square(n, (i, j) => [Number(i === j), 0]),
          1e-13,
        );
        expectClose(
          spectral((k) => values[k]),
          [...real].map((value, at) => [value, imaginary[at]]),
          1e-13,
        );
      }
    }
  });

  test.each([...Object.keys(SHAPES), 'repeated blocks'])('holds for large %s matrices too', (shape) => {
    const [n, random] = [320, seedrandom(shape)];
    const repeated = (_, i, j) => (i >> 2 === j >> 2 ? Math.cos((i % 4) * (j % 4)) : 0);
    const drawn = square(n, (i, j) => (SHAPES[shape] ?? repeated)(random, i, j));
    const matrix = symmetric(n, (i, j) => drawn[i][j]);
    const { values, vectors } = hermitianEigensystem({ real: Float64Array.from(matrix.flat()) });
    const errors = vectors.flatMap(({ real: x }, k) => [
      ...matrix.map((row, i) => dot(row, x) - values[k] * x[i]),
      ...vectors.map(({ real: y }, l) => dot(x, y) - Number(k === l)),
    ]);
    expect(largestMagnitude(errors)).toBeLessThan(1e-10);
  });

  test('a positive system is solved', () => {
    const a = square(11, (i, j) => 1 / (1 + Math.abs(i - j)));
    const x = square(11, (i, j) => Math.sin(i + 3 * j));
    const b = square(11, (i, j) =>
      dot(
        a[i],
        x.map((row) => row[j]),
      ),
    );
    expectClose(
      solvePositive(a, b).map((row) => [...row]),
      x,
      1e-13,
    );
  });
});
