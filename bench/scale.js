// Peak memory and time against the number of trajectories. Each count runs in a process of its own.
import { formatTable } from '../dist/src/report/text.js';
import { sized } from './settings.js';
import { runAlone } from './timing.js';

/** BENCH_SIZE=10 reaches a hundred million. */
const COUNTS = [1e5, 1e6, 1e7].map((count) => sized(count));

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
  const request = {
    job: { ...JOB, trajectories },
    options: { backend: 'webgpu' },
    warmUp: { trajectories: 1000 },
  };
  const { runningBytes, seconds, point } = runAlone(request);
  const { finished } = point.trajectories;
  if (finished !== trajectories) throw new Error(`${finished} of ${trajectories} finished`);
  return { bytes: runningBytes, seconds, finished };
}

export default function scale() {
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
