// In this process where that will do, since starting another takes longer than these jobs do.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { CheckpointFile } from '#src/cli/checkpoints.js';
import { merge } from '#src/cli/merge.js';
import { report } from '#src/cli/report.js';
import { runFile } from '#src/cli/run.js';
import { submit } from '#src/cli/submit.js';
import { watchReads } from '#src/formats/reads.js';
import { readText } from '#src/formats/text.js';
import { InputError, run } from '#src/index.js';
import { differenceFrom, identityOf, prepareWithInputs } from '#src/job/identity.js';
import { scratchFolder } from '../support/cli.js';
import { TULLY2_JOB } from '../support/models.js';
import { asStored, expectSameSums, withJob } from '../support/runs.js';

const JOB = {
  ...TULLY2_JOB,
  initial: { position: -3, momentum: 30 },
  until: { outside: [-4, 4] },
  trajectories: 600,
};

let printed;
beforeEach(() => {
  printed = { log: [], error: [] };
  for (const name of ['log', 'error'])
    vi.spyOn(console, name).mockImplementation((text) => printed[name].push(text));
});
afterEach(() => vi.restoreAllMocks());

function project(job = JOB) {
  const made = withJob(job);
  const at = (...path) => join(made.cwd, ...path);
  const runInto = (out, flags) =>
    runFile(at('job.yaml'), { backend: 'cpu', threads: 1, out: at(out), ...flags });
  return { ...made, at, runInto };
}

async function expectRefusal(promise, message) {
  await expect(promise).rejects.toThrow(message);
  await expect(promise).rejects.toBeInstanceOf(InputError);
}

describe('--resume', () => {
  test('starts afresh without a checkpoint, takes the drawn seed, and extends', async () => {
    const { runInto, result } = project({ ...JOB, seed: undefined });
    await runInto('out', { resume: true, set: ['trajectories=300'] });
    const { seed } = result('out').job;
    await runInto('out', { resume: true });
    expect(result('out').points).toEqual(asStored((await run({ ...JOB, seed }, { backend: 'cpu' })).points));
  });

  test('refuses the checkpoint of another job, or a damaged one, by name, and leaves it alone', async () => {
    const { at, runInto, list } = project({ ...JOB, trajectories: 10 });
    await runInto('out');
    const path = at('out', 'checkpoint.bin');
    const sound = readFileSync(path);
    const flipped = Buffer.from(sound);
    flipped[sound.length - 70] ^= 1;
    const cases = [
      [sound, ['timestep=5'], `${path} belongs to another job: timestep is 4 there, and 5 here`],
      [sound, ['seed=2'], 'seed is 1 there'],
      [sound, ['every=100'], 'every is absent there'],
      [sound, ['trajectories=9'], 'already has 10'],
      [flipped, [], `${path} is damaged`],
      [sound.subarray(0, 900), [], `${path} is damaged`],
      [Buffer.alloc(0), [], `${path} is damaged`],
      [Buffer.from('hopswarm checkpoint 2\n'), [], `${path} has format 2`],
    ];
    const files = list('out');
    for (const [bytes, set, message] of cases) {
      writeFileSync(path, bytes);
      await expectRefusal(runInto('out', { resume: true, force: true, set }), message);
      expect([readFileSync(path).equals(bytes), list('out')]).toEqual([true, files]);
    }
    await expectRefusal(runInto('out'), 'or add --force');
    rmSync(path);
    await expectRefusal(runInto('out', { resume: true }), 'already holds');
  });

  test('knows a file by its contents, and a job whose release had fewer keys', async () => {
    const { at } = project();
    const reading = (name, text) => {
      writeFileSync(at(name), text);
      return identityOf({ job: { data: at(name) }, inputFiles: [] });
    };
    const saved = reading('a.csv', '1,2');
    expect(await differenceFrom(saved, reading('moved.csv', '1,2'))).toBeUndefined();
    expect(await differenceFrom(saved, reading('a.csv', '1,3'))).toContain('a.csv');
    expect(
      await differenceFrom({ job: JOB, files: {} }, identityOf(await prepareWithInputs(JOB))),
    ).toBeUndefined();

    const swept = async (sweep) => identityOf(await prepareWithInputs({ ...JOB, sweep }));
    const [timestep, seed] = [
      [4, 5],
      [1, 2],
    ];
    expect(await differenceFrom(await swept({ timestep, seed }), await swept({ seed, timestep }))).toContain(
      'order',
    );
  });

  test('knows the files that a job reads without naming them', async () => {
    const { at } = project();
    const reading = (texts) => {
      const inputFiles = new Set();
      texts.forEach((text, n) => writeFileSync(at(`${n}.txt`), text));
      watchReads(inputFiles, () => texts.map((_, n) => readText(at(`${n}.txt`))));
      return identityOf({ job: { directory: at() }, inputFiles });
    };
    const saved = reading(['a', 'b']);
    expect(await differenceFrom(saved, reading(['a', 'b']))).toBeUndefined();
    expect(await differenceFrom(saved, reading(['b', 'a']))).toContain('0.txt, which has changed');
    expect(await differenceFrom(saved, reading(['a']))).toContain('1.txt, which this job does not');
    expect(await differenceFrom(saved, reading(['a', 'b', 'b']))).toMatch(/did not read .*2.txt/);
  });

  test("a run does not overwrite another's checkpoint", async () => {
    const path = join(scratchFolder(), 'checkpoint.bin');
    const [first, second] = [1, 2].map(() => new CheckpointFile(path, { job: {}, files: {} }));
    const snapshot = { state: [NaN, -Infinity], arrays: { a: Float64Array.of(NaN, -0, 1e-320) } };
    await first.save(snapshot);
    await second.save({ state: 2, arrays: {} });
    expect(first.resumed).toMatchObject(snapshot);
    expect([first.isTaken(), second.isTaken()]).toEqual([false, true]);
    expect(printed.error).toEqual([expect.stringContaining('another run is using')]);
  });
});

describe('merge', () => {
  const shard = (index, count = 3) => ({ shard: { index, count } });

  test('gives the unsharded result, and names missing, repeated and foreign shards', async () => {
    const { at, runInto, result, list } = project();
    const mergeOf = (...folders) =>
      merge(
        folders.map((name) => at(name)),
        { out: at('merged') },
      );
    await runInto('a', shard(0));
    await expectRefusal(mergeOf('a'), 'shards 1-2 of 3 are missing');
    await runInto('a', shard(1));
    await runInto('b', shard(2));
    await runInto('b', { ...shard(2), resume: true });
    await expectRefusal(runInto('b', shard(2)), 'already holds shard-2-of-3.bin');
    await runInto('seed', { ...shard(2), set: ['seed=2'] });
    await runInto('split', shard(3, 4));
    expect(list('a')).toEqual(['shard-0-of-3.bin', 'shard-1-of-3.bin']);

    await expectRefusal(
      mergeOf('seed', 'a'),
      /seed.shard-2-of-3.bin is foreign.*seed is 2.*\n.*shard 2 of 3 is missing/,
    );
    await expectRefusal(mergeOf('a', 'b', 'split'), /split.* is foreign.*one of 4 shards/);
    expect(printed.error).toEqual(
      expect.arrayContaining([expect.stringContaining('only 3 of the 4 shards have work')]),
    );
    await expectRefusal(mergeOf('a', 'b', 'b'), 'shard 2 is repeated');
    await expectRefusal(mergeOf('a', 'absent'), 'no such folder');
    expect(existsSync(at('merged'))).toBe(false);

    await mergeOf('b', 'a');
    await runInto('whole');
    expectSameSums(result('merged').points, result('whole').points);
    await expectRefusal(mergeOf('a', 'b'), '--force');
  });

  test('a shard needs a seed, and a task that can be split', async () => {
    await expectRefusal(project({ ...JOB, seed: undefined }).runInto('a', shard(0)), '--shard needs a seed');
    await expectRefusal(
      project({ task: 'surface', model: 'tully1' }).runInto('a', shard(0)),
      'cannot be split',
    );
  });
});

test('submit --dry-run prints scripts in which a path stays text, and writes nothing', async () => {
  const { at, list } = project();
  const flags = {
    backend: 'auto',
    shards: 4,
    out: at("it's $HOME"),
    dryRun: true,
    partition: 'gpu',
    gpus: 'a100:1',
  };
  await submit(at('job.yaml'), flags);
  const [, array, merging] = printed.log[0].split('#!/bin/sh\n');
  for (const line of [
    '#SBATCH --array=0-3',
    '#SBATCH --partition=gpu',
    '#SBATCH --gpus=a100:1',
    "it'\\''s $HOME' ||",
  ])
    expect(array).toContain(line);
  expect([merging.includes('--dependency=afterany:'), merging.includes('--gpus')]).toEqual([true, false]);
  await expectRefusal(submit(at('job.yaml'), { ...flags, time: '5\ntouch x' }), 'on one line');
  await expectRefusal(submit(at('job.yaml'), { ...flags, sbatch: ['--job-name=mine'] }), "job's name");
  await submit(at('job.yaml'), { ...flags, sbatch: ['--dependency=afterok:7'] });
  expect(printed.log.at(-1)).toMatch(/afterok:7\n#SBATCH --dependency=afterany:/);
  expect(list()).toEqual(['job.yaml']);
});

test('report draws the page that the run drew, and replaces another only with --force', async () => {
  const { at, runInto, read } = project({
    ...JOB,
    trajectories: 1,
    every: 100,
    observe: ['scattering', 'position'],
  });
  await runInto('out');
  // The plotting library numbers its ids through the whole process.
  const drawn = () => read('out', 'report.html').replace(/(plot-[a-z]+)-\d+/g, '$1');
  const page = drawn();
  writeFileSync(at('out', 'report.html'), 'mine');
  await expectRefusal(report([at('out')], {}), '--force');
  await report([at('out')], { force: true });
  expect(drawn() === page).toBe(true);

  const text = read('out', 'result.json');
  for (const [changed, message] of [
    [text.slice(0, 99), 'not JSON'],
    [text.replace('"format": 1', '"format": 2'), 'later release'],
    [text.replaceAll('"observables"', '"other"'), 'cannot be drawn'],
  ]) {
    writeFileSync(at('out', 'result.json'), changed);
    await expectRefusal(report([at('out')], { force: true }), message);
  }
});
