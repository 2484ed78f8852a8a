// Likelihood evaluations per CPU second, inside the stretch move, for NO2 at 112 values of q in 6 rows.
import { join } from 'node:path';
import { coefficientsOf } from '../dist/fallback/diffraction/coefficients.js';
import { densityOf, likelihoodOf } from '../dist/src/diffraction/fit.js';
import { runChains } from '../dist/src/job/chains.js';
import { resolveDiffraction } from '../dist/src/job/diffraction/resolve.js';
import { formatTable } from '../dist/src/report/summary.js';
import { planChain } from '../dist/src/sampling/plan.js';

const REPEATS = 3;

const RIGID = { d1: '1.35 Å', d2: '1.05 Å', angle: 2.34 };
const SPREAD = { ...RIGID, sd_d1: '0.03 Å', sd_d2: '0.02 Å', sd_angle: 0.01 };

/** `bigr` is the rate of its C++ path, built with -O3 -march=native, as measured once on an AMD EPYC. */
const CASES = [
  { name: 'delta', truth: RIGID, density: 'delta', bigr: 33_000, webgpu: [1024, 800], cpu: [32, 300] },
  {
    name: 'normal',
    truth: SPREAD,
    density: { name: 'normal', order: 4 },
    bigr: 4.7,
    webgpu: [256, 60],
    cpu: [16, 10],
  },
];

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** From the first report of progress to the last, which leaves out compiling and the summary. */
async function rateOf(plan, backend) {
  const marks = [];
  const onProgress = ({ done }) => marks.push({ done, seconds: cpuSeconds() });
  const { backend: used, points } = await runChains([{ at: {}, plan }], { backend, threads: 1, onProgress });
  if (used.kind !== backend || !(points[0].chain.acceptance > 0.2))
    throw new Error(`the chain on ${backend} is faulty`);
  const [first, last] = [marks[0], marks.at(-1)];
  return (plan.options.walkers * (last.done - first.done)) / (last.seconds - first.seconds);
}

async function rowsOf({ name, truth, density, bigr, ...sizes }) {
  const simulate = { truth, errors: { name: 'constant', sigma: 0.0962 }, noise: true };
  const document = {
    task: 'diffraction',
    molecule: 'no2.xyz',
    probe: { electrons: '3.7 MeV' },
    simulate,
    density,
    seed: 1,
  };
  const {
    job,
    retrieval,
    truth: values,
  } = await resolveDiffraction(document, join(import.meta.dirname, '../examples'));
  const { model, data, prior } = retrieval;
  const start = prior.parameters.map((parameter) => values[parameter.name]);
  const finer = model.orders.map((order) => (order > 1 ? 9 : 1));
  const [ours, exact] = [model.orders, finer].map((orders) => coefficientsOf({ ...model, orders })(start));
  const error = Math.max(...ours.map((value, n) => Math.abs(value - exact[n])));
  const rows = [];
  for (const [backend, [walkers, steps]] of Object.entries(sizes)) {
    const options = { ...job, walkers, warmup: steps / 10, steps };
    const plan = await planChain({
      density: densityOf(likelihoodOf(model, data, 1, false), prior),
      options,
      seed: 1,
      start,
    });
    const rates = [];
    for (let repeat = 0; repeat < REPEATS; repeat++) rates.push(await rateOf(plan, backend));
    const rate = rates.sort((a, b) => a - b)[REPEATS >> 1];
    const shown = Number(rate.toPrecision(3)).toLocaleString('en-US');
    rows.push([
      `${name}, ${backend}`,
      shown,
      (rate / bigr).toFixed(1),
      error > 0 ? error.toExponential(0) : '',
    ]);
  }
  return rows;
}

export default async function diffraction() {
  const rows = [];
  for (const entry of CASES) rows.push(...(await rowsOf(entry)));
  return formatTable([['diffraction', 'log L / CPU s', 'times BIGR', 'quadrature error in C'], ...rows]);
}
