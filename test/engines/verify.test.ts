import { expect, test } from 'vitest';
import { verifyEngine } from '#src/tasks/molecule/verify/engine.js';
import { describeChecks } from '#src/tasks/molecule/verify/text.js';
import { xyzFile } from '../support/engines.js';

/** A bond at its minimum, whose state i is i + 1 times as stiff and lies i higher, with one fault or none. */
function bond({ scale = 1, field = 0, skips = false, isWrongOnAxis = false, most = Infinity }) {
  return {
    evaluate({ position, states }) {
      if (states > most) throw new Error('no more states');
      const d = [0, 1, 2].map((axis) => position[3 + axis] - position[axis]);
      const r = Math.hypot(...d);
      const roots = Array.from({ length: states }, (_, i) => (skips && states < 4 && i > 0 ? i + 1 : i));
      const slopes = (i) =>
        d.map(
          (x, axis) =>
            (scale * (i + 1) * (r - 2) * x) / r +
            (axis === 2 ? field : 0) +
            (isWrongOnAxis && x === 0 ? 0.01 : 0),
        );
      return {
        energies: roots.map((i) => i + ((i + 1) * (r - 2) ** 2) / 2 + field * d[2]),
        gradients: roots.map((i) => [slopes(i).map((slope) => -slope), slopes(i)]),
      };
    },
  };
}

function verify(model, at) {
  return verifyEngine({ task: 'surface', model, at: [at] }, '.', { backend: 'auto' });
}

function verifyBond(faults) {
  return verify(
    { engine: bond(faults), states: 2, molecule: xyzFile(['H 0 0 0', 'H 0 0 1']) },
    [0, 0, 0, 0, 0, 2],
  );
}

test.each([
  [{}, []],
  [{ scale: -1 }, ['gradient 0', 'gradient 1']],
  [{ scale: 1.05 }, ['gradient 0', 'gradient 1']],
  [{ isWrongOnAxis: true }, ['gradient 0', 'gradient 1']],
  [{ field: 0.01 }, ['rotation 0', 'rotation 1']],
  [{ skips: true }, ['states 1']],
])('verify on an engine with the fault %j finds %j', async (faults, failed) => {
  const { agrees, checks, skipped } = await verifyBond(faults);
  expect(checks.filter((one) => !one.agrees).map(({ name, state }) => `${name} ${state}`)).toEqual(failed);
  expect([agrees, checks.length, skipped]).toEqual([failed.length === 0, 6, {}]);
});

test('verify says what it could not check', async () => {
  expect(describeChecks(await verifyBond({ most: 2 }))).toMatch(
    /Not checked: energy with more roots.*no more states/,
  );
});

test('verify says that a flat surface shows nothing', async () => {
  const engine = { evaluate: ({ position: [x] }) => ({ energies: [1e-6 * x], gradients: [[-1e-6]] }) };
  expect(describeChecks(await verify({ engine, coordinates: ['x'], mass: 1 }, [0]))).toMatch(/too flat/);
});

test('verify does not fault an engine for a conical intersection', async () => {
  const engine = {
    gives: ['diabatic'],
    evaluate: ({ position: [x, y] }) => ({
      diabatic: { matrix: [x, y, y, -x], gradients: [1, 0, 0, 1, 0, 1, -1, 0] },
    }),
  };
  const { agrees, skipped } = await verify({ engine, states: 2, coordinates: ['x', 'y'], mass: 1 }, [0, 0]);
  expect([agrees, Object.keys(skipped)]).toEqual([true, ['rotation', 'states']]);
});
