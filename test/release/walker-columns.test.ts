// A sampler's checkpoint holds its cells by position. See docs/formats.md.
import { expect, test } from 'vitest';
import { tableLayout } from '#src/ensemble/fields.js';
import { chainRequest } from '#src/tasks/sample/keys/resolve.js';
import { checkSampleJob } from '#src/tasks/sample/keys/schema.js';
import { planChain } from '#src/tasks/sample/plan/plan.js';

const density = { parameters: { a: 0 }, log: '-a^2' };

test.each([
  ['metropolis', []],
  ['hmc', ['energyError']],
  ['stretch', []],
  ['differential-evolution', []],
])('the columns of %s keep their stored order', async (sampler, own) => {
  const job = checkSampleJob({ task: 'sample', density, sampler, walkers: 4, seed: 1 });
  const { kernel } = await planChain(chainRequest(job));
  expect(tableLayout(kernel.columns).fields.map(({ name }) => name)).toEqual([
    ...['status', 'step', 'draws', 'suspectStep', 'position', 'logDensity'],
    ...own,
    ...['tried', 'accepted', 'suspect'],
  ]);
});
