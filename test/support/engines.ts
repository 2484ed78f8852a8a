import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { providerOf } from '#src/engines/expressions.js';
import { buildModel, modelSchema } from '#src/job/model/named.js';
import { anyModelSchema, buildAnyModel } from '#src/job/model/any.js';
import { adiabatsOf } from '#src/models/adiabats.js';
import { dot } from '#src/numerics/numbers.js';
import { ROOT, scratchFolder } from './cli.js';

export const EXAMPLES = join(ROOT, 'examples/engines');

/** Writes an XYZ file of lines such as `H 0 0 0`, and returns its path. */
export function xyzFile(atoms, title = '') {
  const file = join(scratchFolder(), 'molecule.xyz');
  writeFileSync(file, [atoms.length, title, ...atoms, ''].join('\n'));
  return file;
}

export const WATER = ['O 0 0 0', 'H 0.76 0 0.59', 'H -0.76 0 0.59'];
export const FORMALDEHYDE = ['C 0 0 -0.529', 'O 0 0 0.674', 'H 0 0.937 -1.11', 'H 0 -0.937 -1.11'];

/** A built-in model as an engine's, with signs for its states that are as good as random. `requests` logs its calls. */
export async function served(name, gives, requests = []) {
  const built = buildModel(modelSchema.parse(name));
  const [provider, adiabats] = [providerOf(built), adiabatsOf(built)];
  const evaluator = await provider.open({ backend: 'cpu' }, 0);
  const sign = (position, state) => (Math.sin(1e6 * (state + 1) * position[0]) < 0 ? -1 : 1);
  const states = (position) => adiabats(position).vectors.map((u, i) => u.map((x) => x * sign(position, i)));
  async function evaluate(request) {
    const { position, previous } = request;
    requests.push(request);
    const [{ couplings, ...rest }] = await evaluator.evaluate([request]);
    return {
      ...rest,
      couplings: couplings?.map((row, i) =>
        row.map((d, j) => d.map((x) => x * sign(position, i) * sign(position, j))),
      ),
      overlaps: previous && states(previous).map((old) => states(position).map((now) => dot(old, now))),
    };
  }
  const { coordinates, mass } = provider;
  return { engine: { gives, evaluate }, states: provider.states, coordinates, mass };
}

/** A query without a position is at the molecule's own. */
export async function answersOf(model, queries, folder) {
  const provider = buildAnyModel(anyModelSchema.parse(model));
  const evaluator = await provider.open({ backend: 'auto', folder }, queries.length);
  const position = provider.molecule.geometry;
  return evaluator
    .evaluate(queries.map((query) => ({ position, wanted: [], ...query })))
    .finally(() => evaluator.close());
}

/** The spring of faulty-program.js. */
export function springJob(faults, engine = {}) {
  const command = [process.execPath, join(ROOT, 'test/support/faulty-program.js'), JSON.stringify(faults)];
  return {
    model: { engine: { name: 'program', command, ...engine }, coordinates: ['x'], mass: 1 },
    method: 'classical',
    initial: { position: 1, width: 0.1 },
    timestep: 0.01,
    until: { time: 0.05 },
    observe: ['position'],
    seed: 1,
  };
}

export function linesOf(path) {
  return readFileSync(path, 'utf8').split('\n').filter(Boolean);
}

/** One that has ended but has not been reaped is not running. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

export async function until(isMet) {
  while (!isMet()) await sleep(20);
}

export const cube = (edge) => [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? edge : 0)));

/** The keys of a short run, for tests of what reaches the engine. */
export const DYNAMICS = {
  method: 'classical',
  initial: { momentum: 0 },
  timestep: 1,
  until: { time: 2 },
  trajectories: 1,
  observe: ['potentialEnergy'],
};
