import { describe, expect, test } from 'vitest';
import { BACKENDS, expectClose, expectShares, runPoint, sampleSize } from '../support/physics.js';
import {
  adjoint,
  complexMatrix,
  densityOf,
  matrixOf,
  plus,
  populations,
  product,
  scaled,
  sum,
} from './complex.js';
import {
  chosen,
  drawn,
  expectAttempts,
  expectWorkedByHand,
  gradient,
  hop,
  stepped,
  swarm,
  switchTarget,
  THREE_STATES,
} from './support.js';

const ZERO = matrixOf(3, () => [0, 0]);

/** δP + (δF ρ + ρ δF) dt / 4, for each coordinate. */
function halfKicked(deltaP, path, dt) {
  const [rho, a] = [densityOf(path.c), path.active];
  return deltaP.map((moment, k) => {
    const deltaF = complexMatrix(
      matrixOf(3, (i, j) => (i === j ? gradient(path, a, a)[k] : 0) - gradient(path, i, j)[k]),
    );
    return plus(moment, dt / 4, plus(product(deltaF, rho), 1, product(rho, deltaF)));
  });
}

/** ΔX = X_aa − X_jj, for each coordinate. */
const difference = (moments, a, j) => moments.map((moment) => moment[a][a][0] - moment[j][j][0]);

function collapseChances(path, dt) {
  return [0, 1, 2].map((j) => {
    const a = path.active;
    const [deltaR, deltaP] = [path.deltaR, path.deltaP].map((moments) => difference(moments, a, j));
    const terms = deltaR.map(
      (r, k) => (gradient(path, j, j)[k] - gradient(path, a, a)[k]) * Math.abs(r) * Math.sign(deltaP[k]),
    );
    return Math.max(0, (dt / 2) * sum(terms));
  });
}

function collapse(path, state) {
  const [r, p] = [path.deltaR, path.deltaP].map((moments) => difference(moments, path.active, state));
  path.hasCollapsedClosingIn ||= r[0] * p[0] < 0;
  const norm = Math.sqrt(1 - populations(path.c)[state]);
  path.c = path.c.map((amplitude, j) => scaled(j === state ? 0 : 1 / norm, amplitude));
  const a = path.active;
  const reset = (m) =>
    matrixOf(3, (i, j) => {
      if (i === state || j === state) return [0, 0];
      return i === j ? [m[i][i][0] - m[a][a][0], 0] : m[i][j];
    });
  [path.deltaR, path.deltaP] = [path.deltaR.map(reset), path.deltaP.map(reset)];
  path.collapses++;
}

/** Subotnik and Shenvi, J. Chem. Phys. 134, 024105 (2011). */
function augmentedStep(previous, dt, row) {
  const old = {
    deltaR: [ZERO, ZERO],
    deltaP: [ZERO, ZERO],
    collapses: 0,
    coherent: 1,
    lastCollapse: 0,
    ...previous,
  };
  const path = stepped(old, dt);
  const propagator = product(...path.factors);
  const carried = (moment) => product(propagator, moment, adjoint(propagator));
  const kicked = halfKicked(old.deltaP, old, dt);
  path.deltaR = old.deltaR.map((moment, k) => carried(plus(moment, dt / path.model.mass[k], kicked[k])));
  path.deltaP = halfKicked(kicked.map(carried), path, dt);
  const chances = collapseChances(path, dt);
  const to = switchTarget(path, row);
  if (to !== undefined) hop(path, to, difference(path.deltaP, path.active, to));
  path.coherent *= 1 - sum(chances);
  if (1 - path.coherent > drawn(row, 'collapse', path.lastCollapse)[0]) {
    const state = chosen(chances, drawn(row, 'collapse', path.step)[1]);
    if (state !== path.active) collapse(path, state);
    [path.coherent, path.lastCollapse] = [1, path.step];
  }
  return path;
}

describe.each(BACKENDS)('%s', (backend) => {
  const jobOn = (model, trajectories) => ({
    ...swarm(model, 'afssh', { diabatic: 1 }, trajectories),
    observe: ['collapses'],
  });

  test('packets that part under a constant force collapse at the rate ΔF² ρ t² / 4m', async () => {
    // V = (20 + x + y/2) n·σ, beside a state that is not coupled. The states never turn, so nothing hops.
    const along = (size, third = 0) => [
      [0.6 * size, 0.8 * size, 0],
      [0.8 * size, -0.6 * size, 0],
      [0, 0, third],
    ];
    const model = { mass: [2, 5], constant: along(20, 60), slopes: [along(1), along(0.5)] };
    const [timestep, steps, trajectories] = [0.4, 6, sampleSize(backend, 50_000)];
    const { collapses } = await runPoint(backend, {
      ...jobOn(model),
      timestep,
      until: { time: steps * timestep },
      trajectories,
      record: undefined,
    });
    const parting = 2 ** 2 / model.mass[0] + 1 ** 2 / model.mass[1];
    const survival = (inactive) => {
      let chance = 1;
      for (let n = 1; n <= steps; n++)
        chance *= 1 - (timestep * parting * inactive * (n * timestep) ** 2) / 4;
      return chance;
    };
    // Diabatic state 1 is 0.8 of the lower state and 0.2 of the upper.
    expectShares([collapses.mean], [1 - 0.8 * survival(0.2) - 0.2 * survival(0.8)], trajectories);
  });

  test('the moments steer hops and collapses, and a collapse resets those of its own state', async () => {
    const job = { ...jobOn(THREE_STATES), timestep: 0.25, until: { time: 8 } };
    const { ends, collapses } = await expectWorkedByHand(backend, THREE_STATES, job, augmentedStep);
    expectAttempts(ends);
    const counts = ends.map((path) => path.collapses);
    expect(Math.max(...counts)).toBeGreaterThan(1);
    expectClose(collapses.mean, sum(counts) / counts.length, 1e-6, 'collapses');
  });

  test('past a crossing the force on the packets turns round, and the rate follows the sign of ΔP', async () => {
    // Heavy and steep, so that the packets are far apart by the time that they start to close in.
    const steeper = (matrix) => matrix.map((row) => scaled(4, row));
    const { constant, slopes } = THREE_STATES;
    const model = { mass: [8, 20], constant: steeper(constant), slopes: slopes.map(steeper) };
    const job = { ...jobOn(model, 12), timestep: 0.25, until: { time: 6 } };
    Object.assign(job.initial, { position: [-1.4, 0.2], momentum: [6, 0] });
    const { ends } = await expectWorkedByHand(backend, model, job, augmentedStep);
    expect(ends.some((path) => path.hasCollapsedClosingIn)).toBe(true);
  });
});
