// FSSH on Tully's model 2 at momentum 30, beside the C yardstick, gpu.js and the reference.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatTable } from '../dist/src/report/summary.js';
import { contenders } from './contenders.js';
import { median } from './timing.js';

const REPEATS = 5;

/** Transmission on the upper state at momentum 30, from test/reference/fssh-scattering.json. */
const UPPER = JSON.parse(
  readFileSync(new URL('../test/reference/fssh-scattering.json', import.meta.url), 'utf8'),
).cases.find(({ model, p0 }) => model === 'tully2' && p0 === 30).transmitted[1];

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

export default async function tullyTable() {
  const scratch = mkdtempSync(join(tmpdir(), 'hopswarm-bench-'));
  try {
    return await speedTable(contenders(scratch));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
