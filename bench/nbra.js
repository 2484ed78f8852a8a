// Hopping on precomputed Hamiltonians: the time of a million trajectories, and memory against the size of a series.
// Each run has a process of its own.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatTable } from '../dist/src/report/summary.js';
import { ladder, writeSeries } from '../test/support/nbra.js';

const JOB = { task: 'nbra', method: 'fssh', timestep: '1 fs', temperature: '300 K', seed: 1 };
const STATES = 200;
const LENGTHS = [500, 2000];

/** For the whole process, from reading the files to the result. */
function measure(job, backend) {
  const program = `
    import { run } from ${JSON.stringify(new URL('../dist/src/index.js', import.meta.url).href)};
    const { timing, backend } = await run(${JSON.stringify({ ...JOB, ...job })}, { backend: '${backend}' });
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    const seconds = (userCPUTime + systemCPUTime) / 1e6;
    console.log(JSON.stringify({ seconds, bytes: 1024 * maxRSS, steps: timing.steps, adapter: backend.adapter }));`;
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '--eval', program]));
}

function inScratch(work) {
  const directory = mkdtempSync(join(tmpdir(), 'hopswarm-nbra-'));
  try {
    return work(directory);
  } finally {
    rmSync(directory, { recursive: true });
  }
}

export function speed() {
  const shared = process.env.HOPSWARM_SHARED;
  return inScratch((directory) => {
    const hamiltonians = shared
      ? { directory: join(shared, 'samples/hvib/tio2-ci-npz') }
      : writeSeries(directory, 200, ladder(11));
    const job = { hamiltonians, initial: { state: 10 }, until: { steps: 400 } };
    const runs = [
      measure({ ...job, trajectories: 1e6 }, 'webgpu'),
      measure({ ...job, trajectories: 5e4 }, 'cpu'),
    ];
    const rate = ({ steps, seconds }) => steps / seconds;
    return formatTable([
      [
        `FSSH, 400 steps, 11 states of ${shared ? 'TiO2' : 'a ladder'}`,
        'trajectories',
        'CPU s',
        'against the reference',
      ],
      ...runs.map((one) => [
        one.adapter,
        (one.steps / 400).toLocaleString('en-US'),
        one.seconds.toFixed(1),
        (rate(one) / rate(runs[1])).toFixed(1),
      ]),
    ]);
  });
}

export function memory() {
  return inScratch((directory) => {
    writeSeries(directory, LENGTHS.at(-1), ladder(STATES, STATES), { sparse: true });
    const stepBytes =
      readdirSync(directory).reduce((sum, name) => sum + statSync(join(directory, name)).size, 0) /
      LENGTHS.at(-1);
    const rows = LENGTHS.map((steps) => {
      const job = {
        hamiltonians: { directory, last: steps - 1 },
        initial: { state: STATES - 1 },
        trajectories: 1000,
      };
      const { bytes, seconds } = measure(job, 'cpu');
      const files = steps * stepBytes;
      return [
        String(steps),
        (files / 1e6).toFixed(0),
        (bytes / 1e6).toFixed(0),
        (bytes / files).toFixed(2),
        seconds.toFixed(0),
      ];
    });
    return formatTable([[`steps of ${STATES} states`, 'files MB', 'peak MB', 'ratio', 'CPU s'], ...rows]);
  });
}

export default async function nbra() {
  return `${speed()}\n\n${memory()}`;
}
