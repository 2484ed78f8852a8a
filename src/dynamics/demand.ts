import { settingsObstacle, type Demand } from '../ensemble/demand.js';
import { expectedRows } from '../ensemble/size.js';
import type { Plan } from './plan.js';

/** A row lives in a shader's private variables, of which WebGPU promises 8 KiB. */
const SHADER_LIMITS = { states: 16, coordinates: 256 };

function obstacle({ states, settings, kernel, needsF64 }: Plan): string | undefined {
  if (needsF64) return needsF64;
  const sizes = { states, coordinates: settings.inverseMass.length };
  for (const [name, most] of Object.entries(SHADER_LIMITS)) {
    const size = sizes[name as keyof typeof sizes];
    if (size > most) return `The job has ${size} ${name}, and the shaders take at most ${most}.`;
  }
  return settingsObstacle(kernel, settings);
}

export function demandOf(plans: readonly Plan[]): Demand {
  return {
    operations: plans.reduce(
      (sum, plan) => sum + expectedRows(plan.trajectories) * plan.expectedSteps * plan.kernel.operations,
      0,
    ),
    kernels: [...new Set(plans.map(({ kernel }) => kernel))],
    obstacle: plans.map(obstacle).find(Boolean),
  };
}
