// Writes docs/accuracy.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJobFile } from '../dist/src/formats/job.js';
import { run } from '../dist/src/index.js';
import { HOT_SPIN_BOSON, PYRAZINE, sigmaZ } from '../test/support/benchmarks.js';
import { biasOf } from './bias.js';

const LARGEST_BIAS = 0.002;
const TRAJECTORIES = 50_000;

/** The weights of two-state MASH scatter widely from a diabatic start. */
const MASH_TRAJECTORIES = 500_000;

const METHODS = {
  fssh: 'fssh',
  'fssh, energy-based decoherence': { name: 'fssh', decoherence: 'energy-based' },
  afssh: 'afssh',
  'even-sampling': { name: 'even-sampling', quadrature: 'midpoint', nodes: 100 },
  lzbl: { name: 'lzbl', rescale: 'gradient-difference' },
  mash: 'mash',
  'multistate-mash': 'multistate-mash',
  ehrenfest: 'ehrenfest',
  'spin-mapping': 'spin-mapping',
};

function cases(name) {
  return JSON.parse(readFileSync(new URL(`../test/reference/${name}.json`, import.meta.url), 'utf8')).cases;
}

function packet(model, momentum, box, timestep) {
  return {
    model,
    initial: { position: -box - 4, momentum, width: 10 / momentum },
    timestep,
    until: { outside: [-box, box] },
  };
}

async function observe(job, method) {
  const trajectories = method === 'mash' ? MASH_TRAJECTORIES : TRAJECTORIES;
  const { points } = await run({
    ...job,
    method,
    trajectories: Math.ceil(trajectories / (method.nodes ?? 1)),
    seed: 1,
  });
  return points[0].observables;
}

function channels({ reflected, transmitted }) {
  return {
    mean: [...reflected.mean, ...transmitted.mean],
    error: [...reflected.error, ...transmitted.error],
  };
}

async function scattering(job) {
  return { job, read: channels, exact: channels(await observe(job, 'exact')).mean };
}

const upper = ({ diabaticPopulation: { mean, error } }) => ({
  mean: mean.map(([, p]) => p),
  error: error.map(([, p]) => p),
});

const PROBLEMS = {
  'Tully 1': await scattering(packet('tully1', 15, 6, 4)),
  'Tully 2': await scattering(packet('tully2', 30, 10, 2)),
  'Tully 3': await scattering(packet('tully3', 10, 15, 8)),
  'Spin-boson': {
    job: HOT_SPIN_BOSON,
    read: ({ diabaticPopulation }) => sigmaZ(diabaticPopulation),
    exact: cases('spin-boson').find(({ id }) => id === 'debye-asym-hot').sigmaZ,
  },
  Pyrazine: { job: PYRAZINE, read: upper, exact: cases('pyrazine-mctdh')[0].diabaticPopulation1 },
};

/** The largest deviation, with the standard error at that place. */
function deviation({ mean, error }, exact) {
  const gaps = mean.map((value, k) => Math.abs(value - exact[k]));
  const at = gaps.indexOf(Math.max(...gaps));
  return `${gaps[at].toFixed(3)} ± ${error[at].toFixed(3)}`;
}

function table(rows) {
  return [rows[0], rows[0].map(() => '---'), ...rows.slice(1)]
    .map((row) => `| ${row.join(' | ')} |`)
    .join('\n');
}

const errors = [];
for (const [name, method] of Object.entries(METHODS)) {
  const row = [name];
  for (const { job, read, exact } of Object.values(PROBLEMS))
    row.push(deviation(read(await observe(job, method)), exact));
  errors.push(row);
}

const temperature = '0.125 hartree';
const thermostat = (options) => ({ name: 'classical', thermostat: { temperature, ...options } });
const WELL = {
  model: 'harmonic',
  initial: { position: 0, width: 0.7 },
  timestep: 0.1,
  until: { time: 100 },
  observe: ['totalEnergy'],
};

/** With the mean energy that each is to have. That of the quantum oscillator is coth(4) / 2. */
const ONE_SURFACE = {
  classical: ['classical', (0.7 ** 2 + 1 / 1.4 ** 2) / 2],
  'classical, Langevin': [thermostat({ name: 'langevin', friction: 1 }), 0.125],
  'classical, Nosé-Hoover': [thermostat({ name: 'nose-hoover', timescale: 1 }), 0.125],
  'trpmd, 16 beads': [{ name: 'trpmd', beads: 16, temperature, friction: 1 }, 0.5 / Math.tanh(4)],
};

const energies = [];
for (const [name, [method, exact]] of Object.entries(ONE_SURFACE)) {
  const { mean, error } = (await observe(WELL, method)).totalEnergy;
  energies.push([name, `${mean.toFixed(4)} ± ${error.toFixed(4)}`, exact.toFixed(4)]);
}

const TULLY2 = { ...packet('tully2', 30, 10, 2), observe: ['adiabaticPopulation'] };
const BIASED = [
  ...Object.entries(METHODS).map(([name, method]) => [
    name,
    { ...TULLY2, method: method.nodes ? { ...method, nodes: 2 } : method },
  ]),
  ...['exp', 'rk4'].map((integrator) => [
    `fssh, ${integrator}`,
    { ...TULLY2, method: { name: 'fssh', integrator } },
  ]),
  ['fssh on the spin-boson model', { ...HOT_SPIN_BOSON, method: 'fssh' }],
  ...Object.entries(ONE_SURFACE).map(([name, [method]]) => [name, { ...WELL, until: { time: 30 }, method }]),
  ['rpmd, 4 beads', { ...WELL, until: { time: 30 }, method: { name: 'rpmd', beads: 4, temperature } }],
];

/** The intersystem crossing of the example, whose first observable ends with the triplets. */
const CROSSING = {
  ...readJobFile(join(import.meta.dirname, '../examples/intersystem-crossing.yaml')),
  model: { file: join(import.meta.dirname, '../examples/triatomic/LVC.template'), spinOrbit: true },
};
BIASED.push(['fssh with spin-orbit coupling', CROSSING]);

const biases = [];
let adapter;
for (const [name, job] of BIASED) {
  const found = await biasOf(job);
  ({ adapter } = found);
  biases.push([
    name,
    found.bias === 0 ? '0' : found.bias.toExponential(1),
    found.error.toFixed(4),
    found.count.toLocaleString('en-US'),
  ]);
  if (!(Math.abs(found.bias) <= LARGEST_BIAS)) {
    console.error(`${name} has a bias of ${found.bias}`);
    process.exitCode = 1;
  }
}

writeFileSync(
  new URL('../docs/accuracy.md', import.meta.url),
  `# Accuracy

\`npm run accuracy\` writes this page, from the jobs in [bench/accuracy.js](../bench/accuracy.js). The shaders ran on
${adapter}.

## The methods against exact results

Each entry is the largest deviation from the exact result, with its standard error, from ${TRAJECTORIES.toLocaleString('en-US')} trajectories
(${MASH_TRAJECTORIES.toLocaleString('en-US')} for mash). This is the error of the approximation itself: more trajectories do not reduce it.

${table([['Method', ...Object.keys(PROBLEMS)], ...errors])}

- **Tully 1, 2 and 3**: the four scattering probabilities of a packet with momentum 15, 30 and 10, against \`method: exact\`.
- **Spin-boson**: P0 − P1 up to t = 10 with a slow, hot Debye bath and a bias, against the hierarchical equations of
  motion (HEOM). The bath's fast modes put many minima into the gap, which defeats lzbl.
- **Pyrazine**: the population of S2 in the four-mode model up to 120 fs, against the multiconfiguration
  time-dependent Hartree method (MCTDH).

The sources of the last two are in [test/reference](../test/reference). Where the deviation is within a few errors, its
largest value over a curve is mostly noise.

On one surface, the mean energy of a harmonic oscillator with ω = 1, and with kT = 1/8 where there is a thermostat:

${table([['Method', 'Energy', 'Exact'], ...energies])}

The exact energy for trpmd is that of infinitely many beads. With 16 it is 0.4854.

## f32 against f64

The shaders and the reference run the same trajectories from the same random numbers. The bias is the mean of their
differences, in the upper state's final population on Tully 2 or, on one surface, in the oscillator's energy. With
spin-orbit coupling it is in the triplet yield of examples/intersystem-crossing.yaml. Pairs are
added until it has an error of 0.001. That takes few, since the sampling noise cancels within a pair. The error is never
taken as less than 3 over the count of pairs, which allows for a rare trajectory that hops differently.

${table([['Method', 'Bias', 'Error', 'Pairs'], ...biases])}
`,
);
