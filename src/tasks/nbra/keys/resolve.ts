// Checks the hopping keys of a job against its series, and fills in their defaults.
import { strideOf } from '../../../job/times.js';
import { InputError } from '../../../errors.js';
import { checkLimit, LIMITS } from '../../../limits.js';
import type { GapStatistics } from '../gaps/statistics.js';
import type { Hopping } from '../hopping.js';
import { endsWithEnergies, type Series } from '../hamiltonians/series.js';
import type { MethodDescription } from '../methods/method.js';
import { METHODS } from '../methods/table.js';
import { range } from '../../../numerics/numbers.js';
import { drawSeed } from '../../../job/keys/fields.js';
import { parseQuantity } from '../../../job/keys/units.js';
import type { NbraJob } from '../job.js';
import { required, type CheckedJob } from './schema.js';

/** A sample has a row for each, and a table takes no more rows in one. */
const MOST_WINDOWS = 4096;

export type HoppingJob = CheckedJob & Required<Pick<CheckedJob, 'method' | 'timestep' | 'initial'>>;

/** What can be told before any file is read. */
export function checkHopping(job: CheckedJob, method: HoppingJob['method']): HoppingJob {
  const timestep = required(job.timestep, 'timestep', 'the time between two files, such as 1 fs');
  const initial = required(job.initial, 'initial', 'the state to start in, such as {state: 1}');
  if (method.acceptance !== 'always')
    required(job.temperature, 'temperature', 'one for the acceptance of upward hops, such as 300 K');
  return { ...job, method, timestep, initial };
}

function checkStates(key: string, given: readonly number[], states: number): void {
  const beyond = given.find((state) => state >= states);
  if (beyond !== undefined)
    throw new InputError(
      `${key}: there is no state ${beyond}. The states in use count from 0 to ${states - 1}`,
    );
}

function unrelaxedStates({ relaxation, initial }: HoppingJob, states: number): number[] {
  const { from = [initial.state], to } = relaxation ?? {};
  checkStates('initial.state', [initial.state], states);
  checkStates('relaxation', to ?? from, states);
  const unrelaxed = to ? range(states).filter((state) => !to.includes(state)) : from;
  if (!unrelaxed.includes(initial.state))
    throw new InputError(
      `relaxation: the initial state, ${initial.state}, must ${to ? 'not be in to' : 'be in from'}`,
    );
  return unrelaxed;
}

function fewestFiles(sets: readonly Series[]): number {
  return Math.min(...sets.map(({ length }) => length));
}

function resolveStarts({ initial, windows }: HoppingJob, sets: readonly Series[]): number[] {
  const starts = initial.starts ?? windows?.starts ?? [0];
  if (sets.length * starts.length > MOST_WINDOWS)
    throw new InputError(`too many windows: ${sets.length * starts.length}; the limit is ${MOST_WINDOWS}`);
  const shortest = fewestFiles(sets);
  if (Math.max(...starts) >= shortest)
    throw new InputError(
      `starts: ${Math.max(...starts)} is past the end of a data set of ${shortest} files. Starts count from 0, whatever the number of the first file`,
    );
  return starts;
}

/** By default, as many steps as the last start leaves in the shortest data set. */
function resolveSteps(
  { method, timestep, until, windows }: HoppingJob,
  sets: readonly Series[],
  starts: readonly number[],
): { steps: number; warnings: string[] } {
  const left = fewestFiles(sets) - Math.max(...starts);
  const looksAhead =
    sets.some(endsWithEnergies) || (method.energiesAt === 'start' && sets.some(([{ overlap }]) => overlap));
  const end = until?.time === undefined ? undefined : strideOf('until.time', until.time, timestep);
  const steps = end?.stride ?? until?.steps ?? windows?.steps ?? Math.max(1, left - Number(looksAhead));
  checkLimit('steps', steps);
  const rounded = `until.time is not a whole number of time steps, so the run takes ${steps}.`;
  return { steps, warnings: end?.warnings.length ? [rounded] : [] };
}

export function resolveHopping(
  job: HoppingJob,
  sets: readonly Series[],
  statistics: () => GapStatistics,
): { hopping: Hopping; keys: Partial<NbraJob> & { seed: number }; warnings: string[] } {
  const { method, timestep, initial, trajectories, every = timestep, seed = drawSeed() } = job;
  const description: MethodDescription = METHODS[method.name];
  const states = sets[0][0].energies.length;
  if (states > LIMITS.states)
    throw new InputError(
      `too many states: ${states}; the limit for hopping is ${LIMITS.states}. Give an activeSpace.`,
    );
  const starts = resolveStarts(job, sets);
  const { steps, warnings } = resolveSteps(job, sets, starts);
  const frames = strideOf('every', every, timestep);
  const unrelaxed = unrelaxedStates(job, states);
  return {
    hopping: {
      sets,
      states,
      starts,
      method,
      description,
      hopRule: description.hopRule?.(method, timestep),
      timestep,
      steps,
      unrelaxed,
      trajectories,
      stride: Math.min(steps, frames.stride),
      thermalEnergy: job.temperature ? parseQuantity(job.temperature) : 0,
      initialState: initial.state,
      rates: description.rates?.(method, states, statistics),
    },
    keys: {
      method,
      temperature: job.temperature,
      initial: { state: initial.state, starts },
      until: { steps },
      every,
      trajectories,
      relaxation: { from: unrelaxed },
      seed,
    },
    warnings: [...warnings, ...frames.warnings],
  };
}
