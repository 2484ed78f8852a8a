// What a hopping method does with an active state.
import { column, matrixOf, outerProduct, type Hermitian } from '../../../../src/numerics/matrix.js';
import { largestMagnitude } from '../../../../src/numerics/numbers.js';
import { amplitudeDensity } from '../../amplitudes.js';
import type { BaseStepper } from '../../base-stepper.js';
import type { KernelInputs } from '../../inputs.js';
import { momentumProduct, push } from '../../nuclei.js';
import type { Stepper } from '../../trajectory.js';
import type { BaseTrajectory, Trajectory } from '../../types.js';

export interface HopColumns extends BaseTrajectory {
  hops: number;
  frustratedHops: number;
  /** Of a recorded trajectory. Each attempt has its step, its two states, and whether it was accepted. */
  eventCounts: Float64Array;
  eventGap: Float64Array;
}

export type HoppingRow = Trajectory & HopColumns;

/** Whose momenta a hop changes. */
type Nuclei = KernelInputs & Pick<Stepper, 'constraints'>;

/** Active state on the diagonal, amplitudes off it (Landry, Falk and Subotnik, J. Chem. Phys. 139, 211101, 2013). */
export function mixedEstimator(row: Trajectory): Hermitian {
  const rho = amplitudeDensity(row);
  row.energy.forEach((_, i, { length }) => (rho.real[i * length + i] = Number(i === row.activeState)));
  return rho;
}

/**
 * ⟨active|∇V|to⟩, which lies along the nonadiabatic coupling. Near a conical intersection the coupling turns with
 * the states, so these are the means of the old and new ones of `overlap`.
 */
export function couplingDirection(
  stepper: Stepper,
  row: HoppingRow,
  to: number,
  overlap = stepper.overlap,
): Float64Array {
  const [u, v] = [row.activeState, to].map((state) =>
    column(overlap, state).map((old, i) => (old + Number(i === state)) / 2),
  );
  return stepper.expectedGradient(row, outerProduct(u, v));
}

/** The direction that the job chose. */
export function rescalingDirection(
  stepper: Stepper,
  row: HoppingRow,
  to: number,
  overlap?: Float64Array,
): Float64Array {
  const { conditions, states } = stepper;
  if (conditions.ALONG_COUPLING) return couplingDirection(stepper, row, to, overlap);
  if (!conditions.ALONG_GRADIENT_DIFFERENCE) return row.momentum.slice();
  return stepper.expectedGradient(
    row,
    matrixOf(states, (i, j) => (i === j ? Number(i === to) - Number(i === row.activeState) : 0)),
  );
}

/** With a largest component of 1, and within the constraints. */
function usableDirection(
  { constraints, inverseMass }: Nuclei,
  row: BaseTrajectory,
  wanted: Float64Array,
): Float64Array {
  // The step may have ended where the model is flat.
  const chosen = largestMagnitude(wanted) > 0 ? wanted : row.momentum;
  const largest = largestMagnitude(chosen) || 1;
  const direction = chosen.map((component) => component / largest);
  if (!constraints) return direction;
  // What rounding leaves of a direction that the constraints forbid could point anywhere.
  const free = constraints.tangent(row.position, direction);
  return momentumProduct(free, free, inverseMass) < 1e-20 * momentumProduct(direction, direction, inverseMass)
    ? free.fill(0)
    : free;
}

/** Before the attempt is counted. `gap` is the rise in potential energy that it needs. */
export function logEvent<R extends BaseTrajectory>(
  stepper: BaseStepper<R>,
  row: NoInfer<R> & HopColumns,
  to: number,
  gap: number,
  accepted: boolean,
): void {
  const event = row.hops + row.frustratedHops;
  if (!stepper.conditions.RECORDS || event >= stepper.counts.MOST_EVENTS) return;
  const states = [row.activeState, to].map((state) => stepper.stateNumber(row, state));
  const counts = [row.step, ...states, Number(accepted)];
  row.eventCounts.set(counts, counts.length * event);
  row.eventGap[event] = gap;
}

function switchState(stepper: Stepper, row: HoppingRow, to: number): void {
  row.activeState = to;
  row.hops++;
  stepper.updateGradient(row);
}

/**
 * Takes `cost` from the motion along `wanted` (Hammes-Schiffer and Tully, J. Chem. Phys. 101, 4657, 1994).
 * Returns false if the hop is frustrated.
 */
export function rescaleMomentum(
  nuclei: Nuclei,
  row: BaseTrajectory,
  wanted: Float64Array,
  cost: number,
): boolean {
  const direction = usableDirection(nuclei, row, wanted);
  // The motion along the direction has the inverse mass `mobility` and the velocity `speed`.
  const mobility = momentumProduct(direction, direction, nuclei.inverseMass);
  const speed = momentumProduct(direction, row.momentum, nuclei.inverseMass);
  const newSpeedSquared = speed * speed - 2 * mobility * cost;
  const accepted = mobility > 0 && newSpeedSquared >= 0;
  if (accepted) push(row, direction, ((speed < 0 ? -1 : 1) * Math.sqrt(newSpeedSquared) - speed) / mobility);
  else if (nuclei.conditions.REVERSES_FRUSTRATED && mobility > 0)
    push(row, direction, (-2 * speed) / mobility);
  return accepted;
}

/** Hops if the motion along `wanted` can pay for it. */
export function attemptHop(stepper: Stepper, row: HoppingRow, to: number, wanted: Float64Array): boolean {
  const gap = row.energy[to] - row.energy[row.activeState];
  const accepted = rescaleMomentum(stepper, row, wanted, gap);
  logEvent(stepper, row, to, gap, accepted);
  if (accepted) switchState(stepper, row, to);
  else row.frustratedHops++;
  stepper.updateStatusAfterHop(row);
  return accepted;
}

/** A hop that the field pays for. */
export function absorb(stepper: Stepper, row: HoppingRow, to: number): void {
  const gap = row.energy[to] - row.energy[row.activeState];
  logEvent(stepper, row, to, gap, true);
  row.initialEnergy += gap;
  switchState(stepper, row, to);
  stepper.updateStatusAfterHop(row);
}
