// The host's half of the step that every method shares: shaders/dynamics/kernel.wgsl and trajectory.wgsl.
import { count, real } from '../../../ensemble/fields.js';
import { dot } from '../../../numerics/numbers.js';
import { hasColumn, type MethodPlan } from '../methods/method.js';
import type { System } from '../system.js';
import { compensated, type Part } from './part.js';

export function stepPart(
  { model, code, states, names, ownCoordinates, steppedCoordinates }: System,
  method: MethodPlan,
  timestep: number,
): Part {
  const { isDiabatic = false, leaves } = method;
  // The inverse mass of each collective coordinate.
  const bathMobility = model.bath?.coupling.map((group) => dot(group, group)) ?? [];
  const eigensolverOperations = states <= 2 ? 0 : 40 * states ** 2 + 8 * states ** 3;
  return {
    modules: {
      kernel: 'dynamics/kernel',
      basis: states === 2 ? 'dynamics/two_states' : 'dynamics/many_states',
    },
    generated: { model: code.wgsl },
    constants: {
      STATES: states,
      TWO_STATES: states === 2,
      // The model's own, then one for each group of a bath.
      COORDINATES: steppedCoordinates,
      OWN_COORDINATES: ownCoordinates,
      // Those of its own that results show: all, or a ring polymer's centroids.
      SHOWN_COORDINATES: Math.min(ownCoordinates, names.length),
      DIABATIC: isDiabatic,
      WEIGHTED: hasColumn(method, 'weight'),
      SPAWNS: leaves !== undefined,
      LEAVES: leaves ?? 1,
    },
    columns: [
      ...compensated('position', steppedCoordinates),
      ...compensated('momentum', steppedCoordinates),
      real('gradient', steppedCoordinates),
      ...['energy', 'real', 'imaginary'].map((name) => real(name, states)),
      real('basis', states === 2 ? 2 : states * states),
      ...['commonEnergy', 'initialEnergy', 'energyDrift', 'peakKinetic', 'aliasedMixing'].map((name) =>
        real(name),
      ),
      count('entered'),
      count('degenerateStart'),
      ...(isDiabatic ? [real('interaction', states * states)] : []),
    ],
    reals: {
      timestep,
      inverseMass: [...model.mass.map((mass) => 1 / mass), ...bathMobility],
      modelConstant: code.constants,
    },
    operations: code.operations + 30 * steppedCoordinates + 150 + eigensolverOperations,
    isSlowInReference: isDiabatic,
    warnings: model.warnings,
  };
}
