import { run } from '../dist/src/index.js';

/** What `work` returns, with the CPU seconds of all threads of this process that it took. */
export async function timed(work) {
  const before = process.cpuUsage();
  const value = await work();
  const { user, system } = process.cpuUsage(before);
  return { value, seconds: (user + system) / 1e6 };
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The steps per CPU second of jobs on the shaders, which take turns so that a change in load touches all alike. */
export async function stepRates(jobs, repeats = 3) {
  const rows = [];
  for (const job of jobs) {
    const { timing } = await run({ ...job, trajectories: 1, seed: 1 }, { backend: 'webgpu' });
    rows.push({ setup: timing.setupSeconds, rates: [] });
  }
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const [n, job] of jobs.entries()) {
      const { value, seconds } = await timed(() => run({ ...job, seed: 1 }, { backend: 'webgpu' }));
      rows[n].rates.push(value.timing.steps / seconds);
    }
  }
  return rows.map(({ setup, rates }) => ({ setup, rate: median(rates) }));
}
