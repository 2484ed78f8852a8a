import { describe, expect, test } from 'vitest';
import { BACKENDS, expectClose, expectShares, rounding } from '../support/physics.js';
import { densityOf, matrixOf, populations, scaled, sum } from './complex.js';
import {
  diabaticAmplitudes,
  DIRECTIONS,
  drawn,
  drawStarts,
  expectAttempts,
  expectWorkedByHand,
  FIELD,
  fieldCoupling,
  hop,
  kineticEnergy,
  meanDiabaticDensity,
  stepped,
  swarm,
  switchTarget,
  THREE_STATES,
  TWO_STATES,
} from './support.js';

/** Tries the hop that is due. Returns whether it was accepted, or undefined if none was due. */
function attempt(path, row, method) {
  const to = switchTarget(path, row, method);
  if (to === undefined) return undefined;
  return hop(path, to, DIRECTIONS[method.rescale ?? 'coupling'](path, to), method.frustrated);
}

/** Scales each inactive amplitude, and restores the norm with the active one. */
function damp(path, factor) {
  const c = path.c.map((amplitude, j) => scaled(j === path.active ? 0 : factor(j), amplitude));
  c[path.active] = scaled(
    Math.sqrt((1 - sum(populations(c))) / populations(path.c)[path.active]),
    path.c[path.active],
  );
  path.c = c;
}

// Options that act at different points of a step share a test, since each set of them is a shader to compile.
describe.each(BACKENDS)('%s', (backend) => {
  const plain = { ...swarm(THREE_STATES, 'fssh', { diabatic: 1 }), observe: ['diabaticDensityMatrix'] };

  test('hops follow the flow of population, and are paid for along the coupling', async () => {
    const { ends, diabaticDensityMatrix } = await expectWorkedByHand(
      backend,
      THREE_STATES,
      plain,
      (old, dt, row) => {
        const path = stepped(old, dt);
        attempt(path, row, {});
        return path;
      },
    );
    expectAttempts(ends);
    // Landry, Falk and Subotnik's estimator.
    const mixed = ({ c, active }) =>
      matrixOf(3, (i, j) => (i === j ? [+(i === active), 0] : densityOf(c)[i][j]));
    expectClose(diabaticDensityMatrix.mean, meanDiabaticDensity(ends, mixed), rounding(backend), 'ρ');
  });

  test('a diabatic start keeps its coherences, and draws the active state by population', async () => {
    const starts = await drawStarts(backend, THREE_STATES, plain);
    expectClose(populations(diabaticAmplitudes(starts[0])), [0, 1, 0], rounding(backend));
    const shares = [0, 1, 2].map((j) => starts.filter(({ active }) => active === j).length / starts.length);
    expectShares(shares, populations(starts[0].c), starts.length);
  });

  test.each([
    [
      'a draw at every step, reflection along the gradient difference and a collapse at every attempt',
      {
        hopping: 'instantaneous',
        rescale: 'gradient-difference',
        frustrated: 'reverse',
        decoherence: 'attempted-hops',
      },
    ],
    [
      "Poisson's chance, given thresholds, scaled velocities and a collapse at accepted hops",
      { probability: 'poisson', thresholds: [0.15, 0.05], rescale: 'velocity', decoherence: 'accepted-hops' },
    ],
  ])('%s', async (_, options) => {
    const job = swarm(TWO_STATES, { name: 'fssh', ...options }, { diabatic: [0.5, 0.5] }, 48);
    const { ends } = await expectWorkedByHand(backend, TWO_STATES, job, (old, dt, row) => {
      const path = stepped(old, dt);
      const accepted = attempt(path, row, options);
      if (accepted || (accepted === false && options.decoherence === 'attempted-hops')) damp(path, () => 0);
      return path;
    });
    expectAttempts(ends);
  });

  test.each([undefined, 0.7])(
    'energy-based decoherence damps amplitudes in the time (1 + C/K) / ΔE, with C = %s',
    async (decoherenceEnergy) => {
      const job = swarm(
        THREE_STATES,
        { name: 'fssh', decoherence: 'energy-based', decoherenceEnergy, forceBelow: 1e-6 },
        { diabatic: 1 },
        16,
      );
      const { ends } = await expectWorkedByHand(backend, THREE_STATES, job, (old, dt, row) => {
        const path = stepped(old, dt);
        attempt(path, row, {});
        const { energies } = path.states;
        const slowing = 1 + (decoherenceEnergy ?? 0.1) / kineticEnergy(path);
        damp(path, (j) => Math.exp((-dt * Math.abs(energies[j] - energies[path.active])) / slowing));
        return path;
      });
      expectAttempts(ends, ['down']);
    },
  );

  test('where the two lowest states are close, any other is forced to the lowest', async () => {
    // So large a C turns the damping off, and leaves the shader of the test above.
    const method = { name: 'fssh', decoherence: 'energy-based', decoherenceEnergy: 1e12, forceBelow: 0.35 };
    const forcedFrom = new Set();
    const job = swarm(THREE_STATES, method, { diabatic: 1 }, 16);
    await expectWorkedByHand(backend, THREE_STATES, job, (old, dt, row) => {
      const path = stepped(old, dt);
      const [lowest, next] = path.states.energies;
      if (path.active > 0 && next - lowest < method.forceBelow) {
        expect(path.step, 'the gap is wide at the start').toBeGreaterThan(1);
        forcedFrom.add(path.active);
        hop(path, 0, DIRECTIONS.coupling(path, 0));
      } else attempt(path, row, {});
      return path;
    });
    expect(forcedFrom).toEqual(new Set([1, 2]));
  });

  test('between diabatic states the couplings drive the hops, along the gradient difference', async () => {
    const model = { ...TWO_STATES, isDiabatic: true };
    const coupling = (old, now) =>
      matrixOf(2, (i, j) => (i === j ? 0 : (old.states.potential[i][j] + now.states.potential[i][j]) / 2));
    const job = swarm(model, { name: 'fssh', representation: 'diabatic' }, { diabatic: [0.5, 0.5] }, 48);
    const { ends } = await expectWorkedByHand(backend, model, job, (old, dt, row) => {
      // A record's amplitudes are adiabatic.
      const c = old.step === 0 ? [0, 1].map((j) => [+(j === old.active), 0]) : old.c;
      const path = stepped({ ...old, c }, dt, { coupling });
      attempt(path, row, { rescale: 'gradient-difference' });
      return path;
    });
    expectAttempts(ends);
  });

  test('a field causes its share of the hops, and those leave the momentum alone', async () => {
    const job = { ...swarm(TWO_STATES, 'fssh', { adiabatic: [0.5, 0.5] }, 64), field: FIELD };
    const contested = new Set();
    await expectWorkedByHand(backend, TWO_STATES, job, (old, dt, row) => {
      const path = stepped(old, dt, { coupling: fieldCoupling(dt) });
      const to = switchTarget(path, row);
      if (to === undefined) return path;
      const [driven, kinetic] = [path.driven[to], path.flow[to]].map((flow) => Math.max(0, flow));
      const isByField = drawn(row, 'attempt', path.events.length + 1)[2] < driven / (driven + kinetic);
      if (driven > 0 && kinetic > 0) contested.add(isByField);
      if (isByField) {
        path.events.push({ step: path.step, from: path.active, to, accepted: true });
        path.active = to;
      } else hop(path, to, DIRECTIONS.coupling(path, to));
      return path;
    });
    expect(contested).toEqual(new Set([true, false]));
  });
});
