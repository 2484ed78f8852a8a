// The recordings of test/fixtures/releases, and the checks that `npm test` makes on some of each and test:long on the rest.
import { mkdirSync, readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, onTestFinished } from 'vitest';
import { ROOT, scratchFolder } from './cli.js';
import { departures, FIXTURES, folderFacts, outcomeIn, resultIn, runCommands, runWords } from './release.js';

export const RELEASES = readdirSync(FIXTURES)
  .filter((name) => name.endsWith('.zip'))
  .map((name) => {
    const { 'promises.json': promises, ...files } = unzipSync(readFileSync(join(FIXTURES, name)));
    return { name: name.replace('.zip', ''), files, ...JSON.parse(Buffer.from(promises).toString()) };
  });

/** A folder with a release's jobs, their inputs, and what it stored. */
export function unpack({ files, jobs }) {
  const cwd = realpathSync(scratchFolder());
  for (const [path, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), bytes);
  }
  for (const [name, job] of Object.entries(jobs))
    writeFileSync(join(cwd, `${name}.json`), JSON.stringify(job));
  return cwd;
}

/** The library counts paths from the working folder. */
export function workIn(folder) {
  const before = process.cwd();
  process.chdir(folder);
  onTestFinished(() => process.chdir(before));
}

export function expectKept(facts, released, what = '') {
  const present = new Set(facts);
  expect
    .soft(
      released.filter((fact) => !present.has(fact)),
      `${what} has lost`,
    )
    .toEqual([]);
}

/** It does not end the test, so that one run names all that is broken. */
export function expectSuccess({ status, stderr }, what) {
  expect.soft(status, `${what}: ${stderr}`).toBe(0);
  return status === 0;
}

/** Jobs resolve as they did, and write all the files, fields and columns that they did. */
export function expectRunsKept(release, runs) {
  const cwd = unpack(release);
  const outcomes = runCommands(
    ROOT,
    cwd,
    runs.map(({ name }) => runWords(`${name}.json`, `out/${name}`)),
  );
  for (const [n, { name, resolved, facts }] of runs.entries()) {
    if (!expectSuccess(outcomes[n], name)) continue;
    expect.soft(departures(resultIn(cwd, `out/${name}`).job, resolved, 'job'), name).toEqual([]);
    expectKept(folderFacts(join(cwd, 'out', name)), facts, name);
  }
}

/** Stored runs are resumed or merged, and come to the numbers that their release did. */
export function expectContinued(release, runs) {
  const cwd = unpack(release);
  const calls = join(cwd, 'calls');
  writeFileSync(calls, '');
  const preparations = runs.flatMap(({ before = [] }) => before);
  for (const outcome of runCommands(ROOT, cwd, preparations)) expectSuccess(outcome, 'a finished shard');
  const outcomes = runCommands(
    ROOT,
    cwd,
    runs.map(({ command }) => command),
    { ENGINE_CALLS: calls },
  );
  for (const [n, { name, command, outcome }] of runs.entries()) {
    if (!expectSuccess(outcomes[n], name)) continue;
    // A run that starts over comes to the same numbers.
    if (command.includes('--resume')) expect.soft(outcomes[n].stderr, name).toContain('Resuming from');
    expect.soft(outcomes[n].stderr, name).not.toMatch(/run again|lacks \d+ frames/);
    expect.soft(departures(outcomeIn(cwd, `stored/${name}`), outcome).slice(0, 5), name).toEqual([]);
  }
  const evaluations = runs.reduce((sum, run) => sum + run.evaluations, 0);
  expect(statSync(calls).size, 'evaluations that are stored must not be repeated').toBeLessThanOrEqual(
    evaluations,
  );
}

export function expectDrawn(release, names) {
  const cwd = unpack(release);
  const outcomes = runCommands(
    ROOT,
    cwd,
    names.map((name) => ['report', `stored/${name}`]),
  );
  for (const [n, name] of names.entries()) {
    if (!expectSuccess(outcomes[n], name)) continue;
    const page = readFileSync(join(cwd, 'stored', name, 'report.html'), 'utf8');
    expect.soft(page, name).toMatch(/<td>|<svg/);
    expect.soft(page, name).not.toMatch(/undefined|\[object /);
  }
}
