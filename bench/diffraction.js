// Likelihood evaluations per CPU second, for NO2 at 112 values of q in 6 rows. Ours count the stretch move too.
import { join } from 'node:path';
import { coefficientFunction } from '../dist/src/models/diffraction/coefficients.js';
import { likelihoodOf } from '../dist/src/tasks/diffraction/fit/best-fit.js';
import { posteriorDensity } from '../dist/src/tasks/diffraction/plan/density.js';
import { runChains } from '../dist/src/tasks/sample/run/chains.js';
import { resolveDiffraction } from '../dist/src/tasks/diffraction/keys/resolve.js';
import { planChain } from '../dist/src/tasks/sample/plan/plan.js';
import { peer, peerFolder } from './peers.js';
import { BACKEND_LABELS, race, raceTable, recordRatio } from './race.js';
import { sized } from './settings.js';
import { cpuSeconds, timed } from './timing.js';

const SIGMA = 0.0962;

/** In C, about a thousandth of σ. */
const TOLERANCE = 1e-4;

/** The sizes are walkers and steps. BIGR has the batches at which it is fastest, and its recorded rates are of -O3 -march=native. */
const CASES = [
  {
    truth: { d1: '1.35 Å', d2: '1.05 Å', angle: 2.34 },
    density: { name: 'delta' },
    sizes: { webgpu: [4096, 800], cpu: [32, 200] },
    bigr: { batch: 250, batches: sized(120), recordedRate: 82_000 },
  },
  {
    truth: { d1: '1.35 Å', sd_d1: '0.03 Å', d2: '1.05 Å', sd_d2: '0.02 Å', angle: 2.34, sd_angle: 0.01 },
    density: { name: 'normal', order: 4 },
    sizes: { webgpu: [256, 400], cpu: [16, 10] },
    bigr: { batch: 1, batches: sized(8), recordedRate: 15 },
  },
];

/** With BIGR's masses and, if it is at hand, its scattering amplitudes. */
function resolved({ truth, density }) {
  const bigr = peerFolder('BIGR');
  const amplitudes = bigr && join(bigr, 'external_artifacts/scattering_amplitudes/3.7MeV');
  const document = {
    task: 'diffraction',
    molecule: { file: 'no2.xyz', masses: { N: '14 u', O: '16 u' } },
    probe: { electrons: '3.7 MeV', ...(amplitudes && { amplitudes }) },
    simulate: { truth, errors: { name: 'constant', sigma: SIGMA }, noise: true },
    density,
    seed: 1,
  };
  return resolveDiffraction(document, join(import.meta.dirname, '../examples'));
}

const exactly = (values) => ({ mean: [...values], error: Array.from(values, () => 0) });

/** The answer is that of f64. A chain compares its shader's log L with f64 itself, and leaves the shaders if they differ. */
function chains({ job, retrieval: { model, data, prior } }, start, backend, [walkers, usualSteps]) {
  const density = posteriorDensity(likelihoodOf(model, data, 1, false), prior);
  async function advance(steps, seed) {
    const options = { ...job, walkers, warmup: Math.floor(steps / 10), steps };
    const plan = await planChain({ density, options, seed, start });
    const marks = [];
    const onProgress = ({ done }) => marks.push({ done, seconds: cpuSeconds() });
    const result = await runChains([{ at: {}, plan }], { backend, threads: 1, onProgress });
    if (result.backend.kind !== backend || !(result.points[0].chain.acceptance > 0.2))
      throw new Error(`the chain on ${backend} is faulty`);
    return [marks[0], marks.at(-1)];
  }
  return {
    name: BACKEND_LABELS[backend],
    warmUp: () => timed(() => advance(2, 0)),
    // From the first report of progress to the last, which leaves out the start and the summary.
    async once(seed) {
      const [first, last] = await advance(sized(usualSteps, 10), seed);
      const work = walkers * (last.done - first.done);
      return { work, seconds: last.seconds - first.seconds, ...exactly(coefficientFunction(model)(start)) };
    },
  };
}

async function caseTable(entry) {
  const { name } = entry.density;
  const problem = await resolved(entry);
  const { model, prior } = problem.retrieval;
  const start = prior.parameters.map((parameter) => problem.truth[parameter.name]);
  const { recordedRate, ...batches } = entry.bigr;
  const theta = Object.keys(entry.truth).map((key) => problem.truth[key]);
  const request = { density: name, theta, q: [...model.q], sigma: SIGMA, ...batches };
  const converged = { ...model, orders: model.orders.map((order) => (order > 1 ? 9 : 1)) };
  const rows = await race(
    [
      ...Object.entries(entry.sizes).map(([backend, size]) => chains(problem, start, backend, size)),
      peer('BIGR', request, { warmUp: { batch: 1, batches: 1 }, recordedRate }),
    ],
    { expected: exactly(coefficientFunction(converged)(start)), slack: TOLERANCE },
  );
  recordRatio(name, rows, 'BIGR');
  return `${name}\n${raceTable(rows, 'log L', 'last C')}`;
}

export default async function diffraction() {
  const tables = [];
  for (const entry of CASES) tables.push(await caseTable(entry));
  return `${tables.join('\n\n')}\nFor a normal density we sum 4³ Gauss-Hermite nodes, and BIGR 19³ even ones.`;
}
