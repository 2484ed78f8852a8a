import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Journal, journalName } from '#src/engines/journal.js';
import { differenceFrom, identityOf, prepareWithInputs } from '#src/job/identity.js';
import { prepareJob } from '#src/job/prepare.js';
import { scratchFolder } from '../support/cli.js';
import { served } from '../support/engines.js';

const CONTEXT = { backend: 'cpu', threads: 1 };

/** Checkpoints that are saved at every chance. */
function eager() {
  return {
    isDue: () => true,
    async save(snapshot) {
      this.resumed = structuredClone(snapshot);
    },
  };
}

async function mergedWarnings(job) {
  const { sharding } = await prepareJob(job);
  const { snapshot } = await sharding.run({ index: 0, count: 1 }, CONTEXT);
  return (await prepareJob(job)).sharding.merge([snapshot]).result.warnings;
}

test("an engine's warnings outlast a resumption and a merge", async () => {
  const job = {
    model: await served('tully1', ['couplings']),
    method: 'fssh',
    initial: { position: -1, momentum: 20 },
    timestep: 50,
    until: { time: 200 },
    trajectories: 1,
    observe: ['adiabaticPopulation'],
    seed: 1,
  };
  const context = { ...CONTEXT, folder: scratchFolder(), checkpoints: eager() };
  const runOnce = async () => (await (await prepareJob(job)).run(context)).warnings;
  const warnings = await runOnce();
  expect(warnings.join()).toContain('too sharp');
  expect([await runOnce(), await mergedWarnings(job)]).toEqual([warnings, warnings]);
});

test('a merge has the warnings about the chain that its shards started from', async () => {
  const job = {
    model: { coordinates: ['x'], mass: 2000, potential: [['x^2 / 100']] },
    method: 'classical',
    initial: { sample: { temperature: '300 K', walkers: 8, warmup: 10, steps: 10 } },
    timestep: 10,
    until: { time: 10 },
    trajectories: 8,
    observe: ['position'],
    seed: 1,
  };
  const { warnings } = await (await prepareJob(job)).run(CONTEXT);
  expect(warnings.join()).toContain("the start's chain");
  expect(await mergedWarnings(job)).toEqual(warnings);
});

test('a journal that another run has written to gives no answer to the wrong query', async () => {
  const path = join(scratchFolder(), journalName());
  const evaluator = { evaluate: async (queries) => queries.map(({ position }) => ({ energies: position })) };
  const query = (x) => ({ position: [x], gradients: [], wanted: [] });
  const journal = await Journal.open(path, false, () => true);
  appendFileSync(path, `${JSON.stringify({ point: 0, query: query(2), answer: { energies: [2] } })}\n`);
  for (let n = 0; n < 2; n++)
    expect(await journal.evaluate(evaluator, 0, [query(1)])).toEqual([{ energies: [1] }]);
  journal.close();
  expect(journalName({ index: 0, count: 1 })).not.toBe(journalName());
});

test("a file that Turbomole's control names belongs to the job", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'h2.xyz'), '2\n\nH 0 0 0\nH 0 0 0.74\n');
  writeFileSync(join(folder, 'control'), '$coord\n0 0 0 h\n0 0 1.4 h\n$basis file=basis\n$end\n');
  const model = { engine: { name: 'turbomole', control: 'control' }, molecule: 'h2.xyz' };
  const withBasis = async (text) => {
    writeFileSync(join(folder, 'basis'), text);
    return identityOf(await prepareWithInputs({ task: 'surface', model }, folder));
  };
  expect(await differenceFrom(await withBasis('small'), await withBasis('large'))).toContain(
    'basis, which has changed',
  );
});
