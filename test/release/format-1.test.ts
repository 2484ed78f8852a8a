// The first samples of format 1, which include a submission and a list of written files.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import h5wasm from 'h5wasm/node';
import { beforeEach, expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../support/cli.js';
import { expectClose } from '../support/physics.js';
import { runCommands } from '../support/release.js';

let cwd;
const at = (...path) => join(cwd, ...path);
const stored = (folder) => JSON.parse(readFileSync(at(folder, 'result.json'), 'utf8'));

/** Returns what each command printed. */
function succeed(...lines) {
  const outcomes = runCommands(
    ROOT,
    cwd,
    lines.map((line) => line.split(' ')),
  );
  expect(outcomes.filter(({ status }) => status !== 0)).toEqual([]);
  return outcomes.map(({ stdout }) => stdout);
}

beforeEach(() => {
  cwd = scratchFolder();
  cpSync(join(ROOT, 'test/fixtures/format-1'), cwd, { recursive: true });
});

test('the shards, the submission, the checkpoint and the list of written files of a dynamics job open', () => {
  const [, submitted] = succeed(
    'merge submitted --out submitted',
    'submit job.yaml --backend cpu --shards 2 --out submitted',
    'run job.yaml --backend cpu --out stopped --resume',
    'run job.yaml --backend cpu --out finished --force',
  );
  const [merged] = stored('submitted').points;
  expect([merged.trajectories.finished, merged.observables.transmitted.mean[1]]).toEqual([260, 174 / 260]);
  expect(submitted).toContain('Nothing to submit');
  expect(stored('finished').points[0].trajectories.finished).toBe(260);

  // It stopped in the midst of its last four trajectories, which are all that this release can change.
  const { points, warnings } = stored('stopped');
  expect([points[0].trajectories.finished, warnings.join()]).toEqual([
    260,
    expect.not.stringContaining('run again'),
  ]);
  expectClose(points[0].observables.transmitted.mean, merged.observables.transmitted.mean, 4.01 / 260);
});

test("a chain goes on from its checkpoint with the frames of its file, and a chain's shard is merged and extended", () => {
  const frames = (count) => {
    const file = new h5wasm.File(at('sample/stopped/chain.h5'), 'r');
    const read = [file.get('mcmc').attrs.iteration.value, [...file.get('mcmc/chain').slice([[0, count]])]];
    file.close();
    return read;
  };
  const [before, positions] = frames(25);
  const [, merged] = succeed(
    'run sample/job.yaml --backend cpu --out sample/stopped --resume',
    'merge sample/sharded --out sample/sharded --json',
    'run sample/job.yaml --backend cpu --out sample/sharded --resume',
  );
  expect([before, ...frames(25)]).toEqual([25, 100, positions]);
  expect([JSON.parse(merged), stored('sample/sharded')].map(({ points }) => points[0].chain.steps)).toEqual([
    40, 400,
  ]);
  for (const folder of ['sample/stopped', 'sample/sharded']) {
    const { mean, error } = stored(folder).points[0].posterior;
    expectClose(mean, 0, 4 * error[0]);
  }
});

test('results are drawn again, and an nbra run is made again from its checkpoint though its series has moved', () => {
  const texts = { finished: 'transmitted', 'sample/finished': 'R-hat', 'nbra/finished': '36.2 ± 7.0 fs' };
  const { points } = stored('nbra/finished');
  cpSync(join(ROOT, 'examples/nbra-series'), at('nbra/nbra-series'), { recursive: true });
  succeed(
    ...Object.keys(texts).map((folder) => `report ${folder} --out pages/${folder}`),
    'run nbra/job.yaml --backend cpu --out nbra/finished --resume --force',
  );
  for (const [folder, text] of Object.entries(texts))
    expect(readFileSync(at('pages', folder, 'report.html'), 'utf8')).toContain(text);
  expect(stored('nbra/finished').points[0].observables.adiabaticPopulation).toEqual(
    points[0].observables.adiabaticPopulation,
  );
});
