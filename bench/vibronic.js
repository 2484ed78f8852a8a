// FSSH on SHARC's vibronic-coupling model of SO2.
import { join } from 'node:path';
import { ours, race, raceTable, seriesOf } from './race.js';
import { sized } from './settings.js';

const JOB = {
  method: { name: 'fssh', decoherence: 'energy-based' },
  initial: { wigner: {}, state: { adiabatic: 2 } },
  timestep: '0.1 fs',
  until: { time: '200 fs' },
  every: '50 fs',
  observe: ['adiabaticPopulation', 'diabaticPopulation'],
};

export default async function vibronic() {
  const shared = process.env.HOPSWARM_SHARED;
  if (!shared) return "SO2 is left out: it needs SHARC's model in samples/lvc/so2 under HOPSWARM_SHARED.";
  const job = { ...JOB, model: { file: join(shared, 'samples/lvc/so2/LVC.template') } };
  const answerOf = seriesOf('adiabaticPopulation', 1);
  const rows = await race([
    ours({ ...job, trajectories: sized(2048, 32) }, 'webgpu', { answerOf }),
    ours({ ...job, trajectories: sized(64, 32) }, 'cpu', { answerOf }),
  ]);
  return `FSSH on four singlets of SO2.\n${raceTable(rows, 'steps', 'S1 at the end')}`;
}
