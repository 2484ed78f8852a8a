// FSSH on Tully's model 2 at momentum 30, beside the reference, the C yardstick, gpu.js, QC Lab and mudslide.
import { readFileSync } from 'node:fs';
import { gpuJs, yardstick } from './baselines.js';
import { peer } from './peers.js';
import { ours, race, raceTable, recordRatio } from './race.js';
import { sized, WITH_BASELINES } from './settings.js';
import { inScratch } from './timing.js';

const [POSITION, MOMENTUM] = [-12, 30];

export const TULLY2 = {
  model: 'tully2',
  method: 'fssh',
  initial: { position: POSITION, momentum: MOMENTUM },
  timestep: 1,
  until: { outside: [-10, 10] },
  seed: 1,
};

const KNOWN = JSON.parse(
  readFileSync(new URL('../test/reference/fssh-scattering.json', import.meta.url), 'utf8'),
).cases.find(({ model, p0 }) => model === 'tully2' && p0 === MOMENTUM);

/** For the differences between integrators and their steps. */
const SLACK = 0.002;

/** Its error is of first order in the step: 0.029 at a step of 8, 0.017 at 4 and 0.003 at 1, each ± 0.004. Here it is 2. */
const QC_LAB_BIAS = 0.008;

function answerOf({ observables: { transmitted } }) {
  return { mean: [transmitted.mean[0]], error: [transmitted.error[0]] };
}

/** A step costs a peer the same at any length, so longer ones buy more trajectories to check its answer with. */
function peers() {
  const qcLab = {
    model: 'TullyProblemTwo',
    constants: { init_position: POSITION, init_momentum: MOMENTUM },
    algorithm: 'FewestSwitchesSurfaceHopping',
    basis: 'dm_adb',
    timestep: 2,
    steps: 800,
    frames: 1,
    trajectories: sized(5000, 50),
  };
  const mudslide = {
    position: POSITION,
    momentum: MOMENTUM,
    timestep: 10,
    steps: 160,
    trajectories: sized(24, 12),
  };
  return [
    peer('QC Lab', qcLab, {
      warmUp: { trajectories: 8, steps: 2 },
      recordedRate: 1_140_000,
      bias: QC_LAB_BIAS,
    }),
    peer('mudslide', mudslide, { warmUp: { trajectories: 2, steps: 2 }, recordedRate: 7200 }),
  ];
}

export default function tully() {
  return inScratch(async (folder) => {
    const rows = await race(
      [
        ours({ ...TULLY2, trajectories: sized(200_000) }, 'webgpu', { answerOf }),
        ours({ ...TULLY2, trajectories: sized(2000, 100) }, 'cpu', { answerOf }),
        ...(WITH_BASELINES ? [yardstick(folder), await gpuJs()] : []),
        ...peers(),
      ],
      { expected: { mean: [KNOWN.transmitted[0]], error: [KNOWN.se_transmitted[0]] }, slack: SLACK },
    );
    recordRatio('yardstick', rows, 'C yardstick');
    recordRatio('tully', rows, 'QC Lab');
    return raceTable(rows, 'steps', 'lower state');
  });
}
