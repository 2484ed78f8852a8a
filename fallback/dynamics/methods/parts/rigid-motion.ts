// Takes the translation and the rotation out of atoms in three dimensions, by projecting each out of the momentum.
import { sum } from '../../../../src/numerics/numbers.js';
import { momentumProduct, push } from '../../nuclei.js';
import type { Stepper } from '../../trajectory.js';
import type { Trajectory } from '../../types.js';

const AXES = [0, 1, 2];

/** A turn whose inertia is less than this share of the whole is that of a linear molecule about its axis. */
const LEAST_INERTIA = 1e-12;

export function removeRigidMotion({ conditions, inverseMass }: Stepper, row: Trajectory): void {
  const mass = inverseMass.map((inverse) => 1 / inverse);
  const shifts = AXES.map((axis) => mass.map((m, k) => (k % 3 === axis ? m : 0)));
  const centre = shifts.map((shift) => sum(shift.map((m, k) => m * row.position[k])) / sum(shift));
  const relative = row.position.map((x, k) => x - centre[k % 3]);
  // m (axis × r)
  const turns = AXES.map((axis) =>
    mass.map((m, k) => {
      const [atom, lead] = [k - (k % 3), (k - axis + 3) % 3];
      return lead === 0 ? 0 : (lead === 2 ? m : -m) * relative[atom + ((axis + 3 - lead) % 3)];
    }),
  );
  const inertia = sum(turns.map((turn) => momentumProduct(turn, turn, inverseMass)));
  const removed: Float64Array[] = [];
  for (const motion of [
    ...(conditions.REMOVES_TRANSLATION ? shifts : []),
    ...(conditions.REMOVES_ROTATION ? turns : []),
  ]) {
    for (const earlier of removed) {
      const share = momentumProduct(motion, earlier, inverseMass);
      earlier.forEach((part, k) => (motion[k] -= share * part));
    }
    const size = momentumProduct(motion, motion, inverseMass);
    if (turns.includes(motion) && size <= LEAST_INERTIA * inertia) continue;
    removed.push(motion.map((part) => part / Math.sqrt(size)));
  }
  for (const motion of removed) push(row, motion, -momentumProduct(motion, row.momentum, inverseMass));
}
