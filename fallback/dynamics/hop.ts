// What a hopping method does with an active state.
import { push } from './nuclei.js';
import type { Stepper } from './trajectory.js';
import type { HoppingTrajectory } from './types.js';

export function activeDensity(row: HoppingTrajectory, rho: Float64Array): void {
  const active = row.activeState * (row.energy.length + 1);
  for (let at = 0; at < rho.length; at++) rho[at] = at === active ? 1 : 0;
}

function largestComponent(vector: Float64Array): number {
  return vector.reduce((size, component) => Math.max(size, Math.abs(component)), 0);
}

/**
 * ⟨active|∇V|to⟩, which lies along the nonadiabatic coupling, scaled to a largest component of 1. Near a conical
 * intersection the coupling turns with the states, so these are the means of the last step's old and new ones.
 */
function hopDirection(stepper: Stepper<HoppingTrajectory>, row: HoppingTrajectory, to: number): Float64Array {
  const { states: n, overlap } = stepper;
  const [u, v] = [row.activeState, to].map((state) =>
    row.energy.map((_, i) => (overlap[i * n + state] + (i === state ? 1 : 0)) / 2),
  );
  const pair = overlap.map(
    (_, at) => (u[Math.floor(at / n)] * v[at % n] + v[Math.floor(at / n)] * u[at % n]) / 2,
  );
  const coupling = new Float64Array(row.position.length);
  stepper.expectedGradient(row, pair, coupling);
  // The step may have ended where the model is flat.
  const direction = largestComponent(coupling) > 0 ? coupling : row.momentum;
  const largest = largestComponent(direction) || 1;
  return direction.map((component) => component / largest);
}

/** Hops if the motion along the coupling can pay for it (Hammes-Schiffer and Tully, J. Chem. Phys. 101, 4657, 1994). */
export function attemptHop(
  stepper: Stepper<HoppingTrajectory>,
  row: HoppingTrajectory,
  to: number,
  reversesFrustrated: boolean,
): void {
  const direction = hopDirection(stepper, row, to);
  // The motion along the direction has the inverse mass `mobility` and the velocity `speed`.
  let mobility = 0;
  let speed = 0;
  direction.forEach((component, k) => {
    mobility += stepper.inverseMass[k] * component * component;
    speed += stepper.inverseMass[k] * component * row.momentum[k];
  });
  const newSpeedSquared = speed * speed - 2 * mobility * (row.energy[to] - row.energy[row.activeState]);
  if (mobility > 0 && newSpeedSquared >= 0) {
    push(row, direction, ((speed < 0 ? -1 : 1) * Math.sqrt(newSpeedSquared) - speed) / mobility);
    row.activeState = to;
    row.hops++;
    stepper.updateGradient(row);
  } else {
    if (reversesFrustrated && mobility > 0) push(row, direction, (-2 * speed) / mobility);
    row.frustratedHops++;
  }
}

export const HOP_OBSERVERS = {
  hops: (row: HoppingTrajectory): number => row.hops,
  frustratedHops: (row: HoppingTrajectory): number => row.frustratedHops,
};
