import { afterEach, expect, test, vi } from 'vitest';
import { DispatchSizer } from '#src/ensemble/dispatch-sizer.js';

afterEach(() => vi.restoreAllMocks());

/** The milliseconds of each dispatch, on a made-up table and clock. */
async function dispatchTimes(millisecondsPerRound, totalRounds) {
  const times = [];
  let steps = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => times.reduce((sum, time) => sum + time, 0));
  const table = {
    advance: async (target, rounds) => {
      const taken = Math.min(rounds, target - steps);
      times.push(taken * millisecondsPerRound);
      steps += taken;
      return { running: 1, finished: 0, unfinished: 0, failed: 0, steps, behind: Number(steps < target) };
    },
  };
  await new DispatchSizer().stepperFor(table, () => {})(totalRounds);
  return times;
}

test.each([0.01, 3, 60])('dispatches grow to 100 ms and no further, at %d ms a round', async (cost) => {
  const longest = Math.max(...(await dispatchTimes(cost, Math.round(2000 / cost))));
  expect(longest).toBeGreaterThan(50);
  expect(longest).toBeLessThanOrEqual(100);
});

test('a kernel that makes no progress is an error, not an endless loop', async () => {
  const stuck = { advance: async () => ({ running: 1, steps: 0, behind: 1 }) };
  await expect(new DispatchSizer().stepperFor(stuck, () => {})(10)).rejects.toThrow(/took no step/);
});
