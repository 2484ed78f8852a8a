// Peak memory and time against the number of trajectories. Each count runs in a process of its own.
import { execFileSync } from 'node:child_process';
import { formatTable } from '../dist/src/report/summary.js';

const COUNTS = [1e6, 1e7, 1e8];

/** Sixteen steps through the first crossing, so that starting and summing rows are a large part of the work. */
const JOB = {
  model: 'tully2',
  method: 'fssh',
  initial: { position: -2, momentum: 30 },
  timestep: 4,
  until: { time: 64 },
  seed: 1,
};

function measure(trajectories) {
  const program = `
    import { run } from ${JSON.stringify(new URL('../dist/src/index.js', import.meta.url).href)};
    const job = ${JSON.stringify(JOB)};
    await run(job, { backend: 'webgpu' });
    let bytes = 0;
    const onProgress = () => (bytes = Math.max(bytes, process.memoryUsage.rss()));
    const before = process.cpuUsage();
    const { points } = await run({ ...job, trajectories: ${trajectories} }, { backend: 'webgpu', onProgress });
    const { user, system } = process.cpuUsage(before);
    console.log(JSON.stringify({ bytes, seconds: (user + system) / 1e6, finished: points[0].trajectories.finished }));`;
  const figures = JSON.parse(execFileSync(process.execPath, ['--input-type=module', '--eval', program]));
  if (figures.finished !== trajectories) throw new Error(`${figures.finished} of ${trajectories} finished`);
  return figures;
}

export default async function scale() {
  // Fills Mesa's shader cache. Otherwise only the first count would pay for compiling, which flatters the ratio.
  measure(256);
  const runs = COUNTS.map(measure);
  const [first] = runs;
  const rows = runs.map(({ bytes, seconds, finished }) => [
    finished.toLocaleString('en-US'),
    (bytes / 1e6).toFixed(0),
    (bytes / first.bytes).toFixed(2),
    seconds.toFixed(1),
    (seconds / finished / (first.seconds / first.finished)).toFixed(2),
  ]);
  return formatTable([['trajectories', 'peak MB', 'ratio', 'CPU s', 'ratio for each trajectory'], ...rows]);
}
