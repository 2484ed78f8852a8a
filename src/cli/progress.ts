import { SingleBar } from 'cli-progress';
import type { Progress } from '../job/task.js';
import { formatCount } from '../text.js';

const WIDTH = 24;

/** A log file gets a line for each tenth of the work, in place of a bar that redraws itself. */
const LOGGED_LINES = 10;

type Reporter = (progress: Progress) => void;

function line(label: string, { fraction, done, total, unit = 'trajectories ended' }: Progress): string {
  const bar = '█'.repeat(Math.floor(WIDTH * fraction)).padEnd(WIDTH, '░');
  const [ended, all] = [done, total].map(formatCount);
  return `${label}${bar} ${Math.floor(100 * fraction)}% | ${ended} of ${all} ${unit}`;
}

function logger(label: string): Reporter {
  let logged = 0;
  const began = performance.now();
  return (progress) => {
    const due = Math.floor(LOGGED_LINES * progress.fraction);
    // A run that is over within a second has no progress worth logging.
    if (due === logged || performance.now() - began < 1000) return;
    logged = due;
    console.error(line(label, progress));
  };
}

/** Runs `work` under a progress bar on standard error. */
export async function withProgress<T>(label: string, work: (onProgress: Reporter) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return work(logger(label));
  // `linewrap` leaves the terminal's settings alone, which Ctrl-C would give no chance to restore.
  const bar = new SingleBar({
    format: '{text} | {duration_formatted}',
    linewrap: true,
    clearOnComplete: true,
  });
  bar.start(1, 0, { text: `${label}Setting up` });
  try {
    return await work((progress) => bar.update(progress.fraction, { text: line(label, progress) }));
  } finally {
    bar.stop();
  }
}
