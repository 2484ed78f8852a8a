import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { hopswarm, MAIN } from '../support/cli.js';
import { TULLY2_JOB } from '../support/models.js';
import { withJob } from '../support/runs.js';

/** Standard error without the lines of the progress bar. */
const messages = ({ stderr }) => stderr.replace(/^.*% \| .* trajectories ended\n/gm, '');

describe('run', () => {
  test("prints a table and the adapter, writes its files, and shows none of the drivers' warnings", () => {
    const { command, list, read } = withJob();
    const done = command('run job.yaml --backend webgpu');
    expect([done.status, messages(done)]).toEqual([0, '']);
    expect(list('results', 'job')).toEqual(['.written.json', 'report.html', 'result.csv', 'result.json']);
    const { format, backend } = JSON.parse(read('results', 'job', 'result.json'));
    expect([format, backend.kind, backend.precision]).toEqual([1, 'webgpu', 'f32']);
    expect(done.stdout).toContain(backend.adapter);
    expect(done.stdout).toMatch(/transmitted_1\n.* 0\.\d+ ± 0\.0\d+\n/);

    command('run job.yaml');
    expect(list('results')).toEqual(['job', 'job-2']);
  });

  test('with --json prints the result alone, with warnings apart, and writes nothing', () => {
    const { command, list } = withJob({ ...TULLY2_JOB, sweep: { timestep: [1, 2] } });
    const { stdout, stderr } = command(
      'run job.yaml --json --set timestep=60 --set method.frustrated=reverse',
    );
    const { job, points, warnings } = JSON.parse(stdout);
    expect([job.timestep, job.method.frustrated, points.length]).toEqual([60, 'reverse', 1]);
    expect(stderr).toContain(`warning: ${warnings[0]}`);
    expect(list()).toEqual(['job.yaml']);
  });

  test('--set takes a key out of the sweep, by its own path or by its parent', () => {
    const { command } = withJob({
      ...TULLY2_JOB,
      sweep: { 'initial.momentum': [1, 2], 'model.C': [1], 'model.mass': [3000] },
    });
    const { stdout } = command(
      'run job.yaml --json --set initial={"position":-12,"momentum":40} --set sweep.model.C= --set model=tully1',
    );
    expect(JSON.parse(stdout).points.map(({ at }) => at)).toEqual([{ 'model.mass': 3000 }]);
  });

  test('still writes its files when the reader of its output has gone', async () => {
    const { cwd, list } = withJob({ ...TULLY2_JOB, timestep: 60 });
    const child = spawn(process.execPath, [MAIN, 'run', 'job.yaml', '--out', 'out'], { cwd });
    child.stdout.destroy();
    child.stderr.destroy();
    expect(await once(child, 'exit')).toEqual([0, null]);
    expect(list('out')).toContain('result.json');
  });

  test('replaces results only with --force, and leaves other files alone', () => {
    const { cwd, command, list, read } = withJob();
    mkdirSync(join(cwd, 'out'));
    writeFileSync(join(cwd, 'out', 'notes.txt'), 'mine');
    command('run job.yaml --out out --set every=100 --set observe=[position]');
    const first = read('out', 'result.json');
    expect(list('out')).toContain('series.csv');

    const refused = command('run job.yaml --out out');
    expect([refused.status, read('out', 'result.json')]).toEqual([2, first]);
    expect(refused.stderr).toContain('--force');

    expect(command('run job.yaml --out out --force').status).toBe(0);
    expect(read('out', 'result.json')).not.toBe(first);
    expect(list('out')).toEqual([
      '.written.json',
      'checkpoint.bin',
      'notes.txt',
      'report.html',
      'result.csv',
      'result.json',
    ]);
  });

  test.each(['webgpu', 'cpu'])('gives the same points on %s at any thread count', (backend) => {
    const { command } = withJob({ ...TULLY2_JOB, trajectories: 2000 });
    const points = (flags) =>
      JSON.parse(command(`run job.yaml --json --backend ${backend} ${flags}`).stdout).points;
    expect(points('--threads 1')).toEqual(points('--threads 3 --batch-size 512'));
  });

  test.each([
    ['run job.yaml --set model=tuly2', 'Did you mean "tully2"?'],
    ['run job.yaml --set timestep=-1', 'timestep: must be positive'],
    ['run job.yaml --set timestep', '--set takes key.path=value'],
    ['run job.yaml --set observe=[position', '--set observe'],
    ['run job.yaml --backend gpu', 'Allowed choices are auto, webgpu, cpu'],
    ['run job.yaml --threads 0', 'threads: must be a whole number'],
    ['run job.yaml --bakend cpu', 'Did you mean --backend?'],
    ['run absent.yaml', 'there is no such file'],
    ['run .', 'it is a folder'],
    ['run job.yaml --out job.yaml/out', 'is not a folder'],
    ['scatter tully4', 'unknown model'],
    ['scatter tully1 --momentum 1:2', 'FROM:TO:STEP'],
  ])('%s gives one message, status 2 and no output', (args, message) => {
    const { command, list } = withJob();
    const { status, stdout, stderr } = command(args.includes('--out') ? args : `${args} --out out`);
    expect([status, stdout, list()]).toEqual([2, '', ['job.yaml']]);
    expect(stderr).toContain(message);
    expect(stderr.match(/^error: /gm)).toHaveLength(1);
    expect(stderr).not.toMatch(/\.js:\d/);
  });

  test.each([
    ['', 'job: must be a group of keys'],
    ['model: tully1\nmodel: tully2\n', 'job.yaml: Map keys must be unique at line 2'],
    ['model: [a\nmethod: fssh\n', 'at line 2'],
    ['timestep: 1 \ufffd\n', 'Save the file as UTF-8'],
    ['model: *absent\n', 'Unresolved alias'],
    ['model: tully1\n---\nmodel: tully2\n', 'several YAML documents'],
  ])('the file %j is bad input', (text, message) => {
    const { status, stderr } = withJob(text).command('run job.yaml');
    expect(status).toBe(2);
    expect(stderr).toContain(message);
  });
});

describe('without an adapter', () => {
  const withoutDawn = `data:text/javascript,${encodeURIComponent(
    "export const resolve = (name, context, next) => { if (name === 'webgpu') throw new Error('no binary'); return next(name, context); };",
  )}`;
  const register = `import { register } from 'node:module'; register(${JSON.stringify(withoutDawn)});`;

  test.each([
    [{ HOPSWARM_ADAPTER: 'absent' }, "No adapter's name contains"],
    [
      { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(register)}` },
      'Dawn could not be loaded',
    ],
  ])('auto says that it uses the reference, and webgpu fails (%#)', (env, reason) => {
    const { command } = withJob({ ...TULLY2_JOB, trajectories: 6000 });
    const auto = command('run job.yaml --json', env);
    expect(JSON.parse(auto.stdout).backend.kind).toBe('cpu');
    expect(messages(auto)).toMatch(new RegExp(`^warning: using the f64 CPU reference.*${reason}`));

    const forced = command('run job.yaml --json --backend webgpu', env);
    expect([forced.status, forced.stdout]).toEqual([1, '']);
    expect(forced.stderr).toContain(reason);
    expect(JSON.parse(command('doctor --json', env).stdout)).toMatchObject({
      chosen: null,
      problem: expect.stringContaining(reason),
    });
  });
});

test('scatter builds a momentum scan', () => {
  const { stdout } = hopswarm('scatter tully1 --method ehrenfest --momentum 10,20 --json'.split(' '));
  const upper = JSON.parse(stdout).points.map(({ observables }) =>
    observables.transmitted.mean[1].toFixed(3),
  );
  expect(upper).toEqual(['0.168', '0.499']);
});

test('verify sets the difference against the sampling error', () => {
  const { status, stdout } = withJob({ ...TULLY2_JOB, seed: undefined }).command('verify job.yaml');
  expect(status).toBe(0);
  expect(stdout).toMatch(/sampling error[\s\S]*transmitted_\d .* ok[\s\S]*The backends agree/);
});

test('models lists the library with its parameters', () => {
  const listed = JSON.parse(hopswarm(['models', '--json']).stdout);
  expect(listed.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['tully1', 'tully2', 'superexchange']),
  );
  expect(hopswarm(['models', 'tully2']).stdout).toContain('E0 = 0.05');
});

test('doctor names the adapter that it chooses, and tests it', () => {
  const { adapters, chosen, checks, stepsPerSecond } = JSON.parse(hopswarm(['doctor', '--json']).stdout);
  expect(adapters.map(({ name }) => name)).toContain(chosen);
  expect(checks.map(({ passed }) => passed)).toEqual([true, true, true, true]);
  expect(stepsPerSecond).toBeGreaterThan(0);
  expect(hopswarm(['doctor', '--quick']).stdout).toContain(`Chosen: ${chosen}`);
});
