// Runs a job on wide rows, and works it again by hand.
import { expect } from 'vitest';
import { largestMagnitude, mean, sum, times } from '#src/numerics/numbers.js';
import { isWide } from '#src/tasks/dynamics/system.js';
import { resolveEnsembles } from '#src/tasks/dynamics/task.js';
import { runPoint } from '../support/physics.js';
import { advanced, kineticEnergy, potentialEnergy, startOf } from './by-hand.js';
import { added, outer, scaled, vectorOf } from './dense.js';
import { amplitudesOf, estimateOf } from './estimates.js';

/** One assertion for all the numbers, since one for each would cost more than the run. */
export function expectWithin(actual, expected, tolerance, what = 'value') {
  const [values, wanted] = [actual, expected].map((value) => [value].flat(Infinity));
  expect(values.length, `${what}: length`).toBe(wanted.length);
  const at = values.findIndex((value, k) => !(Math.abs(value - wanted[k]) <= tolerance));
  if (at >= 0) expect.fail(`${what}[${at}] is ${values[at]}, expected ${wanted[at]} within ${tolerance}`);
}

/** What rounding may cost a number of order 1 in a few dozen steps, through eigenvectors of close levels. */
export const roundingOn = (backend) => (backend === 'cpu' ? 1e-8 : 1e-4);

export async function planOf(job) {
  const { ensembles } = await (await resolveEnsembles({ seed: 1, ...job }, '.')).beforeRun({});
  return ensembles.points[0].plan;
}

/** No key chooses the shape of a row, so these two ask for something that only one shape has. */
export async function onWideRows(job) {
  const { state = { diabatic: 0 } } = job.initial;
  const population = job.model.file?.endsWith('.template')
    ? 'mchPopulation'
    : job.method === 'fssh' || job.method.name === 'fssh'
      ? 'diabaticPopulationQuantum'
      : undefined;
  const wide = population
    ? { ...job, observe: [...job.observe, population] }
    : { ...job, initial: { ...job.initial, state: { ...state, active: 'largest' } } };
  expect(isWide((await planOf(wide)).system)).toBe(true);
  return wide;
}

export async function onNarrowRows(job) {
  const narrow = { ...job, observe: [...job.observe, 'adiabaticDensityMatrix'] };
  expect(isWide((await planOf(narrow)).system)).toBe(false);
  return narrow;
}

function expectFrame(record, path, tolerance) {
  const { step, model } = path;
  const check = (what, actual, expected, scale = 1) =>
    expectWithin(actual, expected, scale * tolerance, `trajectory ${path.row}, step ${step}: ${what}`);
  if (record.activeState) check('active state', record.activeState[step], model.width * path.active);
  check('position', record.position[step], path.x);
  check('momentum', record.momentum[step], path.p);
  const energyScale = 1 / model.mass[0];
  check(
    'energies',
    record.energies[step],
    path.levels.map(({ energy }) => times(model.width, () => energy)),
    energyScale,
  );
  check(
    'kinetic and potential energy',
    [record.kineticEnergy[step], record.potentialEnergy[step]],
    [kineticEnergy(path), potentialEnergy(path)],
    4 * energyScale,
  );
  if (!record.amplitudes) return;
  check('amplitudes', outer(vectorOf(record.amplitudes[step])), outer(vectorOf(amplitudesOf(path))));
}

function expectEvents({ events = [] }, { events: worked, dt, model }, tolerance) {
  expect(events).toMatchObject(
    worked.map(({ step, from, to, accepted }) => ({
      time: step * dt,
      from: model.width * from,
      to: model.width * to,
      accepted,
    })),
  );
  expectWithin(
    events.map(({ gap }) => gap),
    worked.map(({ gap }) => gap),
    tolerance / model.mass[0],
    'gaps',
  );
}

/** The rounding of some dozen steps in f32, as one shift of the start. */
export const SHIFT = 1e-5;

/**
 * A hop that is nearly frustrated magnifies any error a hundredfold. A twin from a shifted start measures that. It is one
 * draw of the error and the rounding is another, so the tolerance is four times it.
 */
function expectRecord(backend, model, job, record) {
  const isOnShaders = backend === 'webgpu';
  const shifted = { ...record, position: [record.position[0].map((x, k) => x + SHIFT * (-1) ** k)] };
  let paths = (isOnShaders ? [record, shifted] : [record]).map((one) => ({
    ...startOf(model, job, one),
    isOnShaders,
  }));
  for (let magnified = 0; ; paths = paths.map((one) => advanced(one))) {
    const [path, twin = path] = paths;
    magnified = Math.max(
      magnified,
      largestMagnitude([...path.x, ...path.p].map((value, k) => value - [...twin.x, ...twin.p][k])),
    );
    const tolerance = roundingOn(backend) + 4 * magnified;
    expectFrame(record, path, tolerance);
    if (path.step * path.dt < job.until.time) continue;
    expectEvents(record, path, tolerance);
    return { ...path, tolerance };
  }
}

/** Checks every step of every trajectory, and the observables at the end. Returns the paths there. */
export async function expectWorkedByHand(
  backend,
  model,
  { state, nuclei, steps = 24, trajectories = 12, ...keys },
) {
  const { timestep, initial } = model.keys;
  const job = {
    ...model.keys,
    initial: { ...initial, ...nuclei, state },
    until: { time: steps * timestep },
    trajectories,
    record: { trajectories },
    ...keys,
  };
  const point = await runPoint(backend, job, { threads: 1 });
  expect(point.recorded).toHaveLength(trajectories);
  const ends = point.recorded.map((record) => expectRecord(backend, model, job, record));
  const tolerance = mean(ends.map((path) => path.tolerance));
  for (const name of job.observe) {
    const expected = scaled(1 / trajectories, added(...ends.map((path) => estimateOf(path, name))));
    expectWithin(point[name].mean, expected, tolerance, name);
  }
  return ends;
}

function kindsOf(paths) {
  const kindOf = ({ from, to, accepted, isDriven, isForced }) =>
    isDriven ? 'driven' : isForced ? 'forced' : !accepted ? 'frustrated' : to > from ? 'up' : 'down';
  const crossings = sum(paths.map(({ crossings = 0 }) => crossings));
  return [
    ...paths.flatMap(({ events }) => events.map(kindOf)),
    ...times(crossings, () => 'trivial crossing'),
  ];
}

/** Guards a test against passing because its rule never came into play. */
export function expectKinds(paths, kinds = ['up', 'down', 'frustrated']) {
  expect(kindsOf(paths)).toEqual(expect.arrayContaining(kinds));
}
