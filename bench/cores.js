// Two cores against one, in wall time. Each run is a process that taskset confines.
import { execFile, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { isDeepStrictEqual, promisify } from 'node:util';
import { formatTable } from '../dist/src/report/text.js';
import { compileYardstick } from './baselines.js';
import { BACKEND_LABELS } from './race.js';
import { sized } from './settings.js';
import { record } from './targets.js';
import { inScratch, runAlone, timed } from './timing.js';
import { TULLY2 } from './tully.js';

const TRAJECTORIES = { webgpu: 600_000, cpu: 32_768 };

/** Two processors that this process may use, and that are not threads of one core. */
function twoCores() {
  const [, allowed] = /Cpus_allowed_list:\s*(\S+)/.exec(readFileSync('/proc/self/status', 'utf8'));
  const processors = allowed.split(',').flatMap((range) => {
    const [from, to = from] = range.split('-').map(Number);
    return Array.from({ length: to - from + 1 }, (_, n) => from + n);
  });
  const coreOf = (n) => readFileSync(`/sys/devices/system/cpu/cpu${n}/topology/thread_siblings_list`, 'utf8');
  return [processors[0], processors.find((n) => coreOf(n) !== coreOf(processors[0])) ?? processors[1]];
}

function backendRow(backend, sets) {
  const job = { ...TULLY2, trajectories: sized(TRAJECTORIES[backend], 512) };
  const [one, two] = sets.map((set) =>
    runAlone({ job, options: { backend, threads: set.length }, warmUp: { trajectories: 1 } }, [
      ...['env', `LP_NUM_THREADS=${set.length}`],
      ...['taskset', '--cpu-list', set.join()],
    ]),
  );
  if (!isDeepStrictEqual(one.point, two.point))
    throw new Error(`${backend} gives another result on two cores`);
  const seconds = [one, two].map(({ timing }) => timing.steppingSeconds);
  record(`${backend}Cores`, seconds[0] / seconds[1]);
  return [BACKEND_LABELS[backend], ...seconds, seconds[0] / seconds[1], two.timing.setupSeconds];
}

/** What the machine itself gains, from programs that share nothing. */
async function ceilingRow(folder, sets) {
  const program = compileYardstick(folder);
  const start = (core) => promisify(execFile)('taskset', ['--cpu-list', core, program]);
  const seconds = [];
  for (const set of sets) seconds.push((await timed(() => Promise.all(set.map(start)))).wall / set.length);
  return ['a C yardstick on each core, for each', ...seconds, seconds[0] / seconds[1], 0];
}

export default async function cores() {
  if (availableParallelism() < 2 || spawnSync('taskset', ['--version']).status !== 0)
    return "This is left out: it needs two cores and Linux's taskset.";
  const pair = twoCores();
  const sets = [pair.slice(0, 1), pair];
  const rows = [
    backendRow('webgpu', sets),
    backendRow('cpu', sets),
    await inScratch((folder) => ceilingRow(folder, sets)),
  ];
  return formatTable([
    ['Tully 2, FSSH', 'one core, s', 'two cores, s', 'ratio', 'set-up of two, s'],
    ...rows.map(([name, ...figures]) => [name, ...figures.map((figure) => figure.toFixed(2))]),
  ]);
}
