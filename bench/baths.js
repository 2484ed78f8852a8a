// Models with a bath, beside QC Lab. They are its own defaults, but for FMO's 60 modes a site, which are ours.
import { peer } from './peers.js';
import { ours, race, raceTable, recordRatio, seriesOf } from './race.js';
import { sized } from './settings.js';

const FRAMES = 4;

/** For the differences between integrators: QC Lab moves the modes by Runge-Kutta. */
const SLACK = 0.005;

const ALGORITHMS = { ehrenfest: 'MeanField', fssh: 'FewestSwitchesSurfaceHopping' };

/** QC Lab's unit of time for FMO is ħ/kT at 300 K, which is 25.4595 fs, or this many atomic units. */
const FMO_TIME = 25.4595 * 41.341373;

/** `timestep` and `constants` are in QC Lab's units, and `timeUnit` turns the step into ours. */
const spinBoson = (modes) => ({
  model: {
    name: 'spin-boson',
    bath: 'debye-midpoint',
    modes,
    cutoff: 0.1,
    strength: 0.005,
    bias: 0.5,
    tunnelling: 0.5,
  },
  temperature: '1 hartree',
  qcLab: { model: 'SpinBoson', constants: { A: modes, W: 0.1, l_reorg: 0.005, E: 0.5, V: 0.5, kBT: 1 } },
  timestep: 0.02,
  timeUnit: 1,
  steps: 600,
});

const FMO = {
  model: { name: 'fmo', modes: 60 },
  temperature: '300 K',
  qcLab: { model: 'FMOComplex', constants: { N: 60, kBT: 1 } },
  timestep: 0.01,
  timeUnit: FMO_TIME,
  steps: 400,
};

/** `sizes` are the trajectories of the shaders, the reference and QC Lab. */
const CASES = [
  {
    ...spinBoson(100),
    method: 'ehrenfest',
    sizes: [40_000, 200, 500],
    target: 'spinBosonEhrenfest',
    recordedRate: 500_000,
  },
  {
    ...spinBoson(100),
    method: 'fssh',
    sizes: [40_000, 200, 500],
    target: 'spinBosonFssh',
    recordedRate: 340_000,
  },
  // QC Lab's hop probability is of first order in the step, and leaves 0.02 to 0.04 more on the first site.
  { ...FMO, method: 'fssh', sizes: [4096, 50, 128], target: 'fmo', recordedRate: 41_000, bias: 0.04 },
  { ...spinBoson(1000), method: 'ehrenfest', sizes: [1024, 30] },
];

async function caseTable({
  model,
  method,
  temperature,
  qcLab,
  timestep,
  timeUnit,
  steps,
  sizes,
  target,
  recordedRate,
  bias,
}) {
  const step = timestep * timeUnit;
  const job = {
    model,
    method,
    initial: { boltzmann: { temperature }, state: { diabatic: 0 } },
    timestep: step,
    until: { time: steps * step },
    every: (steps / FRAMES) * step,
    observe: ['diabaticPopulation'],
  };
  const [shaders, reference, trajectories] = sizes.map((count) => sized(count, 16));
  const request = {
    ...qcLab,
    algorithm: ALGORITHMS[method],
    basis: 'dm_db',
    timestep,
    steps,
    frames: FRAMES,
    trajectories,
  };
  const answerOf = seriesOf('diabaticPopulation', 0);
  const rows = await race(
    [
      ours({ ...job, trajectories: shaders }, 'webgpu', { answerOf }),
      ours({ ...job, trajectories: reference }, 'cpu', { answerOf }),
      target && peer('QC Lab', request, { warmUp: { trajectories: 8, steps: FRAMES }, recordedRate, bias }),
    ],
    { slack: SLACK },
  );
  recordRatio(target, rows, 'QC Lab');
  return `${model.name}, ${model.modes} modes a bath, ${method}\n${raceTable(rows, 'steps', 'state 0 at the end')}`;
}

export default async function baths() {
  const tables = [];
  for (const entry of CASES) tables.push(await caseTable(entry));
  return tables.join('\n\n');
}
