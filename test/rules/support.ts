// Trajectories worked by hand, from the equations of docs/methods.md. They share no code with either backend.
import { EigenvalueDecomposition } from 'ml-matrix';
import { expect } from 'vitest';
import { uniforms } from '#src/numerics/random.js';
import { expectClose, rounding, runPoint } from '../support/physics.js';
import {
  added,
  adjoint,
  applied,
  complexMatrix,
  conjugate,
  densityOf,
  dot,
  matrixOf,
  phases,
  plus,
  populations,
  product,
  scaled,
  sum,
  times,
} from './complex.js';

// A model here is V = constant + x slopes[0] + y slopes[1]. With unequal masses and slopes that are not parallel,
// the coupling, the gradient difference and the velocity all point different ways. The gaps stay open where the
// trajectories go, so a state keeps its rank.

// prettier-ignore
export const TWO_STATES = {
  mass: [2, 5],
  constant: [[0.1, 0.3], [0.3, -0.1]],
  slopes: [[[0.5, 0.05], [0.05, -0.3]], [[0.2, -0.06], [-0.06, -0.1]]],
};

// A random number picks among the states in the order of the backend's eigensolver. That is the order of energy here,
// because the diagonal rises steeply where the trajectories start.
// prettier-ignore
export const THREE_STATES = {
  mass: [2, 5],
  constant: [[-0.2, 0.3, 0.15], [0.3, 0.1, 0.35], [0.15, 0.35, 0.25]],
  slopes: [
    [[0.5, 0.05, 0.02], [0.05, 0.1, -0.03], [0.02, -0.03, -0.4]],
    [[0.2, -0.06, 0.04], [-0.06, -0.25, 0.05], [0.04, 0.05, 0.1]],
  ],
};

/** As a job has it. Every element is a parameter, so models of one size share a shader. */
export function formulasOf({ mass, constant, slopes }) {
  const parameters = {};
  const potential = matrixOf(constant.length, (i, j) => {
    const [a, b, c] = [constant, ...slopes].map((matrix, n) => {
      const name = `v${n}_${Math.min(i, j)}${Math.max(i, j)}`;
      parameters[name] = matrix[i][j];
      return name;
    });
    return `${a} + ${b} * x + ${c} * y`;
  });
  return { coordinates: ['x', 'y'], mass, parameters, potential };
}

/** Slow and fast trajectories through the crossing, so that some can pay for a hop and some cannot. */
export function swarm(model, method, state, trajectories = 32) {
  return {
    model: formulasOf(model),
    method,
    initial: { position: [-0.8, 0.2], momentum: [2, 1], boltzmann: { temperature: '0.2 hartree' }, state },
    timestep: 0.125,
    until: { time: 3 },
    trajectories,
    record: { trajectories },
  };
}

function eigenstates(matrix) {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, {
    assumeSymmetric: true,
  });
  return { energies: realEigenvalues, vectors: eigenvectorMatrix.transpose().to2DArray() };
}

/** The signs are those of docs/results.md, or else continue those of `previous`. */
export function statesAt({ constant, slopes, isDiabatic }, [x, y], previous) {
  const size = constant.length;
  const potential = matrixOf(size, (i, j) => constant[i][j] + x * slopes[0][i][j] + y * slopes[1][i][j]);
  if (isDiabatic)
    return {
      potential,
      energies: potential.map((row, i) => row[i]),
      vectors: matrixOf(size, (i, j) => +(i === j)),
    };
  const { energies, vectors } = eigenstates(potential);
  if (size === 2) vectors[1] = [-vectors[0][1], vectors[0][0]];
  const signOf = (u, j) => {
    if (previous) return Math.sign(dot(u, previous.vectors[j]));
    return size === 2 ? 1 : Math.sign(Math.max(...u) + Math.min(...u));
  };
  return { potential, energies, vectors: vectors.map((u, j) => scaled(signOf(u, j), u)) };
}

/** ⟨u|M|v⟩ */
export const element = (matrix, u, v) => sum(matrix.map((row, i) => u[i] * dot(row, v)));

/** ⟨i|∇V|j⟩ */
export const gradient = ({ model, states: { vectors } }, i, j) =>
  model.slopes.map((slope) => element(slope, vectors[i], vectors[j]));

export const kineticEnergy = ({ model, p }) => sum(p.map((value, k) => value ** 2 / (2 * model.mass[k])));

/** A trajectory at the first frame of a record. */
export function startOf(model, { position, momentum, amplitudes, activeState }) {
  const states = statesAt(model, position[0]);
  const c = amplitudes?.[0] ?? states.energies.map((_, j) => [+(j === activeState[0]), 0]);
  return { model, states, c, x: position[0], p: momentum[0], active: activeState?.[0], step: 0, events: [] };
}

/** Tr(ρ ∇V), for the density matrix of the scale `alpha`. */
function meanGradient(path, alpha) {
  const rho = densityOf(path.c, alpha);
  return added(...matrixOf(rho.length, (i, j) => scaled(rho[i][j][0], gradient(path, i, j))).flat());
}

function halfKick(path, dt, alpha) {
  const slope =
    path.active === undefined ? meanGradient(path, alpha) : gradient(path, path.active, path.active);
  path.p = added(path.p, scaled(-dt / 2, slope));
}

/** exp(−i W time) c, for a real W. */
function evolved(c, w, time) {
  const { energies, vectors } = eigenstates(w);
  const u = complexMatrix(vectors);
  return applied(adjoint(u), applied(phases(energies, time), applied(u, c)));
}

/**
 * The path one step on. `coupling(old, now)` is a matrix that acts at mid-step: a field's, or that of diabatic states.
 * `flow` and `driven` are the populations that the motion and that matrix took from the active state to each other.
 * Without a coupling, the product of `factors` is what carried the amplitudes.
 */
export function stepped(old, dt, { alpha, coupling } = {}) {
  const now = { ...old, old, step: old.step + 1, events: [...old.events] };
  halfKick(now, dt, alpha);
  now.x = now.x.map((x, k) => x + (dt * now.p[k]) / now.model.mass[k]);
  now.states = statesAt(now.model, now.x, old.states);
  const overlap = matrixOf(old.c.length, (i, j) => dot(now.states.vectors[i], old.states.vectors[j]));
  const [first, last] = [old, now].map(({ states }) => phases(states.energies, dt / 2));
  const before = applied(first, old.c);
  const after = applied(complexMatrix(overlap), before);
  const w = coupling?.(old, now);
  const acted = w ? evolved(after, w, dt) : after;
  now.c = applied(last, acted);
  halfKick(now, dt, alpha);
  const a = old.active;
  if (a === undefined) return now;
  const mean = after.map((value, j) => scaled(0.5, added(value, acted[j])));
  return Object.assign(now, {
    after,
    factors: [last, complexMatrix(overlap), first],
    flow: after.map(
      (_, j) => overlap[j][a] * dot(after[j], before[a]) - overlap[a][j] * dot(after[a], before[j]),
    ),
    driven: mean.map((_, j) => 2 * dt * (w?.[j][a] ?? 0) * times(conjugate(mean[j]), mean[a])[1]),
  });
}

export const DIRECTIONS = {
  coupling({ model, old, states, active }, to) {
    const [u, v] = [active, to].map((j) => added(old.states.vectors[j], states.vectors[j]));
    return model.slopes.map((slope) => element(slope, u, v));
  },
  'gradient-difference': (path, to) =>
    added(gradient(path, to, to), scaled(-1, gradient(path, path.active, path.active))),
  velocity: ({ p }) => p,
};

/** In mass-weighted momenta, only the component along the direction changes. Returns whether the hop was made. */
export function hop(path, to, direction, frustrated = 'keep') {
  const { active: from, states, model } = path;
  const weighted = (vector) => vector.map((value, k) => value / Math.sqrt(model.mass[k]));
  const length = Math.hypot(...weighted(direction));
  const along = dot(weighted(path.p), weighted(direction)) / length;
  const left = along ** 2 - 2 * (states.energies[to] - states.energies[from]);
  const accepted = left >= 0;
  const refused = frustrated === 'reverse' ? -along : along;
  const wanted = accepted ? Math.sign(along) * Math.sqrt(left) : refused;
  path.p = added(path.p, scaled((wanted - along) / length, direction));
  path.events.push({ step: path.step, from, to, accepted });
  if (accepted) path.active = to;
  return accepted;
}

/** Tully's g_j. */
export const hopChances = ({ flow, driven, old, active }) =>
  flow.map((part, j) => Math.max(0, part + driven[j]) / populations(old.c)[active]);

/** The four uniform numbers that a trajectory of `runPoint` draws for a purpose. */
export function drawn(row, purpose, counter) {
  return uniforms({ seed: 1, point: 0, row }, { attempt: 1, step: 2, collapse: 8 }[purpose], counter);
}

export const chosen = (shares, uniform) =>
  shares.findIndex((_, j) => sum(shares.slice(0, j + 1)) > uniform * sum(shares));

/** The state that fewest switches tries to hop to after this step, if any. */
export function switchTarget(path, row, { hopping, probability, thresholds = [] } = {}) {
  const [chances, attempts] = [hopChances(path), path.events.length];
  const chance = probability === 'poisson' ? 1 - Math.exp(-sum(chances)) : sum(chances);
  const hasJustTried = path.events.at(-1)?.step === path.step - 1;
  path.survival = (path.step === 1 || hasJustTried ? 1 : path.survival) * (1 - chance);
  const isDue =
    hopping === 'instantaneous'
      ? drawn(row, 'step', path.step)[0] < chance
      : 1 - path.survival > (thresholds[attempts] ?? drawn(row, 'attempt', attempts)[0]);
  return isDue ? chosen(chances, drawn(row, 'attempt', attempts + 1)[1]) : undefined;
}

/**
 * Runs a job, and works each recorded trajectory again from its first frame, with `advance(path, dt, row)` for a step.
 * Returns the point, with the worked paths at their `starts` and `ends`.
 */
export async function expectWorkedByHand(backend, model, job, advance) {
  const point = await runPoint(backend, job);
  expect(point.recorded).toHaveLength(job.trajectories);
  const starts = point.recorded.map((record) => startOf(model, record));
  const ends = point.recorded.map((record, row) => {
    let path = starts[row];
    for (let step = 1; step * job.timestep <= job.until.time; step++) {
      path = advance(path, job.timestep, row);
      const recorded = [record.activeState, record.position, record.momentum, record.amplitudes].map(
        (series) => series?.[step],
      );
      const [actual, expected] = [recorded, [path.active, path.x, path.p, path.c]].map(
        ([active = 0, x, p, c]) =>
          [active, x, p, record.amplitudes && !model.isDiabatic ? densityOf(c) : []].flat(3),
      );
      // An assertion for each number would cost more than the run.
      if (!actual.every((value, k) => Math.abs(value - expected[k]) <= rounding(backend)))
        expectClose(
          actual,
          expected,
          rounding(backend),
          `trajectory ${row}, step ${step}: (state, x, p, c c†)`,
        );
    }
    expect(record.events ?? []).toMatchObject(
      path.events.map(({ step, ...event }) => ({ ...event, time: step * job.timestep })),
    );
    return path;
  });
  return { ...point, starts, ends };
}

/** Guards a test against passing because its rule never came into play. */
export function expectAttempts(paths, kinds = ['up', 'down', 'frustrated']) {
  const kindOf = ({ from, to, accepted }) => (accepted ? (to > from ? 'up' : 'down') : 'frustrated');
  expect(paths.flatMap(({ events }) => events.map(kindOf))).toEqual(expect.arrayContaining(kinds));
}

/** The mean of U ρ Uᵀ, for each path's adiabatic ρ. */
export function meanDiabaticDensity(paths, estimator) {
  const each = paths.map((path, row) => {
    const u = complexMatrix(path.states.vectors);
    return product(adjoint(u), estimator(path, row), u);
  });
  return each.reduce(
    (mean, rho) => plus(mean, 1 / paths.length, rho),
    matrixOf(each[0].length, () => [0, 0]),
  );
}

export const diabaticAmplitudes = ({ states, c }) => applied(adjoint(complexMatrix(states.vectors)), c);

/** Paths as they start, from the shader of `job`. */
export async function drawStarts(backend, model, job, trajectories = 512) {
  const brief = { ...job, until: { time: job.timestep }, trajectories, record: { trajectories } };
  const { recorded } = await runPoint(backend, brief);
  return recorded.map((record) => startOf(model, record));
}

/** Kolmogorov and Smirnov's test. By the DKW inequality, a correct sampler fails for one seed in 16,000 at most. */
export function expectUniform(values, what) {
  const count = values.length;
  const distances = values.toSorted((a, b) => a - b).map((value, n) => Math.abs(value - (n + 0.5) / count));
  expect(Math.max(...distances), what).toBeLessThan(Math.sqrt(Math.log(2 * 16_000) / (2 * count)));
}

export function expectUniformPhases(amplitudes) {
  for (let i = 1; i < amplitudes[0].length; i++) {
    for (let j = 0; j < i; j++) {
      const pairs = amplitudes.map((c) => times(c[i], conjugate(c[j])));
      const turns = pairs.map(([real, imaginary]) => 0.5 + Math.atan2(imaginary, real) / (2 * Math.PI));
      expectUniform(turns, `phase of ${i} against ${j}`);
    }
  }
}

/** MASH's step: a hop is tried when another state leads and is still gaining, and reflects if it is frustrated. */
export function overtaking(direction) {
  return (old, dt) => {
    const path = stepped(old, dt);
    const [before, after] = [old.c, path.c].map(populations);
    const [a, b] = [path.active, after.indexOf(Math.max(...after))];
    if (after[b] - after[a] > Math.max(0, before[b] - before[a])) hop(path, b, direction(path, b), 'reverse');
    return path;
  };
}

// prettier-ignore
export const FIELD = { formula: '0.4 * cos(1.5 * t)', dipole: [[0.3, 1], [1, -0.2]] };

/** −μ ε of `FIELD` at mid-step, for `stepped`. */
export function fieldCoupling(dt) {
  return (_, { step, states: { vectors } }) => {
    const strength = 0.4 * Math.cos(1.5 * (step - 0.5) * dt);
    return matrixOf(2, (i, j) => -strength * element(FIELD.dipole, vectors[i], vectors[j]));
  };
}
