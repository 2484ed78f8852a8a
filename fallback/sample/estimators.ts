// What is measured of the coldest walker of each half: the users' formulas, and a polymer's virial.
import type { CompiledFormula } from '../../src/expression/code.js';
import type { Target } from '../../src/models/sampling/target.js';
import { zeros } from '../../src/numerics/numbers.js';
import type { KernelShape } from '../../src/models/sampling/kernel.js';
import type { WalkerRow } from './walker.js';

export function estimators(
  shape: KernelShape,
  target: Target,
  formulas: readonly CompiledFormula[],
): (row: WalkerRow) => number[] {
  const { beads, parameters, halves, replicas } = shape;
  const dimensions = beads * parameters;
  const [x, gradient] = [new Float64Array(parameters), new Float64Array(dimensions)];
  return (row) => {
    const values = zeros((formulas.length + 1) * halves);
    for (let half = 0; half < halves; half++) {
      const state = row.position.subarray(half * replicas * dimensions).subarray(0, dimensions);
      for (let bead = 0; bead < beads && formulas.length > 0; bead++) {
        target.polymer.bead(state, bead, x);
        for (let n = 0; n < formulas.length; n++) values[n * halves + half] += formulas[n](x) / beads;
      }
      if (!shape.virial) continue;
      target.logDensity(state, gradient);
      for (let k = parameters; k < dimensions; k++)
        values[formulas.length * halves + half] += state[k] * gradient[k];
    }
    return values;
  };
}
