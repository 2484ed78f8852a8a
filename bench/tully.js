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
    timestep: 4,
    steps: 400,
    frames: 1,
    trajectories: sized(4000, 50),
  };
  const mudslide = {
    position: POSITION,
    momentum: MOMENTUM,
    timestep: 10,
    steps: 160,
    trajectories: sized(40, 12),
  };
  return [
    peer('QC Lab', qcLab, { warmUp: { trajectories: 8 }, recordedRate: 420_000 }),
    peer('mudslide', mudslide, { warmUp: { trajectories: 2, steps: 2 }, recordedRate: 2000 }),
  ];
}

export default function tully() {
  return inScratch(async (folder) => {
    const rows = await race(
      [
        ours({ ...TULLY2, trajectories: sized(200_000) }, 'webgpu', { answerOf }),
        ours({ ...TULLY2, trajectories: sized(3000, 100) }, 'cpu', { answerOf }),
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
