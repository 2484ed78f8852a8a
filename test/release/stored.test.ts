// What a release has stored must open in every later one. test/long/release.test.ts opens the rest of it.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSaved } from '#src/formats/saved.js';
import { DIAGNOSTIC_NAMES } from '#src/tasks/dynamics/observables.js';
import { expectContinued, expectKept, RELEASES, unpack } from '../support/releases.js';

/** One of each layout of sums and of walkers, and a journal of evaluations. */
const QUICK = [
  'dynamics-fssh-all-observables',
  'dynamics-fssh-formulas',
  'dynamics-mash-weighted',
  'engine-fssh-overlaps',
  'evaluated-again',
  'nbra-fssh',
  'nbra-dish',
  'sample-differential-evolution-tempering',
  'sample-atoms-gaussian',
  'sample-hmc-tempering',
];

test.each(RELEASES)('the stopped runs of release $name go on to its own results', (release) => {
  expectContinued(
    release,
    release.continued.filter(({ name }) => QUICK.includes(name)),
  );
});

// A diagnostic that a stored run lacks counts as 0, so one that is renamed would silently lose its warning.
test.each(RELEASES)(
  'each diagnostic in the stored runs of release $name is still known by its name',
  (release) => {
    const cwd = unpack(release);
    const stored = Object.keys(release.files)
      .filter((path) => /^stored\/dynamics-.*\.bin$/.test(path))
      .map((path) => readSaved(join(cwd, path), path.includes('/shard-') ? 'shard' : 'checkpoint'))
      .flatMap(({ state }) => state.entries.flatMap(({ standing }) => standing?.measured ?? []))
      .map(([name]) => name);
    // The sums for the spreads of weighted energies are not optional: a run that lacks them says so.
    const diagnostics = new Set(stored.filter((name) => /^\((?!weight|energySquares)/.test(name)));
    expect(diagnostics.size).toBeGreaterThanOrEqual(8);
    expectKept(DIAGNOSTIC_NAMES, [...diagnostics], 'the list of diagnostics');
  },
);
