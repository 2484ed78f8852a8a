import { expect, test } from 'vitest';
import { applySettings } from '#src/cli/settings.js';

const JOB = { model: { name: 'tully1', masss: 1 }, seeed: 1, initial: { wigner: { temprature: 0 } } };

test.each([
  ['seeed=', { model: JOB.model, initial: JOB.initial }],
  ['model.masss=', { ...JOB, model: { name: 'tully1' } }],
  ['initial.wigner.temprature=', { ...JOB, initial: { wigner: {} } }],
  ['record.every=', JOB],
  ['absent=', JOB],
])('--set %s leaves no trace of the key', (setting, expected) =>
  expect(applySettings(JOB, [setting])).toStrictEqual(expected),
);
