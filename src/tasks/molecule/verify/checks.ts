// What an engine's answers must have in common, whatever its method.
import { energyOrder, type Evaluation, type Evaluator } from '../../../engines/provider.js';
import { dot, normalised, range } from '../../../numerics/numbers.js';
import { evaluateAll } from '../surface.js';

/** One number of one state, which counts by rising energy. Atomic units. */
export interface EngineCheck {
  name: 'gradient' | 'rotation' | 'states';
  state: number;
  /** The slope that the gradient gives, or the energy. */
  value: number;
  /** The slope by finite differences, the energy after a rotation, or that with more roots. */
  expected: number;
  tolerance: number;
  agrees: boolean;
}

/** In bohr. With five points the error goes as its fourth power, so it can be long enough to rise above noise. */
const STEP = 0.01;
/** At a minimum every multiple of the gradient is right, and at a symmetric geometry states may meet. */
const DISPLACEMENT = 0.05;
/** In hartree or hartree/bohr: above the noise of a grid and of a self-consistent field. */
const NOISE = 1e-4;
/** As a share of a slope, and of an energy in f32. */
const SLOPE_SHARE = 1e-3;
const ROUNDING = 3e-7;

function check(
  name: EngineCheck['name'],
  state: number,
  value: number,
  expected: number,
  tolerance: number,
): EngineCheck {
  return { name, state, value, expected, tolerance, agrees: Math.abs(value - expected) <= tolerance };
}

function sortedEnergies({ energies }: Evaluation): number[] {
  return energies.toSorted((a, b) => a - b);
}

/** Irregular numbers of size 1/2 to 1, so that no coordinate is left out and no symmetry is kept. */
function irregular(length: number, choice: number): number[] {
  return range(length).map((k) => {
    const x = Math.sin((k + 1) ** 2 + 7 * choice * (k + 2));
    return (x + Math.sign(x)) / 2;
  });
}

/** Along two directions. `mayHaveCusps` leaves out a state whose energy has no slope there. */
async function slopeChecks(
  evaluator: Evaluator,
  states: number,
  position: number[],
  mayHaveCusps: boolean,
): Promise<EngineCheck[]> {
  const directions = range(Math.min(2, position.length)).map((n) =>
    normalised(irregular(position.length, n + 1)),
  );
  const moved = directions.flatMap((direction) =>
    [-2, -1, 1, 2].map((steps) => position.map((x, k) => x + steps * STEP * direction[k])),
  );
  const [centre, ...others] = await evaluateAll(evaluator, [
    { position, gradients: range(states), wanted: [] },
    ...moved.map((position) => ({ position, gradients: [], wanted: [] })),
  ]);
  return energyOrder(centre).flatMap((own, state) =>
    directions.flatMap((direction, n) => {
      const [a, b, c, d] = others
        .slice(4 * n, 4 * n + 4)
        .map((other) => sortedEnergies(other)[state] - centre.energies[own]);
      const expected = (a - 8 * b + 8 * c - d) / (12 * STEP);
      const found = check(
        'gradient',
        state,
        dot(centre.gradients[own]!, direction),
        expected,
        NOISE + SLOPE_SHARE * Math.abs(expected),
      );
      // The fourth difference is next to nothing on a smooth surface, and at a cone it is four times the cone's slope.
      const cusp = Math.abs(a - 4 * b - 4 * c + d) / STEP;
      return mayHaveCusps && !found.agrees && Math.abs(found.value - expected) < cusp ? [] : [found];
    }),
  );
}

/** The worst for each state, at the position and near it. */
export async function gradientChecks(
  evaluator: Evaluator,
  states: number,
  position: number[],
): Promise<EngineCheck[]> {
  const offset = irregular(position.length, 0);
  const near = position.map((x, k) => x + DISPLACEMENT * offset[k]);
  const all = [
    ...(await slopeChecks(evaluator, states, position, true)),
    ...(await slopeChecks(evaluator, states, near, false)),
  ];
  const severity = ({ value, expected, tolerance }: EngineCheck): number =>
    Math.abs(value - expected) / tolerance;
  return range(states).map((state) =>
    all.filter((one) => one.state === state).reduce((a, b) => (severity(b) > severity(a) ? b : a)),
  );
}

/** `other` may have more states. */
export function energyChecks(name: EngineCheck['name'], own: Evaluation, other: Evaluation): EngineCheck[] {
  const expected = sortedEnergies(other);
  return sortedEnergies(own).map((energy, state) =>
    check(name, state, energy, expected[state], NOISE + ROUNDING * Math.abs(energy)),
  );
}
