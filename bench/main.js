import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatTable } from '../dist/src/report/summary.js';
import { contenders } from './contenders.js';

const REPEATS = 5;

/** Transmission on the upper state at momentum 30, from test/reference/fssh-scattering.json. */
const UPPER = JSON.parse(
  readFileSync(new URL('../test/reference/fssh-scattering.json', import.meta.url), 'utf8'),
).cases.find(({ model, p0 }) => model === 'tully2' && p0 === 30).transmitted[1];

function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

function checkAnswer(name, { upper, trajectories }) {
  const tolerance = 4 * Math.sqrt((UPPER * (1 - UPPER)) / trajectories) + 0.002;
  if (!(Math.abs(upper - UPPER) <= tolerance)) throw new Error(`${name} gives ${upper}, not ${UPPER}`);
}

/** The contenders take turns, so that a change in the machine's load touches all alike. */
async function speedTable(entries) {
  const ready = [];
  for (const entry of entries) {
    try {
      ready.push({ entry, once: await entry.prepare(), runs: [] });
    } catch (error) {
      console.error(`${entry.name} is left out: ${error.message}`);
      process.exitCode = 1;
    }
  }
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    for (const { entry, once, runs } of ready) {
      runs.push(await once());
      checkAnswer(entry.name, runs.at(-1));
    }
  }
  const rateOf = (row) => (row ? median(row.runs.map(({ rate }) => rate)) : NaN);
  const yardstick = rateOf(ready.find(({ entry }) => entry === entries[0]));
  const rows = ready.map((row) => [
    row.entry.name,
    (rateOf(row) / 1e6).toFixed(1),
    `${((100 * rateOf(row)) / yardstick).toFixed(1)}%`,
    row.runs[0].upper.toFixed(3),
  ]);
  const notes = ready.map(({ entry }) => `${entry.name}: ${entry.note}`);
  return [
    formatTable([['', 'M steps / CPU s', 'of the yardstick', 'upper state'], ...rows]),
    '',
    ...notes,
  ].join('\n');
}

function memoryTable() {
  const peak = (count) =>
    Number(execFileSync(process.execPath, [join(import.meta.dirname, 'memory.js'), count]));
  // Fills Mesa's shader cache. Otherwise only the smaller run would pay for compiling, which flatters the ratio.
  peak(256);
  const peaks = [1e6, 1e7].map((count) => ({ count, megabytes: peak(count) }));
  const rows = peaks.map(({ count, megabytes }) => [
    count.toLocaleString('en-US'),
    megabytes.toFixed(0),
    (megabytes / peaks[0].megabytes).toFixed(2),
  ]);
  return formatTable([['trajectories', 'peak MB', 'ratio'], ...rows]);
}

const scratch = mkdtempSync(join(tmpdir(), 'hopswarm-bench-'));
try {
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
  console.log(`FSSH on Tully 2 at momentum 30. Steps of live rows only; the median of ${REPEATS} runs.\n`);
  // First, because a child's peak starts from the size of its parent.
  const memory = memoryTable();
  console.log(await speedTable(contenders(scratch)));
  console.log(`\n${memory}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
