import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findV0, parseTemplate, readLvc } from '#src/formats/lvc.js';
import { scratchFolder } from '../support/cli.js';
import { PYRAZINE } from '../support/molecules.js';

const TEXT = readFileSync(PYRAZINE.file, 'utf8');

test('comments anywhere leave a template as it is', () => {
  const lines = TEXT.trimEnd().split('\n');
  const comment = fc.constantFrom('', ' # kappa 1 2', '\t! from the paper', '\n# 3', '\n\n  ## gamma');
  const property = fc.property(fc.array(comment, { minLength: lines.length }), (comments) => {
    const text = `# Pyrazine\n${lines.map((line, n) => line + comments[n]).join('\n')}\n`;
    expect(parseTemplate(text, 30)).toEqual(parseTemplate(TEXT, 30));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('the V0 file is found below a comment, and too many states are refused from the second line', () => {
  const folder = scratchFolder();
  const [template, v0] = ['LVC.template', 'V0#2.txt'].map((name) => join(folder, name));
  writeFileSync(v0, '');
  writeFileSync(template, '# a first try\nV0#2.txt # the ground state\n201\nepsilon\n');
  expect(findV0(template)).toBe(v0);
  expect(() => readLvc(template, v0)).toThrow('too many states: 201');
});
