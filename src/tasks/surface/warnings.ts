import { rounded } from '../../numerics/numbers.js';
import type { SurfacePoint } from './point.js';

export const ON_HOST =
  'the surfaces of a large model, or of one with spin-orbit coupling or complex elements, are computed on the host in f64, and not on the device.';

export function omissionWarning(most: number): string {
  const advice =
    most > 0
      ? `For them, ask for at most ${most} ${most === 1 ? 'position' : 'positions'}.`
      : 'Even one position has too many.';
  return `the derivative couplings are left out, as a result cannot hold so many. ${advice}`;
}

export function surfaceWarnings(points: readonly SurfacePoint[]): string[] {
  const where = (isFaulty: (point: SurfacePoint) => boolean, what: string): string[] => {
    const found = points.filter(isFaulty);
    if (found.length === 0) return [];
    const shown = found[0].position.slice(0, 6).map((x) => rounded(x, 6));
    const place = [...shown, ...(found[0].position.length > 6 ? ['…'] : [])].join(', ');
    return [`at ${found.length} of ${points.length} positions, first at [${place}], ${what}`];
  };
  return [
    ...where(
      ({ energies, forces }) => ![...energies, ...forces.flat()].every(Number.isFinite),
      'the model or its gradient is infinite or undefined.',
    ),
    ...where(
      ({ couplings }) => couplings.some((row) => row.some((coupling) => coupling.includes(Infinity))),
      'states are degenerate. Their coupling is infinite, and their forces depend on an arbitrary choice.',
    ),
  ];
}

/** `failures` has the message of each position at which a provider failed. */
export function failureWarnings(failures: readonly string[], positions: number): string[] {
  if (failures.length === 0) return [];
  return [`the model failed at ${failures.length} of ${positions} positions, first with: ${failures[0]}`];
}
