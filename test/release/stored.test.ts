// What a release has stored must open in every later one. test/long/release.test.ts opens the rest of it.
import { test } from 'vitest';
import { expectContinued, RELEASES } from '../support/releases.js';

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
