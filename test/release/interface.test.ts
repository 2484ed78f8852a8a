// A program that was written against a release must keep working. Additions pass, and removals and renames fail.
import { describe, expect, test } from 'vitest';
import * as library from '#src/index.js';
import { hopswarm, ROOT } from '../support/cli.js';
import {
  departures,
  exportFacts,
  fieldFacts,
  flagFacts,
  packageFacts,
  plain,
  readJson,
  refusalOf,
  runCommands,
  schemaFacts,
} from '../support/release.js';
import { expectKept, expectRunsKept, RELEASES, unpack, workIn } from '../support/releases.js';

/** Between them, they write nearly every kind of file. test/long/release.test.ts runs all the jobs. */
const WRITING = [
  'molecule-lvc',
  'molecule-frequencies',
  'molecule-window',
  'surface-along',
  'sample-hmc',
  'diffraction-delta',
  'nbra-fssh',
];

/** The search for the mode makes diffraction too slow for more than the one job above. */
const isRun = ({ name, isQuick }) => isQuick && !name.startsWith('diffraction');

test('there is a release to keep to', () => {
  expect(RELEASES.map(({ name }) => name)).toContain('717a6f4');
});

describe.each(RELEASES)('release $name', (release) => {
  test('the package has its entry points, and the library its exports', () => {
    expectKept(packageFacts(ROOT), release.package, 'package.json');
    expectKept(exportFacts(library), release.exports, 'the library');
  });

  test('the functions take the same arguments, and give the same values', () => {
    workIn(unpack(release));
    for (const { name, inputs, value } of release.calls)
      expect.soft(departures(plain(library[name](...inputs)), value, name)).toEqual([]);
  });

  test('job.schema.json has every key and choice', () => {
    expectKept(schemaFacts(readJson(ROOT, 'job.schema.json')), release.schema, 'the schema');
  });

  test('run accepts the keys and choices that the next test does not run', async () => {
    workIn(unpack(release));
    const others = release.runs.filter((run) => !isRun(run)).map(({ name }) => [name, release.jobs[name]]);
    for (const [name, job] of [...Object.entries(release.checked), ...others])
      expect.soft(await refusalOf(library.run, job), name).toBeUndefined();
    // Otherwise the signal has come before the check, and all the above means nothing.
    expect(await refusalOf(library.run, { ...release.jobs['dynamics-mash'], sead: 1 })).toContain('sead');
  });

  test('jobs have the same defaults, and their results the same fields', async () => {
    workIn(unpack(release));
    for (const { name, resolved, facts } of release.runs.filter(isRun)) {
      const result = await library.run(release.jobs[name], { backend: 'cpu', threads: 1 });
      const job = JSON.parse(JSON.stringify(result.job).replaceAll(`${process.cwd()}/`, ''));
      expect.soft(departures(job, resolved, 'job'), name).toEqual([]);
      const fields = facts.filter((fact) => fact.startsWith('result.json '));
      expectKept(
        fieldFacts(result).map((fact) => `result.json ${fact}`),
        fields,
        name,
      );
    }
  });

  test('each task writes the same files and columns', () => {
    expectRunsKept(
      release,
      release.runs.filter(({ name }) => WRITING.includes(name)),
    );
  });

  test('the built-in models have their names, sizes and parameters', () => {
    const [{ stdout }] = runCommands(ROOT, ROOT, [['models', '--json']]);
    const models = new Map(JSON.parse(stdout).map((model) => [model.name, model]));
    for (const { keys = [], ...model } of release.models) {
      expect.soft(departures(models.get(model.name), model, model.name)).toEqual([]);
      expectKept(models.get(model.name)?.keys, keys, model.name);
    }
  });

  test('every command has its flags', () => {
    expectKept(flagFacts(ROOT, ROOT), release.flags, 'the command line');
  });
});

test('run takes its options, an engine and a function, and reports its progress', async () => {
  const engine = { evaluate: ({ position: [x] }) => ({ energies: [(x * x) / 2], gradients: [[x]] }) };
  const batched = { evaluateBatch: (requests) => requests.map(engine.evaluate) };
  const progress = [];
  const options = { backend: 'auto', threads: 1, batchSize: 256, onProgress: (one) => progress.push(one) };
  for (const one of [engine, batched]) {
    const model = { engine: one, coordinates: ['x'], mass: 1 };
    const job = { model, method: 'classical', initial: { position: 1 }, timestep: 0.1, until: { time: 0.2 } };
    const { points } = await library.run({ ...job, trajectories: 2, observe: ['totalEnergy'] }, options);
    expect(points[0].observables.totalEnergy.mean).toBeCloseTo(0.5, 3);
  }
  expect(progress.at(-1)).toMatchObject({ fraction: 1, done: 2, total: 2 });

  const density = { parameters: { a: 0 }, log: ({ a }) => -a * a };
  const { points } = await library.run(
    { task: 'sample', density, walkers: 8, warmup: 10, steps: 10 },
    options,
  );
  expect([points[0].posterior.names, progress.at(-1).unit]).toEqual([['a'], 'steps']);
  await expect(library.run({})).rejects.toBeInstanceOf(library.InputError);
});

test('HOPSWARM_ADAPTER picks the adapter, and --backend webgpu exits with 1 without one', () => {
  const env = { HOPSWARM_ADAPTER: 'no such adapter' };
  const { status, stderr } = hopswarm(['surface', 'tully1', '--backend', 'webgpu', '--json'], { env });
  expect([status, stderr]).toEqual([1, expect.stringContaining('no such adapter')]);
});
