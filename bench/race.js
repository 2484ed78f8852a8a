// Times several programs on the same work, once their answers agree.
//
// A contender is { name, warmUp, once }. `warmUp()` compiles, and gives { seconds, note }. `once(seed)` gives
// { work, seconds, mean, error }: the steps or samples made, their CPU time, and its answers with their standard errors.
// One that works on another model of the same size gives no answers. `bias` is a known error of its answers. A peer that was not given is { name, rate }, or undefined.
import { run } from '../dist/src/index.js';
import { formatTable } from '../dist/src/report/text.js';
import { record, shown } from './targets.js';
import { median, timed } from './timing.js';

export const REPEATS = 3;

export const BACKEND_LABELS = { webgpu: 'shaders', cpu: 'f64 reference' };

/** A job as a contender. `answerOf` takes a point of the result. */
export function ours(
  job,
  backend,
  { answerOf = () => ({ mean: [], error: [] }), name = BACKEND_LABELS[backend] },
) {
  const timedRun = (changes) => timed(() => run({ ...job, ...changes }, { backend, threads: 1 }));
  return {
    name,
    warmUp: () => timedRun({ trajectories: 1, seed: 0 }),
    async once(seed) {
      const { value, seconds } = await timedRun({ seed });
      const [point] = value.points;
      if (point.trajectories.failed > 0)
        throw new Error(`${name}: ${point.trajectories.failed} trajectories failed`);
      return { work: value.timing.steps, seconds, ...answerOf(point) };
    },
  };
}

/** An `answerOf` for every frame of a series but the first: one state's values, or without `state` all. */
export function seriesOf(observable, state) {
  const column = (frames) => frames.slice(1).flatMap((frame) => (state === undefined ? frame : frame[state]));
  return ({ observables }) => ({
    mean: column(observables[observable].mean),
    error: column(observables[observable].error),
  });
}

function pooled(runs) {
  const sum = (term) => runs[0].mean.map((_, k) => runs.reduce((total, one) => total + term(one, k), 0));
  return {
    mean: sum(({ mean }, k) => mean[k] / runs.length),
    error: sum(({ error }, k) => error[k] ** 2).map((variance) => Math.sqrt(variance) / runs.length),
  };
}

function checkAnswer({ name, mean, error, bias = 0 }, expected, slack) {
  for (const [k, wanted] of expected.mean.entries()) {
    const tolerance = 4 * Math.hypot(error[k], expected.error[k]) + slack + bias;
    if (!(Math.abs(mean[k] - wanted) <= tolerance))
      throw new Error(`${name} gives ${mean[k]} for answer ${k}, not ${wanted} within ${tolerance}`);
  }
}

/**
 * The contenders take turns, so that a change in the machine's load touches all alike, and each gets its median rate.
 * Every answer must be within 4 standard errors plus `slack` of `expected`, which is by default the first contender's.
 */
export async function race(contenders, { expected, slack = 0 } = {}) {
  const rows = contenders.filter(Boolean).map((contender) => ({ ...contender, runs: [] }));
  const running = rows.filter(({ once }) => once);
  for (const row of running) {
    const { seconds, note } = await row.warmUp();
    Object.assign(row, { setup: seconds, note });
  }
  for (let seed = 1; seed <= REPEATS; seed++) for (const row of running) row.runs.push(await row.once(seed));
  for (const row of running) {
    row.rate = median(row.runs.map(({ work, seconds }) => work / seconds));
    if (row.runs[0].mean) checkAnswer(Object.assign(row, pooled(row.runs)), expected ?? running[0], slack);
  }
  return rows;
}

/** Records the first row's rate over that of the row named, if it is there. */
export function recordRatio(target, rows, name) {
  const baseline = rows.find((row) => row.name === name);
  if (baseline) record(target, rows[0].rate / baseline.rate, !baseline.once);
}

/** `unit` names the work, and `answer` the last of the answers. */
export function raceTable(rows, unit, answer) {
  const cells = ({ name, rate, once, setup, mean, error }) => [
    once ? name : `${name}, recorded and not run`,
    shown(rate),
    shown(rows[0].rate / rate),
    setup?.toFixed(1) ?? '',
    mean ? mean.at(-1).toFixed(4) + (error.at(-1) > 0 ? ` ± ${error.at(-1).toFixed(4)}` : '') : '',
  ];
  const heading = ['', `${unit} / CPU s`, 'first row / this', 'set-up, CPU s', answer];
  const notes = rows.filter(({ note }) => note).map(({ name, note }) => `${name}: ${note}`);
  return [formatTable([heading, ...rows.map(cells)]), ...notes].join('\n');
}
