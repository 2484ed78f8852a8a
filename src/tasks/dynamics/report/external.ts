// Populations from the trajectories of other programs.
import { InputError } from '../../../errors.js';
import { folderOf, nameInFolder } from '../../../formats/disk.js';
import { readHistories, withoutDuplicates, type NamedHistory } from '../../../formats/histories.js';
import type { SnapshotDigests } from '../../../formats/mudslide.js';
import { formatPopulations } from '../../../formats/populations.js';
import { warnOfTruncation } from '../../../formats/reads.js';
import type { ExternalReport } from '../../../job/task.js';
import { checkLimit } from '../../../limits.js';
import { FEMTOSECOND } from '../../../numerics/constants.js';
import { sum, zeros } from '../../../numerics/numbers.js';
import { plainText, type ReportContent } from '../../../report/content.js';
import { pageOf } from '../../../report/page.js';
import { formatEstimate, formatNumber, someIndices } from '../../../report/text.js';

export interface Populations {
  program: NamedHistory['program'];
  time: number[];
  /** By frame, then state. */
  mean: number[][];
  error: number[][];
  /** How many trajectories count at each frame. */
  counted: number[];
  /** The files of those that end before the longest does. */
  short: string[];
}

/** Times within this share of each other are one, as float32 may have rounded them. */
const SAME_TIME = 2e-7;
const MOST_ROWS = 11;
const MOST_FRAMES = 1500;
const MOST_NAMED = 5;

function isBefore(a: number, b: number): boolean {
  return b - a > SAME_TIME * Math.abs(b);
}

/** A branch of even sampling begins with a copy of its parent's log. Any other has a threshold of its own there. */
function checkUnbranched(histories: readonly (NamedHistory & SnapshotDigests)[]): void {
  const seen = new Map<string, { path: string; last: string }>();
  for (const { path, digests } of histories) {
    if (!digests) continue;
    const twin = seen.get(digests.first);
    if (twin && twin.last !== digests.last) {
      throw new InputError(
        `${twin.path} and ${path} begin with the same snapshot and hopping threshold, as branches of even sampling do. ` +
          'mudslide does not write their final weights to the logs, so the populations would be wrong. Use its own summary.',
      );
    }
    seen.set(digests.first, { path, last: digests.last });
  }
}

/**
 * Between its frames a trajectory is on the state of the earlier. One of MLatom that ends early has failed, and leaves
 * the count. One of mudslide has left its bounds, and keeps its last state.
 */
function sumByState(
  histories: readonly NamedHistory[],
  time: readonly number[],
  states: number,
): { counted: number; weights: number[]; squares: number[] }[] {
  const sums = time.map(() => ({ counted: 0, weights: zeros(states), squares: zeros(states) }));
  for (const { time: own, program, activeState, weight = 1 } of histories) {
    let at = -1;
    time.forEach((now, frame) => {
      while (at + 1 < own.length && !isBefore(now, own[at + 1])) at++;
      if (at < 0 || (program === 'MLatom' && isBefore(own[own.length - 1], now))) return;
      sums[frame].counted++;
      sums[frame].weights[activeState[at]] += weight;
      sums[frame].squares[activeState[at]] += weight ** 2;
    });
  }
  return sums;
}

export function populationsOf(histories: readonly NamedHistory[]): Populations {
  const [{ program }] = histories;
  if (histories.some((history) => history.program !== program))
    throw new InputError('report on the trajectories of MLatom and of mudslide apart');
  checkUnbranched(histories);
  const states = histories.reduce(
    (most, one) => one.activeState.reduce((a, b) => Math.max(a, b + 1), Math.max(most, one.states)),
    0,
  );
  checkLimit('states', states);
  const all = [...new Set(histories.flatMap(({ time }) => time))].sort((a, b) => a - b);
  const time = all.filter((now, n) => n === 0 || isBefore(all[n - 1], now));
  const sums = sumByState(histories, time, states);
  const mean = sums.map(({ weights }) => weights.map((weight) => weight / sum(weights)));
  // The standard error of a weighted share. With equal weights it is the binomial one.
  const error = sums.map(({ counted, weights, squares }, frame) =>
    mean[frame].map((p, i) => {
      const scatter = squares[i] * (1 - p) ** 2 + (sum(squares) - squares[i]) * p ** 2;
      return Math.sqrt((scatter * counted) / (counted - 1)) / sum(weights);
    }),
  );
  const short = histories.filter((one) => isBefore(one.time[one.time.length - 1], time[time.length - 1]));
  return {
    program,
    time,
    mean,
    error,
    counted: sums.map(({ counted }) => counted),
    short: short.map(({ path }) => path),
  };
}

function populationsContent(
  { program, time, mean, error, counted, short }: Populations,
  count: number,
): ReportContent {
  const [unit, size] = program === 'MLatom' ? ['fs', FEMTOSECOND] : ['a.u.', 1];
  const rows = someIndices(time.length, MOST_ROWS).map((n) => [
    formatNumber(time[n] / size),
    ...mean[n].map((p, i) => formatEstimate(p, error[n][i])),
    String(counted[n]),
  ]);
  const end = `${formatNumber(time[time.length - 1] / size)} ${unit}`;
  const outcomes =
    program === 'MLatom'
      ? `${count - short.length} completed, ${short.length} failed before ${end}`
      : `${count}, of which ${short.length} end before ${end} and keep their last state`;
  const label = 'Adiabatic population';
  const samples = someIndices(time.length, MOST_FRAMES).flatMap((n) =>
    mean[n].map((p, i) => ({ x: time[n] / size, mean: p, error: error[n][i], curve: `State ${i}` })),
  );
  return {
    title: `Populations from trajectories of ${program}`,
    facts: [
      `Trajectories: ${outcomes}`,
      'Shares of the active state, ± one standard error. States count from 0.',
    ],
    figures: [
      {
        kind: 'series',
        caption: label,
        xLabel: `Time (${unit})`,
        yLabel: label,
        isProbability: true,
        samples,
      },
    ],
    tables: [[[`time (${unit})`, ...mean[0].map((_, i) => `state ${i}`), 'trajectories'], ...rows]],
  };
}

function failureWarnings({ program, short }: Populations): string[] {
  if (program !== 'MLatom' || short.length === 0) return [];
  const named = short.slice(0, MOST_NAMED).join(', ') + (short.length > MOST_NAMED ? ' and others' : '');
  return [`failed trajectories leave the count where they end, which may bias the later shares: ${named}.`];
}

export async function reportExternal(places: string[]): Promise<ExternalReport> {
  const read = await warnOfTruncation(() => readHistories(places));
  const histories = withoutDuplicates(read.value);
  const populations = populationsOf(histories);
  const content = populationsContent(populations, histories.length);
  const warnings = [...read.warnings, ...failureWarnings(populations)];
  const job = { trajectories: histories.map(({ path }) => nameInFolder(path)) };
  const files = {
    'pop.txt': formatPopulations(populations.time, populations.mean),
    'report.html': await pageOf({ warnings, job }, content),
  };
  return { summary: plainText(content), warnings, folder: folderOf(histories[0].path), files };
}
