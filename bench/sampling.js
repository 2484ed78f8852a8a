// Effective samples per CPU second of each sampler, beside emcee's stretch move.
import { run } from '../dist/src/index.js';
import { mean } from '../dist/src/numerics/numbers.js';
import { peer } from './peers.js';
import { race, raceTable, recordRatio } from './race.js';
import { sized } from './settings.js';
import { timed } from './timing.js';

const WALKERS = 1000;
const NAMES = [...'abcdef'];

const GAUSSIAN = {
  task: 'sample',
  density: {
    parameters: Object.fromEntries(NAMES.map((name) => [name, 0])),
    log: `-(${NAMES.map((name) => `${name}^2`).join(' + ')}) / 2`,
  },
  walkers: WALKERS,
  warmup: 500,
};

/** The whole run is timed, with its warm-up and its diagnostics, but not the compiling of its shader. */
function chains(name, backend, steps, keys) {
  const job = { ...GAUSSIAN, ...keys, steps: sized(steps, 500) };
  const timedRun = (changes) => timed(() => run({ ...job, ...changes }, { backend, threads: 1 }));
  return {
    name,
    warmUp: () => timedRun({ warmup: 0, steps: 1, seed: 0 }),
    async once(seed) {
      const { value, seconds } = await timedRun({ seed });
      if (value.backend.kind !== backend) throw new Error(`${name} left the backend ${backend}`);
      const { posterior } = value.points[0];
      const tau = mean(posterior.tau);
      const work = (job.walkers * job.steps) / tau;
      return {
        work,
        seconds,
        tau,
        steps: job.steps,
        mean: [mean(posterior.sd)],
        error: [(2 * work) ** -0.5],
      };
    },
  };
}

/** Every chain is 50 τ long or more. A shorter one underestimates τ, which flatters it. */
export default async function sampling() {
  const request = { walkers: WALKERS, dimensions: NAMES.length, steps: sized(3000, 500) };
  const rows = await race(
    [
      chains('stretch', 'webgpu', 30_000, { sampler: 'stretch' }),
      chains('stretch, f64 reference', 'cpu', 3000, { sampler: 'stretch', walkers: 250 }),
      peer('emcee', request, { warmUp: { steps: 100 }, recordedRate: 12_600 }),
      chains('differential-evolution', 'webgpu', 3000, { sampler: 'differential-evolution' }),
      chains('metropolis', 'webgpu', 3000, { sampler: 'metropolis' }),
      chains('hmc', 'webgpu', 500, { sampler: 'hmc' }),
      chains('metropolis, 4 replicas', 'webgpu', 800, {
        sampler: 'metropolis',
        tempering: { replicas: 4, hottest: 8 },
      }),
    ],
    { expected: { mean: [1], error: [0] } },
  );
  recordRatio('stretch', rows, 'emcee');
  const lengths = rows
    .filter(({ once }) => once)
    .map(({ name, runs: [{ steps, tau }] }) => `${name}: ${steps} steps, tau ${tau.toFixed(1)}`);
  const title = `A ${NAMES.length}-dimensional Gaussian, ${WALKERS} walkers, or 250 on the reference.`;
  return [title, raceTable(rows, 'effective samples', 'sd'), '', ...lengths].join('\n');
}
