// The directions in which a model's forces can set a start moving. Vectors are mass-weighted.
import { compileFormula, formulaCode } from '../../../expression/code.js';
import type { Distribution } from '../../../initial/nuclei.js';
import { compileModel } from '../../../models/code.js';
import { geometryFunctions } from '../../../models/geometry.js';
import { dot, mean, norm, normalised, times } from '../../../numerics/numbers.js';
import { normals } from '../../../numerics/random.js';
import type { System } from '../system.js';
import type { Motion } from './rigid.js';

/** In bohr: how far the probes go, in turn. */
const DISTANCES = [0.03, 0.3, 1, 3, 10, 30];
/** The search ends after this many probes in a row that find nothing new. */
const IDLE_PROBES = 96;
/** Less of a force than this, in a new direction, is rounding. */
const LEAST_PART = 1e-4;

/** Numbers that are the same in every run. */
function generic(probe: number, purpose: number, count: number): number[] {
  return times(count, (k) => normals({ seed: 0, point: 0, row: probe }, purpose, k)[0]);
}

/** The gradients of a generic mixture of the states, and of the constraints, wherever they have a value. */
export function forceProbe(
  { code, model, states, names }: System,
  constraints: readonly string[],
): (position: number[], probe: number) => Motion[] {
  const compiled = compileModel(code.javascript)(code.constants, code.data);
  const held = constraints.map((text) => {
    const formula = formulaCode(text, {
      name: 'held',
      inputs: names,
      gradient: true,
      functions: geometryFunctions(model),
    });
    return compileFormula(formula.javascript)(formula.constants);
  });
  return (position, probe) => {
    const x = Float64Array.from(position);
    const gradients = times(1 + held.length, () => new Float64Array(x.length));
    const factors = generic(probe, 0, states);
    compiled.potential(x, new Float64Array(states * states));
    compiled.gradient(x, Float64Array.from(factors.flatMap((a) => factors.map((b) => a * b))), gradients[0]);
    held.forEach((formula, n) => formula(x, gradients[n + 1]));
    return gradients
      .map((gradient) => model.mass.map((m, k) => gradient[k] / Math.sqrt(m)))
      .filter((vector) => norm(vector) > 0 && norm(vector) < Infinity)
      .map((vector) => ({ position, vector: normalised(vector) }));
  };
}

/** A point about `distance` from `position`, along the directions given or in any. */
export function probedPoint(
  position: number[],
  mass: number[],
  distance: number,
  probe: number,
  directions?: number[][],
): number[] {
  const factors = generic(probe, 1, directions?.length ?? mass.length);
  const along = (k: number): number =>
    directions
      ? dot(
          factors,
          directions.map((direction) => direction[k]),
        )
      : factors[k];
  const typical = mean(mass);
  return position.map((x, k) => x + distance * along(k) * Math.sqrt(typical / mass[k]));
}

/** An orthonormal basis of the momenta that the rows can come to have, less the directions in `removed`. */
export function reachedDirections(
  { position, spread, modes = [], listed }: Distribution,
  mass: number[],
  motions: readonly Motion[],
  forcesAt: ReturnType<typeof forceProbe>,
  removed: readonly number[][],
): number[][] {
  const basis = [...removed];
  const add = ({ vector }: Motion): boolean => {
    const rest = normalised(vector);
    for (const known of basis) {
      const part = dot(known, rest);
      known.forEach((value, k) => (rest[k] -= part * value));
    }
    return norm(rest) > LEAST_PART && basis.push(normalised(rest)) > 0;
  };
  motions.forEach(add);
  const displaced = modes.filter((mode) => mode.position > 0).map(({ vector }) => vector);
  for (let probe = 0, idle = 0; idle < IDLE_PROBES && basis.length < mass.length; probe++) {
    const offsets = generic(probe, 2, mass.length);
    const start = (listed?.positions[probe % listed.positions.length] ?? position).map(
      (x, k) => x + (spread?.position[k] ?? 0) * offsets[k],
    );
    const point = probedPoint(start, mass, DISTANCES[probe % DISTANCES.length], probe, [
      ...basis,
      ...displaced,
    ]);
    idle = forcesAt(point, probe).filter(add).length > 0 ? 0 : idle + 1;
  }
  return basis.slice(removed.length);
}
