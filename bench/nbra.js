// Hopping on precomputed Hamiltonians. The times run from reading the files to the result.
import { join } from 'node:path';
import { ladder, writeSeries } from '../test/support/nbra.js';
import { ours, race, raceTable, seriesOf } from './race.js';
import { sized } from './settings.js';
import { inScratch } from './timing.js';

export const NBRA = { task: 'nbra', method: 'fssh', timestep: '1 fs', temperature: '300 K', seed: 1 };

export default function nbra() {
  const shared = process.env.HOPSWARM_SHARED;
  return inScratch(async (folder) => {
    const hamiltonians = shared
      ? { directory: join(shared, 'samples/hvib/tio2-ci-npz') }
      : writeSeries(folder, 200, ladder(11));
    const job = { ...NBRA, hamiltonians, initial: { state: 10 }, until: { steps: 400 }, every: '100 fs' };
    const answerOf = seriesOf('adiabaticPopulation');
    const rows = await race(
      [
        ours({ ...job, trajectories: sized(300_000) }, 'webgpu', { answerOf }),
        ours({ ...job, trajectories: sized(20_000, 1000) }, 'cpu', { answerOf }),
      ],
      { slack: 0.001 },
    );
    const title = `FSSH, 400 steps, 11 states of ${shared ? 'TiO2' : 'a ladder'}.`;
    return `${title}\n${raceTable(rows, 'steps', 'state 10 at the end')}`;
  });
}
