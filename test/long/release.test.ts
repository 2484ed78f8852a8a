// The promises of test/release that take longer to check.
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { ROOT } from '../support/cli.js';
import { COMPILER_OPTIONS, typeFacts } from '../support/release-types.js';
import { departures, fieldFacts, FIXTURES, refusalOf, runCommands } from '../support/release.js';
import {
  expectContinued,
  expectDrawn,
  expectKept,
  expectRunsKept,
  RELEASES,
  unpack,
  workIn,
} from '../support/releases.js';

test("a user's program still type-checks", () => {
  const program = ts.createProgram([join(FIXTURES, 'program.ts')], COMPILER_OPTIONS);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), ts.createCompilerHost({}))).toBe('');
});

describe.each(RELEASES)('release $name', (release) => {
  test('the exported types have all their fields and choices', () => {
    expectKept(typeFacts(ROOT), release.types, 'index.d.ts');
  });

  test('all jobs have the same defaults, and write the same files, fields and columns', () => {
    expectRunsKept(release, release.runs);
  });

  test('the job in each result is accepted again', async () => {
    workIn(unpack(release));
    for (const { name, resolved } of release.runs)
      expect.soft(await refusalOf(run, resolved), name).toBeUndefined();
  });

  test('all its checkpoints, chains, evaluations and shards lead to its own results', () => {
    expectContinued(release, release.continued);
  });

  test('all its results are drawn again', () => {
    expectDrawn(release, release.finished);
  });

  test('command lines end with the same status, build the same jobs, and print the same fields', () => {
    const cwd = unpack(release);
    const outcomes = runCommands(
      ROOT,
      cwd,
      release.commands.map(({ words }) => words),
    );
    for (const [n, { words, status, facts, job }] of release.commands.entries()) {
      const [line, { stdout, stderr }] = [words.join(' '), outcomes[n]];
      expect.soft(outcomes[n].status, `${line}: ${stderr}`).toBe(status);
      if (outcomes[n].status !== 0 || facts.length === 0) continue;
      const printed = JSON.parse(stdout.replaceAll(`${cwd}/`, ''));
      expectKept(fieldFacts(printed), facts, line);
      expect.soft(departures(printed.job, job, 'job'), line).toEqual([]);
    }
  });
});
