// Effective samples per CPU second of each sampler, beside emcee's stretch move.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { run } from '../dist/src/index.js';
import { formatTable } from '../dist/src/report/summary.js';

const WALKERS = 1000;
const NAMES = [...'abcdef'];
const REPEATS = 3;

const GAUSSIAN = {
  task: 'sample',
  density: {
    parameters: Object.fromEntries(NAMES.map((name) => [name, 0])),
    log: `-(${NAMES.map((name) => `${name}^2`).join(' + ')}) / 2`,
  },
  walkers: WALKERS,
  warmup: 500,
  seed: 1,
};

function mean(values) {
  return values.reduce((a, b) => a + b) / values.length;
}

function emcee(steps) {
  const script = join(import.meta.dirname, 'emcee-gaussian.py');
  // Debian's own interpreter is the one that sees python3-emcee.
  const output = execFileSync('/usr/bin/python3', [script, WALKERS, NAMES.length, steps], {
    encoding: 'utf8',
  });
  const { version, ...found } = JSON.parse(output);
  return { ...found, steps, label: `emcee ${version}, stretch` };
}

/** The whole run is timed, with its warm-up and its diagnostics, but not the compiling of its shader. */
async function ours(label, backend, changes) {
  const job = { ...GAUSSIAN, ...changes };
  await run({ ...job, warmup: 0, steps: 1 }, { backend });
  const before = process.cpuUsage();
  const { posterior } = (await run(job, { backend })).points[0];
  const { user, system } = process.cpuUsage(before);
  return {
    label,
    seconds: (user + system) / 1e6,
    steps: job.steps,
    tau: mean(posterior.tau),
    sd: mean(posterior.sd),
  };
}

const rateOf = ({ steps, tau, seconds }) => (WALKERS * steps) / tau / seconds;

function middle(runs) {
  return runs.toSorted((a, b) => rateOf(a) - rateOf(b))[runs.length >> 1];
}

export default async function benchmark() {
  // These two take turns, so that a change in the machine's load touches both alike.
  const [theirs, stretch] = [[], []];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    theirs.push(emcee(3000));
    stretch.push(await ours('stretch', 'webgpu', { sampler: 'stretch', steps: 30_000 }));
  }
  const runs = [
    middle(theirs),
    middle(stretch),
    await ours('differential-evolution', 'webgpu', { sampler: 'differential-evolution', steps: 10_000 }),
    await ours('metropolis', 'webgpu', { sampler: 'metropolis', steps: 10_000 }),
    await ours('hmc', 'webgpu', { sampler: 'hmc', steps: 1000 }),
    await ours('metropolis, 4 replicas', 'webgpu', {
      sampler: 'metropolis',
      tempering: { replicas: 4, hottest: 8 },
      steps: 2000,
    }),
    await ours('stretch, f64 reference', 'cpu', { sampler: 'stretch', steps: 3000 }),
  ];
  const rows = runs.map((one) => {
    if (!(Math.abs(one.sd - 1) < 0.01))
      throw new Error(`${one.label} gives a standard deviation of ${one.sd}, not 1`);
    return [
      one.label,
      String(one.steps),
      one.tau.toFixed(1),
      rateOf(one).toFixed(0),
      (rateOf(one) / rateOf(runs[0])).toFixed(1),
    ];
  });
  return [
    `A ${NAMES.length}-dimensional Gaussian, ${WALKERS} walkers. The first two rows are the median of ${REPEATS} runs.\n`,
    formatTable([['', 'steps', 'tau', 'effective samples / CPU s', 'times emcee'], ...rows]),
  ].join('\n');
}
