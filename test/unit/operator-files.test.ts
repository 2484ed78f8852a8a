import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluateCoefficient } from '#src/formats/mctdh-arithmetic.js';
import { parseOperator } from '#src/formats/mctdh.js';
import { InputError, run } from '#src/index.js';
import { operatorModel } from '#src/models/operator.js';
import { ROOT, scratchFolder } from '../support/cli.js';
import { expectClose } from '../support/physics.js';
import { modelOf, surfaceAt, typicalPositions } from '../support/surfaces.js';

const PYRAZINE = join(ROOT, 'examples/pyrazine.op');
const WELL = 'modes | el | x | y\n0.1 |2 KE\n0.05 |2 q^2\n0.2 |3 KE\n0.1 |3 q^2\n';

const operator = (terms, parameters = '', more = '') =>
  `PARAMETER-SECTION\n${parameters}\nend-parameter-section\nHAMILTONIAN-SECTION\n${terms}\nend-hamiltonian-section\n${more}\nend-operator\n`;

function saved(text, name = 'model.op') {
  const file = join(scratchFolder(), name);
  writeFileSync(file, text);
  return { file };
}

test("pyrazine's operator file is the built-in model", async () => {
  const at = typicalPositions('pyrazine', 5);
  const [read, known] = [await surfaceAt({ file: PYRAZINE }, at), await surfaceAt('pyrazine', at)];
  for (const key of ['diabatic', 'forces'])
    expectClose(
      read.map((point) => point[key]),
      known.flatMap((point) => point[key].flat()),
      1e-14,
    );
  const [model, builtIn] = [modelOf({ file: PYRAZINE }), modelOf('pyrazine')];
  expect(model.coordinates).toEqual(builtIn.coordinates);
  expectClose(model.mass, builtIn.mass, 1e-10);
  expectClose(model.oscillator.frequency, builtIn.oscillator.frequency, 1e-15);
  expect(model.warnings).toEqual([]);
});

test('masses, units, continued lines and higher powers', async () => {
  const terms =
    'modes | r\nmodes | el\n1.0 | KE | 1\nk/2 | q^2\n&&& | 1\n-c |1 q*q^2 |2 S2&2\n1.0d-2 |2 Z1&2\n.01 |2 Z2&1';
  const model = saved(operator(terms, 'mass_r = 2, AMU\nk = 0.3; c = 2*k^2 , mH'), 'no-ending');
  expectClose(modelOf(model).mass, 3645.776972, 1e-5);
  expectClose(modelOf(model).oscillator.frequency, Math.sqrt(0.3 / 3645.776972), 1e-10);
  expectClose((await surfaceAt(model, [2]))[0].diabatic, [0.6, 0.01, 0.01, 0.6 - 8 * 0.18e-3], 1e-15);
});

test('complex couplings', async () => {
  const terms = `${WELL}0.3 |1 S1&2 |2 q\nI*0.2 |1 Z1&2 |3 q\n-I*0.2 |1 Z2&1 |3 q`;
  const [{ energies, diabaticImaginary }] = await surfaceAt(saved(operator(terms)), [[1, 2]]);
  expectClose(energies, [0.45 - 0.5, 0.45 + 0.5], 1e-14);
  expectClose(diabaticImaginary, [0, 0.4, -0.4, 0], 1e-15);
});

test('what is left out is named', async () => {
  const text = operator(
    `modes | z\n1 |2 KE\n`.replace('z', 'z | x'),
    '',
    'HAMILTONIAN-SECTION_Ex\nmodes | el\nmu | S1&2\nend-hamiltonian-section',
  );
  const { warnings } = await run({ task: 'surface', model: saved(text), at: [0] });
  expect(warnings.join()).toMatch(/no term acts on z.*not the operators Ex/);
});

test.each([
  ['2+3*4^2', 50],
  ['-a^2', -9],
  ['a*-2/a^-1', -18],
  ['1.5d-1-1e-2', 0.14],
  ['SQRT[a+1]*PI/PI', 2],
  ['I*I*a', -3],
])('%s is %d', (formula, value) =>
  expectClose(evaluateCoefficient(formula, new Map([['a', 3]])).value, value, 1e-15),
);

test.each([
  [operator(`${WELL}1 |2 cos`), /line 10: the operator "cos" on x is not supported. These are/],
  [
    operator(`${WELL}1 |2 v`, '', 'LABELS-SECTION\nv = morse1[1,2,3,4]\nend-labels-section'),
    /"v" \(line 13: v = morse1/,
  ],
  [operator(`${WELL}1 |2 dq |3 dq`), /"dq" on x is not supported/],
  [operator(`${WELL}1 |2 q^-1`), /"q\^-1" on x is not supported/],
  [operator(`${WELL}1 |2&3 V`), /several modes/],
  [operator(`${WELL}1 |2 KE |3 q`), /depends on the coordinates/],
  [operator(`${WELL}1 |1 S2&2 |2 KE`), /differs between the states/],
  [operator(`${WELL}1 |1 Z1&2`), /line 10: the Hamiltonian is not Hermitian/],
  [operator(`${WELL}-I |2 q^2`), /absorption/],
  [operator(`${WELL}1 |1 S1&1\n1 |1 q`), /electronic mode/],
  [operator(`${WELL}1 |1 S1&201`), /too many states/],
  [operator(`${WELL}1 | q | q`), /2 operators for 3 modes/],
  [operator(`${WELL}1 |4 q`), /no mode 4/],
  [operator(`${WELL}k |2 q`), /parameter "k" is not defined/],
  [operator(`${WELL}modes | Time\n1 |4 q`), /depends on time/],
  [operator('modes | x\n1 | q'), /x has no positive kinetic energy/],
  [operator(WELL, 'a = 1, furlong'), /unknown unit "furlong"/],
  [operator(WELL, 'a = 0,5'), /decimals with a point/],
  [operator(WELL, 'a = 1\na = 2'), /line 3: an earlier line/],
  [operator(WELL, '', 'DISSIPATION-SECTION'), /dissipation section is not supported/],
  [
    'RUN-SECTION\nname = a\nend-run-section\n',
    /is an MCTDH input file, which is not read here. Give SHARC's LVC.template or an MCTDH operator/,
  ],
])('a fault is refused: %#', (text, message) =>
  expect(surfaceAt(saved(text), [[0, 0]])).rejects.toThrow(message),
);

test('a file that is cut or damaged anywhere gives a model or an input error, and never fewer terms', () => {
  const text = readFileSync(PYRAZINE, 'utf8');
  for (let length = 0; length < text.indexOf('END-HAM') + 10; length += 7)
    expect(() => parseOperator(text.slice(0, length))).toThrow(InputError);
  const property = fc.property(
    fc.nat(text.length),
    fc.constantFrom(...'|&^*-=,0q SZI[', ''),
    (at, character) => {
      try {
        return operatorModel(parseOperator(text.slice(0, at) + character + text.slice(at + 1))).mass.every(
          (m) => m > 0,
        );
      } catch (error) {
        return error instanceof InputError;
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('any terms of the second degree add up, as formulas and as coefficients', async () => {
  const state = fc.integer({ min: 1, max: 3 });
  const term = fc.tuple(
    fc.integer({ min: -99, max: 99 }),
    fc.option(fc.tuple(state, state)),
    fc.constantFrom([0, 0], [1, 0], [0, 1], [1, 1], [2, 0]),
  );
  const [x, y] = [0.7, -1.3];
  const property = fc.property(fc.array(term), (terms) => {
    const lines = terms.map(
      ([value, pair, [m, n]]) => `${value}d-2 | ${pair ? `S${pair.join('&')}` : 1} | q^${m} | q^${n}`,
    );
    const { coefficients } = operatorModel(parseOperator(operator(`${WELL}0 |1 S3&3\n${lines.join('\n')}`)));
    const { curvature, hamiltonian } = coefficients;
    hamiltonian.real.forEach(({ constant, linear = [0, 0], quadratic }, at) => {
      const [i, j] = [Math.floor(at / 3) + 1, (at % 3) + 1];
      let expected = i === j ? 0.05 * x * x + 0.1 * y * y : 0;
      for (const [value, pair, [m, n]] of terms)
        if (pair ? String(pair.toSorted()) === String([i, j].sort()) : i === j)
          expected += (value / 100) * x ** m * y ** n;
      let found =
        constant +
        linear[0] * x +
        linear[1] * y +
        (i === j ? (curvature[0] * x * x + curvature[1] * y * y) / 2 : 0);
      for (const { first, second, value } of quadratic) found += value * [x, y][first] * [x, y][second];
      expectClose(found, expected, 1e-13);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
