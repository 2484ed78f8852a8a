// CPU seconds for a swarm on SHARC's vibronic-coupling model of SO2, with compiling and sampling included.
import { join } from 'node:path';
import { run } from '../dist/src/index.js';
import { formatTable } from '../dist/src/report/summary.js';

const STEPS = 2000;

async function timed(file, backend, trajectories) {
  const job = {
    model: { file },
    method: { name: 'fssh', decoherence: 'energy-based' },
    initial: { wigner: {}, state: { adiabatic: 2 } },
    timestep: '0.1 fs',
    until: { time: `${STEPS / 10} fs` },
    every: '1 fs',
    trajectories,
    observe: ['adiabaticPopulation', 'diabaticPopulation'],
    seed: 1,
  };
  const before = process.cpuUsage();
  const { points, timing } = await run(job, { backend });
  const { user, system } = process.cpuUsage(before);
  const seconds = (user + system) / 1e6;
  const { mean, error } = points[0].observables.adiabaticPopulation;
  return {
    backend,
    trajectories,
    seconds,
    rate: timing.steps / seconds,
    share: mean.at(-1)[1],
    error: error.at(-1)[1],
  };
}

export default async function vibronic() {
  const shared = process.env.HOPSWARM_SHARED;
  if (!shared) return "SO2 is left out: it needs SHARC's model in samples/lvc/so2 under HOPSWARM_SHARED.";
  const file = join(shared, 'samples/lvc/so2/LVC.template');
  const [shaders, reference] = [await timed(file, 'webgpu', 10_000), await timed(file, 'cpu', 200)];
  if (!(Math.abs(shaders.share - reference.share) <= 4 * Math.hypot(shaders.error, reference.error)))
    throw new Error(`the shaders leave ${shaders.share} on S1, and the reference ${reference.share}`);
  const rows = [shaders, reference].map(({ backend, trajectories, seconds, rate, share }) => [
    backend,
    trajectories.toLocaleString('en-US'),
    seconds.toFixed(1),
    (rate / 1e6).toFixed(2),
    (rate / reference.rate).toFixed(1),
    share.toFixed(3),
  ]);
  const heading = ['', 'trajectories', 'CPU s', 'M steps / CPU s', 'of the reference', 'S1 at the end'];
  return `FSSH on four singlets of SO2, ${STEPS} steps each.\n${formatTable([heading, ...rows])}`;
}
