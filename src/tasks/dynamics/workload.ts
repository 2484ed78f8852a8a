import { expectedRows } from '../../ensemble/size.js';
import { registerWidth, whyDeviceCannotHold, type Workload } from '../../ensemble/workload.js';
import { TOO_LARGE_FOR_SHADERS } from '../../models/code.js';
import { sum } from '../../numerics/numbers.js';
import type { Plan } from './plan.js';

/**
 * A row lives in a shader's private variables, of which WebGPU promises 8 KiB. A measurement loops over bins and
 * modes, and must keep within llvmpipe's 65,535 iterations.
 */
const SHADER_LIMITS = {
  states: 16,
  coordinates: 256,
  'numbers in a row': 1800,
  'modes and measured numbers': 50_000,
};

/** Formulas become code on wide rows too, with every coordinate in a register. */
const FORMULA_LIMITS = { coordinates: 256, operations: 20_000 };

function wideObstacle({ system: { form, names }, settings, kernel, data, layout }: Plan): string | undefined {
  // A density matrix is measured by many invocations, and all else by one.
  const measured = sum(layout.map(({ observer, size }) => (observer === 'diabaticDensityMatrix' ? 0 : size)));
  const most = SHADER_LIMITS['modes and measured numbers'];
  if (measured > most)
    return `The job has ${measured} measured numbers, and the shaders take at most ${most}.`;
  const { elements } = form ?? {};
  if (
    elements?.kind === 'formulas' &&
    (names.length > FORMULA_LIMITS.coordinates || elements.operations > FORMULA_LIMITS.operations)
  )
    return (
      `The model's formulas have ${names.length} coordinates and ${elements.operations} operations, and the shaders ` +
      `take at most ${FORMULA_LIMITS.coordinates} and ${FORMULA_LIMITS.operations}.`
    );
  return whyDeviceCannotHold(kernel, settings, data);
}

function obstacle(plan: Plan): string | undefined {
  const { system, method, settings, kernel, needsF64 } = plan;
  if (system.form) return wideObstacle(plan);
  if (needsF64) return needsF64;
  const sizes: typeof SHADER_LIMITS = {
    states: system.states,
    coordinates: system.steppedCoordinates,
    'numbers in a row': registerWidth(kernel),
    'modes and measured numbers': (system.model.bath?.frequency.flat().length ?? 0) + kernel.measured,
  };
  for (const [name, most] of Object.entries(SHADER_LIMITS)) {
    const size = sizes[name as keyof typeof sizes];
    const remedy = name !== 'states' && method.remedies?.wideRow;
    if (size > most)
      return `The job has ${size} ${name}, and the shaders take at most ${most}.${remedy ? ` ${remedy}` : ''}`;
  }
  if (!system.code.wgsl && !system.provider) return TOO_LARGE_FOR_SHADERS;
  return whyDeviceCannotHold(kernel, settings);
}

/** The reference is written for clarity beyond its plainest step, and allocates as it goes. */
const ALLOCATING_COST = 20;
const MEASUREMENT_OPERATIONS = 10_000;

function operationsOf(plan: Plan): number {
  const { expectedSteps, stride = Infinity, kernel } = plan;
  const rows = expectedRows(plan.trajectories) * (kernel.group ?? 1);
  const stepping = expectedSteps * kernel.operations * (plan.isSlowInReference ? ALLOCATING_COST : 1);
  return rows * (stepping + (1 + expectedSteps / stride) * MEASUREMENT_OPERATIONS);
}

export function workloadOf(plans: readonly Plan[]): Workload {
  return {
    operations: sum(plans.map(operationsOf)),
    kernels: [...new Set(plans.map(({ kernel }) => kernel))],
    obstacle: plans.map(obstacle).find(Boolean),
  };
}
