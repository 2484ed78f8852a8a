import { propagateExact } from '#src/tasks/dynamics/exact/propagate.js';
import { planExact } from '#src/tasks/dynamics/exact/plan.js';
import { modelOf } from './surfaces.js';

/** A packet on the lower adiabatic state, unless `request` has another. */
export async function exact(model, [position, momentum, width], request, signal) {
  const built = modelOf(model);
  const plan = planExact(built, {
    packet: { position: [position].flat(), momentum: [momentum].flat(), width: [width].flat() },
    state: { basis: 'adiabatic', weights: built.potential.map((_, i) => Number(i === 0)) },
    observe: ['reflected', 'transmitted'],
    dividingSurface: { coordinate: 0, position: 0, incidence: 1 },
    ...request,
    until: { maxSteps: 1e6, ...request.until },
  });
  const { means, ...rest } = await propagateExact(plan, signal);
  return { ...means, ...rest };
}

const BOXES = { tully1: 5, tully2: 10, tully3: 15 };

/** A case of exact-scattering.json. */
export function scatterExactly({ model, x0, p0, dt }, request = {}) {
  return exact(model, [x0, p0, 10 / p0], {
    timestep: dt,
    until: { outside: [[-BOXES[model], BOXES[model]]] },
    ...request,
  });
}
