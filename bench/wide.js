// FSSH with spin-orbit coupling on wide rows, beside f64 C with LAPACK. The yardstick makes a random model of the same
// size and scales, so there is no answer to compare with it: the shaders are checked against the reference.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { formatTable } from '../dist/src/report/text.js';
import { ours, race, raceTable, recordRatio, seriesOf } from './race.js';
import { sized, WITH_BASELINES } from './settings.js';
import { record } from './targets.js';
import { inScratch, runAlone, timed } from './timing.js';

const FLAGS = ['-Ofast', '-march=native', '-w'];

/** `sizes` are the singlets, triplets and modes. The trajectories are those of the shaders and of the reference. */
const MODELS = {
  so2: { folder: 'lvc/so2', sizes: [4, 3, 3], start: 1, time: '200 fs', trajectories: [4096, 256] },
  synthetic27: {
    folder: 'lvc-soc/synthetic-27',
    sizes: [6, 7, 100],
    start: 3,
    time: '50 fs',
    trajectories: [1024, 128],
  },
  synthetic80: {
    folder: 'lvc-soc/synthetic-80',
    sizes: [20, 20, 200],
    start: 8,
    time: '50 fs',
    trajectories: [256, 16],
  },
};

function jobOf(shared, { folder, start, time }) {
  return {
    model: { file: join(shared, 'samples', folder, 'LVC.template'), spinOrbit: true },
    method: { name: 'fssh', rescale: 'velocity', decoherence: 'energy-based-populations' },
    initial: { wigner: {}, state: { mch: start, active: 'largest' } },
    timestep: '0.5 fs',
    until: { time },
    every: '10 fs',
    observe: ['multiplicityPopulation', 'mchPopulation'],
  };
}

function yardstick(program, sizes) {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
  return {
    name: 'C yardstick',
    warmUp: () => ({}),
    once: () => ({
      work: parseFloat(execFileSync(program, sizes.map(String), { env, encoding: 'utf8' })),
      seconds: 1,
    }),
  };
}

/** A whole process that takes one step of a whole batch, with nothing in Mesa's cache. */
async function coldStart(job, trajectories) {
  const first = { ...job, until: { time: job.timestep }, every: job.timestep, trajectories, seed: 1 };
  const launcher = ['env', 'MESA_SHADER_CACHE_DISABLE=true'];
  const { value, wall } = await timed(() =>
    runAlone({ job: first, options: { backend: 'webgpu' } }, launcher),
  );
  return { seconds: wall - value.timing.steppingSeconds, gigabytes: value.peakBytes / 1e9 };
}

export default function wide() {
  const shared = process.env.HOPSWARM_SHARED;
  if (!shared) return 'Left out: it needs the templates in samples/ under HOPSWARM_SHARED.';
  return inScratch(async (folder) => {
    const program = join(folder, 'yardstick');
    const source = join(import.meta.dirname, 'vibronic-yardstick.c');
    if (WITH_BASELINES) execFileSync('cc', [...FLAGS, source, '-lopenblas', '-lm', '-o', program]);
    const [tables, starts, shares] = [[], [], []];
    for (const [name, model] of Object.entries(MODELS)) {
      const job = jobOf(shared, model);
      const answerOf = seriesOf('multiplicityPopulation', 1);
      const [onShaders, onReference] = model.trajectories.map((count) => sized(count, 16));
      const rows = await race([
        ours({ ...job, trajectories: onShaders }, 'webgpu', { answerOf }),
        ours({ ...job, trajectories: onReference }, 'cpu', { answerOf }),
        WITH_BASELINES && yardstick(program, model.sizes),
      ]);
      recordRatio(name, rows, 'C yardstick');
      if (WITH_BASELINES) shares.push(rows[1].rate / rows[2].rate);
      tables.push(`${name}\n${raceTable(rows, 'steps', 'triplets at the end')}`);
      starts.push({ name, ...(await coldStart(job, 4 * onShaders)) });
    }
    if (WITH_BASELINES) record('wideReference', Math.min(...shares));
    record('wideReady', Math.max(...starts.map(({ seconds }) => seconds)));
    record('wideMemory', Math.max(...starts.map(({ gigabytes }) => gigabytes)));
    const cells = starts.map(({ name, seconds, gigabytes }) => [
      name,
      seconds.toFixed(1),
      gigabytes.toFixed(2),
    ]);
    return [...tables, formatTable([['cold start', 'wall s', 'peak GB'], ...cells])].join('\n\n');
  });
}
