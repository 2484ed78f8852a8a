// The wall time of a 100-trajectory job, from the start of the process to its end.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatTable } from '../dist/src/report/text.js';
import { record } from './targets.js';
import { inScratch, median, timed } from './timing.js';
import { TULLY2 } from './tully.js';

const REPEATS = 5;

const RUN = [join(import.meta.dirname, '../dist/src/cli/main.js'), 'run', 'job.yaml'];

const COMMANDS = {
  'hopswarm run, with its files and report': RUN,
  '--json, which writes none': [...RUN, '--json'],
  '--json --backend webgpu': [...RUN, '--json', '--backend', 'webgpu'],
  'Node alone': ['--eval', '0'],
};

export default function startup() {
  return inScratch(async (cwd) => {
    writeFileSync(join(cwd, 'job.yaml'), JSON.stringify({ ...TULLY2, trajectories: 100 }));
    const rows = Object.entries(COMMANDS).map(([name, words]) => ({ name, words, walls: [] }));
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      for (const { words, walls } of rows)
        walls.push((await timed(() => execFileSync(process.execPath, words, { cwd, stdio: 'pipe' }))).wall);
    }
    record('startup', median(rows[0].walls));
    return formatTable([
      ['100 trajectories on Tully 2', 'wall s'],
      ...rows.map(({ name, walls }) => [name, median(walls).toFixed(2)]),
    ]);
  });
}
