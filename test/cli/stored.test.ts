// What a release has stored must open in every later one.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { merge } from '#src/cli/merge.js';
import { report } from '#src/cli/report.js';
import { runFile } from '#src/cli/run.js';
import { submit } from '#src/cli/submit.js';
import { Journal } from '#src/engines/journal.js';
import { readChain } from '#src/formats/saved-chain.js';
import { ROOT, scratchFolder } from '../support/cli.js';
import { expectClose } from '../support/physics.js';

let cwd;
const at = (...path) => join(cwd, ...path);
const stored = (folder) => JSON.parse(readFileSync(at(folder, 'result.json'), 'utf8'));

beforeEach(() => {
  cwd = scratchFolder();
  cpSync(join(ROOT, 'test/fixtures/format-1'), cwd, { recursive: true });
  for (const name of ['log', 'error']) vi.spyOn(console, name).mockImplementation(() => undefined);
});
afterEach(() => vi.restoreAllMocks());

test('the shards, the submission and the checkpoint of a dynamics job open', async () => {
  await merge([at('submitted')], { out: at('submitted') });
  const [merged] = stored('submitted').points;
  expect([merged.trajectories.finished, merged.observables.transmitted.mean[1]]).toEqual([260, 174 / 260]);

  await submit(at('job.yaml'), { backend: 'cpu', shards: 2, out: at('submitted') });
  expect(console.log.mock.lastCall[0]).toContain('Nothing to submit');

  // It stopped in the midst of its last four trajectories, which are all that this release can change.
  await runFile(at('job.yaml'), { backend: 'cpu', out: at('stopped'), resume: true });
  const { points, warnings } = stored('stopped');
  expect([points[0].trajectories.finished, warnings.join()]).toEqual([
    260,
    expect.not.stringContaining('run again'),
  ]);
  expectClose(points[0].observables.transmitted.mean, merged.observables.transmitted.mean, 4.01 / 260);
});

test('a chain goes on from its checkpoint, and keeps the frames of its file', async () => {
  const frames = (count) =>
    readChain(at('sample/stopped/chain.h5'), 'mcmc', (chain) => [
      chain.frames,
      [...chain.positions(0, count)],
    ]);
  const [before, positions] = await frames(25);
  await runFile(at('sample/job.yaml'), { backend: 'cpu', out: at('sample/stopped'), resume: true });
  expect([before, ...(await frames(25))]).toEqual([25, 100, positions]);
  const { mean, error } = stored('sample/stopped').points[0].posterior;
  expectClose(mean, 0, 4 * error[0]);
});

test("a chain's shard is merged, and then extended", async () => {
  const out = at('sample/sharded');
  await merge([out], { out });
  expect(stored('sample/sharded').points[0].chain.steps).toBe(40);
  await runFile(at('sample/job.yaml'), { backend: 'cpu', out, resume: true });
  const { chain, posterior } = stored('sample/sharded').points[0];
  expect(chain.steps).toBe(400);
  expectClose(posterior.mean, 0, 4 * posterior.error[0]);
});

test("an engine's evaluations are found again", async () => {
  const path = at('evaluations.jsonl');
  const { point, query, answer } = JSON.parse(readFileSync(path, 'utf8').split('\n')[1]);
  const journal = await Journal.open(path, true, () => false);
  const evaluate = vi.fn();
  expect(await journal.evaluate({ evaluate }, point, [query])).toEqual([answer]);
  journal.close();
  expect(evaluate).not.toHaveBeenCalled();
});

test('an nbra run is made again from its checkpoint, though its series has moved', async () => {
  const { points } = stored('nbra/finished');
  cpSync(join(ROOT, 'examples/nbra-series'), at('nbra/nbra-series'), { recursive: true });
  await runFile(at('nbra/job.yaml'), { backend: 'cpu', out: at('nbra/finished'), resume: true, force: true });
  expect(stored('nbra/finished').points[0].observables.adiabaticPopulation).toEqual(
    points[0].observables.adiabaticPopulation,
  );
});

test.each([
  ['finished', 'transmitted'],
  ['sample/finished', 'R-hat'],
  ['nbra/finished', '36.2 ± 7.0 fs'],
])('the result in %s is drawn again', async (folder, text) => {
  await report([at(folder)], {});
  expect(readFileSync(at(folder, 'report.html'), 'utf8')).toContain(text);
});

test('the list of written files still lets a run replace its own', async () => {
  await runFile(at('job.yaml'), { backend: 'cpu', out: at('finished'), force: true });
  expect(stored('finished').points[0].trajectories.finished).toBe(260);
});
