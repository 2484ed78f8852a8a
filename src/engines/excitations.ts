// The known faults of excited states that an iterative solver finds above a reference.
import { byAtom } from '../models/molecule.js';
import { cross, dot, norm } from '../numerics/numbers.js';
import { isFailure, type Answer, type Provider } from './provider.js';

/** In bohr. So near a symmetry, states of different species mix too little for a solver to notice. */
const NEARLY = 0.03;

function isPlanar(points: number[][]): boolean {
  const arms = points.map((point) => point.map((x, axis) => x - points[0][axis]));
  const longest = (vectors: number[][]): number[] => vectors.reduce((a, b) => (norm(b) > norm(a) ? b : a));
  const first = longest(arms);
  const normal = longest(arms.map((arm) => cross(first, arm)));
  // A line has no normal to speak of.
  return (
    norm(normal) <= NEARLY * norm(first) ||
    arms.every((arm) => Math.abs(dot(arm, normal)) <= NEARLY * norm(normal))
  );
}

/**
 * Whether a geometry may have a symmetry, or nearly. An operation either leaves every atom in place, and they then lie
 * in a plane, or it exchanges two, which then have the same distances to the rest.
 */
export function isSymmetric(atomicNumbers: readonly number[], position: readonly number[]): boolean {
  const points = byAtom(position);
  const distances = points.map((a) =>
    points.map((b) => norm(a.map((x, axis) => x - b[axis]))).sort((x, y) => x - y),
  );
  const areAlike = (i: number, j: number): boolean =>
    atomicNumbers[i] === atomicNumbers[j] &&
    distances[i].every((r, n) => Math.abs(r - distances[j][n]) < NEARLY);
  return isPlanar(points) || points.some((_, i) => points.some((_, j) => j < i && areAlike(i, j)));
}

const NEGATIVE =
  'an excitation energy is negative: the reference is not the ground state there. States count by rising energy, ' +
  'so state 0 is then an excited root, and the method does not hold. Check the multiplicity, or use a method with ' +
  'several references.';

export function excitationWarnings(provider: Provider | undefined, answers: readonly Answer[]): string[] {
  const isInverted = (answer: Answer): boolean =>
    !isFailure(answer) && answer.energies.some((energy) => energy < answer.energies[0]);
  return provider?.excitations && answers.some(isInverted) ? [NEGATIVE] : [];
}
