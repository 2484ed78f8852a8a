// What a run may do to the files that its folder holds already.
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { report } from '#src/cli/report.js';
import { runFile } from '#src/cli/run.js';
import { ROOT, scratchFolder } from '../support/cli.js';
import { withJob } from '../support/runs.js';

const model = { coordinates: ['x'], mass: 2000, potential: [['x^2 / 100']] };
const DYNAMICS = {
  model,
  method: 'classical',
  initial: { position: 1 },
  timestep: 10,
  until: { time: 20 },
  trajectories: 1,
  observe: ['position'],
};
const SAMPLE = { task: 'sample', model, temperature: '300 K', walkers: 8, warmup: 10, steps: 10, seed: 1 };

let printed;
beforeEach(() => {
  printed = '';
  for (const name of ['log', 'error'])
    vi.spyOn(console, name).mockImplementation((text) => (printed += `${text}\n`));
});
afterEach(() => vi.restoreAllMocks());

function project(own = []) {
  const made = withJob();
  const at = (...path) => join(made.cwd, ...path);
  mkdirSync(at('out'));
  const write = (name) => writeFileSync(at('out', name), 'mine');
  own.forEach(write);
  const run = (job, flags) => {
    writeFileSync(at('job.json'), JSON.stringify(job));
    return runFile(at('job.json'), { backend: 'cpu', threads: 1, out: at('out'), ...flags });
  };
  const mine = () => made.list('out').filter((name) => made.read('out', name) === 'mine');
  return { ...made, at, run, write, mine };
}

test('--force and --resume remove only what a run wrote, and say so', async () => {
  const own = ['chain.h5', 'evaluations.jsonl', 'events.csv', 'pop.txt', 'trajectory_3.xyz'];
  const { run, write, mine, list } = project(own);
  await run({ ...DYNAMICS, every: 10, record: { trajectories: 1 } }, { force: true });
  expect(printed).not.toContain('chain.h5');
  ['events.csv', 'trajectories.csv'].forEach(write);
  await run(DYNAMICS, { force: true });
  expect(printed).toMatch(/Removed series.csv, .*of an earlier run/);
  expect(list('out')).not.toContain('series.csv');
  write('series.csv');
  await run(DYNAMICS, { resume: true });
  expect(mine()).toEqual([...own, 'series.csv', 'trajectories.csv'].sort());
});

test('--force removes the trajectory files that the new run does not record', async () => {
  const { run, list } = project(['trajectory_7.xyz']);
  const lvc = { file: join(ROOT, 'examples/pyrazine/LVC.template') };
  const job = { ...DYNAMICS, model: lvc, initial: { wigner: {} }, trajectories: 2 };
  const recorded = () => list('out').filter((name) => name.startsWith('trajectory_'));
  const filesOf = (n) => ['h5', 'json', 'xyz'].map((ending) => `trajectory_${n}.${ending}`);
  await run({ ...job, record: { trajectories: 2 } }, { force: true });
  expect(recorded()).toEqual([...filesOf(0), ...filesOf(1), 'trajectory_7.xyz']);
  await run({ ...job, record: { trajectories: 1 } }, { force: true });
  expect(recorded()).toEqual([...filesOf(0), 'trajectory_7.xyz']);
});

test('an infinite time is drawn again as it was', async () => {
  const { at, run, read } = project();
  for (const step of [0, 1, 2]) writeFileSync(at(`H_${step}_re`), '0 0\n0 0.5\n');
  await run({ task: 'nbra', hamiltonians: { directory: '.', prefix: 'H_' } });
  expect(read('out', 'report.html')).toContain('<td>∞</td>');
  await report([at('out')], {});
  expect(printed).toContain('is up to date');
});

test('--resume writes over no file that the user has put there or changed', async () => {
  const { at, run, write, mine, list } = project();
  await run(DYNAMICS);
  write('result.csv');
  await run(DYNAMICS, { resume: true });
  expect([mine(), list('out-2').includes('result.json')]).toEqual([['result.csv'], true]);
  expect(printed).toContain(`The result goes to ${at('out-2')}`);
  write('report.html');
  await expect(run(DYNAMICS, { resume: true })).rejects.toThrow(/holds report.html.*--force/);
  await expect(project(['chain.h5']).run(SAMPLE, { resume: true })).rejects.toThrow(/holds chain.h5/);
});

test('a file that the job reads is neither removed nor replaced', async () => {
  const { at, run, list } = project();
  await run(SAMPLE);
  await run(SAMPLE, { resume: true });
  const following = { ...DYNAMICS, initial: { chain: { file: 'out/chain.h5' } } };
  await expect(run(following)).rejects.toThrow(/or add --force/);
  await run(following, { force: true });
  expect(list('out')).toContain('chain.h5');

  writeFileSync(at('out', 'result.json'), JSON.stringify(DYNAMICS));
  await expect(runFile(at('out', 'result.json'), { out: at('out'), force: true })).rejects.toThrow(
    /the job reads result.json/,
  );
});

test('report says why a folder has no result', async () => {
  const { at, run } = project();
  await run(DYNAMICS);
  await expect(run(DYNAMICS)).rejects.toThrow('add --resume or --force');
  writeFileSync(at('report.html'), 'mine');
  await expect(report([at('out')], { out: at() })).rejects.toThrow('give another --out');
  rmSync(at('out', 'result.json'));
  await expect(report([at('out')], {})).rejects.toThrow(/holds a checkpoint.*--resume/);
  renameSync(at('out', 'checkpoint.bin'), at('out', 'shard-0-of-2.bin'));
  await expect(report([at('out')], {})).rejects.toThrow('hopswarm merge');
  await expect(report([at('nothing')], {})).rejects.toThrow('no such folder');
});

test("report counts a trajectory in two files once, and refuses mudslide's even sampling", async () => {
  const folder = scratchFolder();
  const trace = (name, zeta, end) => {
    const snapshots = [0, end].map((active, time) => ({ time, active, zeta, prob_cum: 0 }));
    writeFileSync(join(folder, `${name}.log`), JSON.stringify(snapshots));
    writeFileSync(join(folder, name), `logfiles: [${name}.log]\nnlogs: 1\nweight: 1.0\n`);
    return join(folder, name);
  };
  await report([trace('a.yaml', 0.2, 0), trace('a.yml', 0.2, 0), trace('b.yaml', 0.3, 1)], {});
  expect(printed).toContain('Trajectories: 2,');
  await expect(report([join(folder, 'a.yaml'), trace('c.yaml', 0.2, 1)], {})).rejects.toThrow(
    'even sampling',
  );
});
