import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '#src/errors.js';
import { parseTable } from '#src/formats/table.js';

const ROWS = [
  [1.5, -0.002],
  [2, 30],
];

test.each([
  'x,V\n1.5,-0.002\n2,30',
  'Scan 2 of "NaI\n\nx;V;;\n1,5;-0,002;;\n;;;\n2;30;;\n',
  'sep=;\nx;V\n1.5;-2.0D-3\n+2.;3d+1\n',
  '# made by hand\n#  x   V\n  1.5  −2e-3 # first\n\n# more\n  2\t30\n',
  '"x","V"\n"1,5","-0,002"\n"2","30"\n',
  'x\tV\n1,5\t-,002\n2\t30\n\x1a',
  '2024 scan of NaI\nx, V\n1.5, -0.002\n2, 30\n',
])('%j is the clean table', (text) => {
  expect(parseTable(text, 'f')).toMatchObject({ header: ['x', 'V'], rows: ROWS });
});

test.each([
  ['x,V\n1,2\n3\n', /f, line 3: it has 1 column/],
  ['1.O,2\n3,4\n5,6', /f, line 1: "1.O" in column 1/],
  ['1,2\n3,4\ntotal,6', /line 3: "total"/],
  ['1,,2\n3,4,5', /line 1: column 2 is empty/],
  ['1,2\n3,1e999', /line 2: "1e999"/],
  ['1,NaN\n3,4', /line 1: "NaN"/],
  ['1.5\t2\n1,234\t3', /line 2: .*decimal mark/],
  ['1,2\n#DIV/0!,4', /line 2: "#DIV\/0!"/],
  ['x,V\n', /no rows of numbers/],
  ['', /no rows of numbers/],
])('%j is refused', (text, message) => {
  expect(() => parseTable(text, 'f')).toThrow(message);
});

test('missing values are NaN on request, but a cut line is an error', () => {
  const read = (text) => parseTable(text, 'f', { missing: true }).rows;
  expect(read('a,b,c\n1,,\n#N/A,2,\nnan,3,')).toEqual([
    [1, NaN, NaN],
    [NaN, 2, NaN],
    [NaN, 3, NaN],
  ]);
  expect(() => read('a,b,c\n1,2,3\n4,5')).toThrow(/line 3/);
});

test('any numbers come back, whatever the delimiter and the decimal mark', () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const rows = fc
    .integer({ min: 2, max: 5 })
    .chain((width) => fc.array(fc.array(number, { minLength: width, maxLength: width }), { minLength: 1 }));
  const style = fc.constantFrom([',', '.'], [';', '.'], [';', ','], ['\t', ','], ['  ', '.'], [' ', ',']);
  const property = fc.property(rows, style, (rows, [delimiter, mark]) => {
    const text = rows
      .map((row) => row.map((value) => String(value).replace('.', mark)).join(delimiter))
      .join('\n');
    expect(parseTable(text, 'f').rows).toEqual(rows);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('any text gives an even table of finite numbers, or an input error', () => {
  const text = fc.string({ unit: fc.constantFrom(...'12.,;e-"# \t\n\nx(') });
  const property = fc.property(text, (text) => {
    try {
      const { rows } = parseTable(text, 'f');
      return rows.every((row) => row.length === rows[0].length && row.every(Number.isFinite));
    } catch (error) {
      return error instanceof InputError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
