// A program's fault fails one trajectory. However a run ends, it leaves no program running, and loses no evaluation.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '#src/index.js';
import { prepareJob } from '#src/job/prepare.js';
import { hopswarm, MAIN, scratchFolder } from '../support/cli.js';
import { isRunning, linesOf, springJob, until } from '../support/engines.js';

test('each fault of a program fails one trajectory, and keeps its log', async () => {
  const folder = scratchFolder();
  const faults = { 1: 'crash', 2: 'nan', 3: 'unconverged', 4: 'stale', 5: 'garbled' };
  const prepared = await prepareJob({ ...springJob({ faults }), trajectories: 7 });
  const { points } = await prepared.run({ backend: 'auto', threads: 2, folder });
  expect(points[0].trajectories).toEqual({ started: 7, finished: 2, unfinished: 0, failed: 5 });
  const entries = readFileSync(join(folder, 'evaluations.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const causes = [
    /exited with status 3/,
    /NaN/,
    /SCF did not converge/,
    /id of the request/,
    /not one line of JSON/,
  ];
  causes.forEach((cause, n) => {
    const { failure } = entries.find(({ query }) => query.trajectory === n + 1).answer;
    expect(failure).toMatch(cause);
    const log = readFileSync(failure.split('See ')[1], 'utf8');
    expect(log).toContain(n === 0 ? 'out of memory' : `working on trajectory ${n + 1}`);
  });
});

test('a program that hangs is ended with its children, and fails one trajectory', async () => {
  const folder = scratchFolder();
  const pids = join(folder, 'pids');
  const job = { ...springJob({ faults: { 1: 'hang' }, pids }, { maxSeconds: 4 }), trajectories: 3 };
  const { points, warnings } = await (await prepareJob(job)).run({ backend: 'auto', folder });
  expect(points[0].trajectories).toMatchObject({ finished: 2, failed: 1 });
  expect(warnings[0]).toMatch(/trajectory 1 failed: node took longer than maxSeconds/);
  await until(() => !linesOf(pids).map(Number).some(isRunning));
});

test.each(['SIGINT', 'SIGKILL'])(
  'after %s in the middle of a step, a run resumes and repeats nothing',
  async (signal) => {
    const cwd = scratchFolder();
    const [calls, pids, onlyWhile, temporary] = ['calls', 'pids', 'hanging', 'tmp'].map((name) =>
      join(cwd, name),
    );
    const steps = {
      initial: { position: 1, momentum: -1 },
      trajectories: 4,
      every: 0.01,
      record: { trajectories: 2 },
    };
    const job = {
      ...springJob({ faults: { 2: 'hang' }, calls, pids, onlyWhile, onlyBelow: 0.975 }),
      ...steps,
    };
    writeFileSync(join(cwd, 'job.json'), JSON.stringify(job));
    writeFileSync(onlyWhile, '');
    mkdirSync(temporary);
    const args = ['run', 'job.json', '--out', 'out', '--threads', '1'];
    const child = spawn(process.execPath, [MAIN, ...args], {
      cwd,
      env: { ...process.env, TMPDIR: temporary },
      stdio: 'ignore',
    });
    await until(() => (existsSync(pids) && linesOf(pids).length === 2) || child.exitCode !== null);
    child.kill(signal);
    await once(child, 'exit');
    await until(() => !linesOf(pids).map(Number).some(isRunning) && readdirSync(temporary).length === 0);
    // Three steps of all four, and the fourth of two.
    expect(linesOf(calls)).toHaveLength(14);

    rmSync(onlyWhile);
    const { status, stderr } = hopswarm([...args, '--resume'], { cwd });
    expect(status, stderr).toBe(0);
    expect([linesOf(calls).length, new Set(linesOf(calls)).size]).toEqual([24, 24]);
    const { points } = JSON.parse(readFileSync(join(cwd, 'out/result.json'), 'utf8'));
    expect(points).toEqual(JSON.parse(JSON.stringify((await run(job)).points)));
  },
);

test('a surface is resumed from its evaluations too, unless it is forced to start again', () => {
  const cwd = scratchFolder();
  const { model } = springJob({ calls: join(cwd, 'calls') });
  writeFileSync(join(cwd, 'job.json'), JSON.stringify({ task: 'surface', model, at: [1, 2, 3] }));
  const counts = [[], ['--resume'], ['--force']].map((flags) => {
    const { status, stderr } = hopswarm(['run', 'job.json', '--out', 'out', ...flags], { cwd });
    expect(status, stderr).toBe(0);
    return linesOf(join(cwd, 'calls')).length;
  });
  expect(counts).toEqual([3, 3, 6]);
});
