// What hopswarm adds to an evaluation of an engine: the step, the checks, the journal, and the files or the pipe.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { prepareJob } from '../dist/src/job/prepare.js';
import { formatTable } from '../dist/src/report/text.js';
import { inScratch, median, timed } from './timing.js';

const EXAMPLES = join(import.meta.dirname, '../examples/engines');
const [TRAJECTORIES, STEPS, REPEATS] = [8, 24, 5];
const ZEROS = new Array(18).fill(0);

/** Of this process alone, so it leaves out the programs. */
async function milliseconds(count, work) {
  return (1000 * (await timed(work)).seconds) / count;
}

async function ours(engine, folder) {
  const job = {
    model: { engine, molecule: join(EXAMPLES, 'water-dimer.xyz') },
    method: 'classical',
    initial: { boltzmann: { temperature: '300 K' } },
    timestep: 10,
    until: { time: 10 * STEPS },
    trajectories: TRAJECTORIES,
  };
  const prepared = await prepareJob(job);
  return milliseconds(TRAJECTORIES * (STEPS + 1), async () => {
    const { points } = await prepared.run({ backend: 'cpu', threads: 1, folder });
    if (points[0].trajectories.finished !== TRAJECTORIES) throw new Error('a trajectory failed');
  });
}

export default function engines() {
  return inScratch(async (folder) => {
    const reply = { energies: [0], gradients: [ZEROS] };
    const server = `require('readline').createInterface(process.stdin).on('line', (line) =>
      console.log(JSON.stringify({ id: JSON.parse(line).id, ...${JSON.stringify(reply)} })))`;
    // In place of xtb, a program that only puts its answer where xtb would.
    const answer = join(folder, 'gradient');
    writeFileSync(answer, `$grad\n cycle = 1 SCF energy = 0.0\n${' 0.0 0.0 0.0\n'.repeat(12)}$end\n`);
    const beside = mkdtempSync(join(folder, 'start-'));
    const copy = ['sh', '-c', 'cp "$0" .', answer];
    // A fork also slows this process's later writes to its memory, so the cost of a start is taken within a run.
    const starting = async () => {
      await once(spawn(copy[0], copy.slice(1), { cwd: beside, stdio: 'ignore', detached: true }), 'exit');
      return reply;
    };
    const engines = [
      { evaluate: () => reply },
      { name: 'program', command: [process.execPath, '-e', server] },
      { name: 'xtb', command: copy },
      { evaluate: starting },
    ];
    const costs = engines.map(() => []);
    for (let repeat = 0; repeat < REPEATS; repeat++)
      for (const [n, engine] of engines.entries()) costs[n].push(await ours(engine, folder));
    const [plain, lines, files, started] = costs.map(median);
    const rows = [
      ['an object', plain, 0],
      ['JSON lines', lines, 0],
      ['files, as for xtb', files, started - plain],
    ];
    const shown = rows.map(([name, all, spent]) => [
      name,
      ...[all, spent, all - spent].map((ms) => ms.toFixed(2)),
    ]);
    return [
      `CPU milliseconds of hopswarm for an evaluation of six atoms: the median of ${REPEATS} runs taken in turn.\n`,
      formatTable([['', 'in all', 'to start a program', 'beyond that'], ...shown]),
    ].join('\n');
  });
}
