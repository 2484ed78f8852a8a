import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Journal } from '#src/engines/journal.js';
import { checkReply } from '#src/engines/reply.js';
import { readGradientFile } from '#src/formats/turbomole.js';
import { InputError, run } from '#src/index.js';
import { scratchFolder } from '../support/cli.js';
import { EXAMPLES } from '../support/engines.js';
import { expectClose } from '../support/physics.js';

test.each([
  [{ name: 'program', command: ['no-such-program'] }, /program "no-such-program" was not found/],
  [{ name: 'program', command: 'python3 engine.py' }, /no shell reads it/],
  [{ name: 'nwchem', method: 'hf', basis: 'sto-3g"; task shell' }, /basis: must be the name of a basis set/],
  [{ name: 'nwchem', method: 'dft', basis: 'sto-3g' }, /needs a functional/],
  [{ name: 'qmmm', atoms: [0, 1], qm: 'xtb', mm: 'xtb' }, /9 electrons/],
  [{ name: 'qmmm', atoms: [0, 6], qm: 'xtb', mm: 'xtb' }, /no atom 6/],
  ['nwchm', /Did you mean "nwchem"/],
])('the engine %j is refused', async (engine, message) => {
  const refusal = run({ task: 'surface', model: { engine, molecule: join(EXAMPLES, 'water-dimer.xyz') } });
  await expect(refusal).rejects.toThrow(message);
  await expect(refusal).rejects.toThrow(InputError);
});

test('QM/MM with a link atom has the gradient of its energy', async () => {
  const quartic = (scale) => ({
    evaluate: ({ position, states }) => ({
      energies: Array.from(
        { length: states },
        (_, i) => (i + scale) * position.reduce((sum, x) => sum + x ** 4, 0),
      ),
      gradients: Array.from({ length: states }, (_, i) => position.map((x) => (i + scale) * 4 * x ** 3)),
    }),
  });
  const engine = {
    name: 'qmmm',
    atoms: [3, 4],
    links: [{ inside: 3, outside: 5 }],
    qm: quartic(3),
    mm: quartic(1),
  };
  const model = { engine, states: 2, molecule: join(EXAMPLES, 'water-dimer.xyz') };
  const [{ position, forces }] = (await run({ task: 'surface', model })).points;
  const at = position.flatMap((x, k) => [1e-4, -1e-4].map((step) => position.with(k, x + step)));
  const { points } = await run({ task: 'surface', model, at });
  const slopes = [0, 1].map((i) =>
    position.map((_, k) => (points[2 * k + 1].energies[i] - points[2 * k].energies[i]) / 2e-4),
  );
  // The third derivative is below 400, and the error is h² / 6 of that.
  expectClose(forces, slopes, 1e-6);
});

test('a journal that was cut inside a line goes on from the line before', async () => {
  const path = join(scratchFolder(), 'evaluations.jsonl');
  const asked = [];
  const evaluator = {
    evaluate: async (queries) =>
      queries.map(({ position }) => (asked.push(...position), { energies: position, gradients: [] })),
  };
  const ask = async (resumes, ...xs) => {
    const journal = await Journal.open(path, resumes, () => false);
    const answers = await journal.evaluate(
      evaluator,
      0,
      xs.map((x) => ({ position: [x], gradients: [], wanted: [] })),
    );
    journal.close();
    expect(answers.flatMap(({ energies }) => energies)).toEqual(xs);
  };
  await ask(false, 1, 2, 2);
  writeFileSync(path, readFileSync(path, 'utf8').trimEnd());
  await ask(true, 1, 2, 3);
  appendFileSync(path, '{"point":0,"que');
  await ask(true, 3, 2, 4);
  await ask(true, 4, 1);
  await ask(false, 1);
  expect(asked).toEqual([1, 2, 2, 3, 4, 1]);
});

test('any reply is refused, or has finite numbers in the shape that was asked for', () => {
  const value = fc.oneof(
    fc.jsonValue(),
    fc.array(fc.double(), { maxLength: 2 }),
    fc.constant([1, 2]),
    fc.constant([[1], [2]]),
  );
  const query = { position: [0], gradients: [1], wanted: [] };
  const holds = (reply) => {
    let evaluation;
    try {
      evaluation = checkReply(reply, query, 2);
    } catch (error) {
      return /its answer/.test(error.message);
    }
    const numbers = [...evaluation.energies, ...evaluation.gradients[1]];
    return numbers.length === 3 && numbers.every(Number.isFinite);
  };
  fc.assert(fc.property(fc.record({ energies: value, gradients: value }), holds), { seed: 1, numRuns: 300 });
});

test("a gradient file is read whether or not Fortran's numbers touch", () => {
  const number = fc.record({
    sign: fc.constantFrom('-0', '-', ' 0'),
    digits: fc.integer({ min: 1e6, max: 1e7 - 1 }),
    power: fc.integer({ min: -20, max: 3 }),
  });
  const written = ({ sign, digits, power }) =>
    `${sign}.${digits}D${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
  const holds = (numbers) => {
    const words = numbers.map(written);
    const text = `$grad\n cycle = 1 SCF energy = -1.5 |dE/dxyz| = 0.1\n 0.0 0.0 0.0 h\n${words.join('')}\n$end\n`;
    expect(readGradientFile(text, 1)).toEqual({
      energy: -1.5,
      gradient: words.map((word) => Number(word.replace('D', 'e'))),
    });
  };
  fc.assert(fc.property(fc.tuple(number, number, number), holds), { seed: 1 });
});
