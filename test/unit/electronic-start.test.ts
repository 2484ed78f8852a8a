import { expect, test } from 'vitest';
import { mixtureOf } from '#src/initial/state.js';
import type { Spin } from '#src/models/spin.js';
import type { Job } from '#src/tasks/dynamics/job.js';
import { resolveJob } from '#src/tasks/dynamics/resolve.js';
import { TULLY2_JOB } from '../support/models.js';

const spinOf = (isCoupled: boolean): Spin => ({ blocks: [], isCoupled });
const COUPLED = { states: 4, spin: spinOf(true) };
const SPIN_FREE = { states: 2, spin: spinOf(false) };

test('an MCH start has a basis of its own only with spin-orbit coupling', () => {
  expect(mixtureOf({ mch: 1 }, COUPLED)).toEqual({ basis: 'mch', weights: [0, 1, 0, 0] });
  expect(mixtureOf({ mch: 1 }, SPIN_FREE)).toEqual({ basis: 'adiabatic', weights: [0, 1] });
  expect(() => mixtureOf({ mch: 1 }, { states: 2 })).toThrow('needs a model whose states have a spin');
});

test('diagonal states are the adiabatic ones', () => {
  expect(mixtureOf({ diagonal: [0.25, 0.75] }, SPIN_FREE)).toEqual({
    basis: 'adiabatic',
    weights: [0.25, 0.75],
  });
  expect(() => mixtureOf({ diagonal: 4 }, COUPLED)).toThrow('initial.state.diagonal is 4, out of range');
});

test('listed states keep their basis', () => {
  expect(mixtureOf({ mch: 'listed' }, COUPLED, [1, 3])).toEqual({
    basis: 'mch',
    weights: [0, 0.5, 0, 0.5],
    listed: [1, 3],
  });
});

test('the largest share matters only to a start that has several', () => {
  expect(mixtureOf({ mch: 1, active: 'largest' }, COUPLED).takesLargest).toBe(true);
  expect(mixtureOf({ diabatic: 1, active: 'largest' }, SPIN_FREE).takesLargest).toBe(true);
  expect(mixtureOf({ mch: 1, active: 'drawn' }, COUPLED).takesLargest).toBeUndefined();
  expect(mixtureOf({ mch: 1, active: 'largest' }, SPIN_FREE).takesLargest).toBeUndefined();
  expect(mixtureOf({ diagonal: 1, active: 'largest' }, COUPLED).takesLargest).toBeUndefined();
});

const resolved = (state: object, keys = {}): Job =>
  resolveJob({ ...TULLY2_JOB, initial: { position: -5, momentum: 20, width: 0.5, state }, ...keys }).job;

test('the resolved job has the state as it was given', () => {
  expect(resolved({ diagonal: 1 }).initial?.state).toStrictEqual({ diagonal: 1 });
});

test.each([
  [{ active: 'largest' }, 'give one of adiabatic, diabatic, mch and diagonal'],
  [{ mch: 0, diagonal: 0 }, 'give mch or diagonal, and not both'],
  [{ diabatic: 0, active: 'first' }, 'initial.state.active'],
  [{ diabatic: 'listed' }, 'initial.state.diabatic'],
])('the state %j is refused', (state, message) => {
  expect(() => resolved(state)).toThrow(message);
});

test('exact refuses the populations of spin states', () => {
  expect(() => resolved({ adiabatic: 0 }, { method: 'exact', observe: ['mchPopulation'] })).toThrow(
    'mchPopulation needs a trajectory method, not exact',
  );
});
