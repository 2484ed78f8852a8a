// Peak memory against the size of a series of Hamiltonians. Each length runs in a process of its own.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { formatTable } from '../dist/src/report/text.js';
import { ladder, writeSeries } from '../test/support/nbra.js';
import { NBRA } from './nbra.js';
import { sized } from './settings.js';
import { inScratch, runAlone } from './timing.js';

const STATES = 200;
const LENGTHS = [500, 2000].map((steps) => sized(steps, 4));

export default function series() {
  return inScratch((directory) => {
    writeSeries(directory, LENGTHS.at(-1), ladder(STATES, STATES), { sparse: true });
    const allBytes = readdirSync(directory).reduce(
      (sum, name) => sum + statSync(join(directory, name)).size,
      0,
    );
    const rows = LENGTHS.map((steps) => {
      const hamiltonians = { directory, last: steps - 1 };
      const job = { ...NBRA, hamiltonians, initial: { state: STATES - 1 }, trajectories: 1000 };
      const { peakBytes, seconds } = runAlone({ job, options: { backend: 'cpu' } });
      const files = (steps / LENGTHS.at(-1)) * allBytes;
      return [
        String(steps),
        (files / 1e6).toFixed(0),
        (peakBytes / 1e6).toFixed(0),
        (peakBytes / files).toFixed(2),
        seconds.toFixed(0),
      ];
    });
    return formatTable([[`steps of ${STATES} states`, 'files MB', 'peak MB', 'ratio', 'CPU s'], ...rows]);
  });
}
