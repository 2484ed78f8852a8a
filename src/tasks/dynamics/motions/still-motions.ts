// Motions that stay at rest throughout a run, and so do not count as degrees of freedom. See docs/methods/classical.md.
import { areAtomsInSpace } from '../../../models/molecule.js';
import { dot, range, sum } from '../../../numerics/numbers.js';
import type { InitialDistribution } from '../distribution.js';
import { rigidMotionPart } from '../methods/classical.js';
import type { MethodPlan } from '../methods/method.js';
import type { PointJob } from '../point-job.js';
import type { System } from '../system.js';
import { forceProbe, probedPoint, reachedDirections } from './reach.js';
import { directionsOf, NEGLIGIBLE_SHARE, shareOf, startingMotions, type RigidMotion } from './rigid.js';

/** The search for the directions that are reached takes the cube of this. */
const MOST_PROBED_COORDINATES = 300;

const NOTHING_MOVES =
  'the start is at rest where no force acts, and nose-hoover only scales momenta. Draw them with initial.boltzmann, or use langevin.';

/** The method's plan with those motions frozen. Nosé-Hoover would amplify a trace of a rigid one, so it removes them. */
export function withStillMotions<Plan extends MethodPlan>(
  method: Plan,
  job: PointJob,
  system: System,
  { nuclei, beam }: InitialDistribution,
): Plan {
  const { thermostat, remove = [] } = job.method.name === 'classical' ? job.method : {};
  const isScaled = thermostat?.name === 'nose-hoover';
  const { mass, molecule, bond, bath } = system.model;
  const isCounted = isScaled || (!thermostat && job.observe.includes('temperature'));
  if (!isCounted || beam || bath || 'beads' in job.method || nuclei.spread?.momentum.every(Boolean))
    return method;

  const constraints = job.constraints?.formulas ?? [];
  const isProbed = !system.provider && !system.form && mass.length <= MOST_PROBED_COORDINATES;
  const forcesAt = isProbed ? forceProbe(system, constraints) : undefined;
  const centre = nuclei.listed?.positions[0] ?? nuclei.position;
  const forces = range(12).flatMap(
    (n) => forcesAt?.(probedPoint(centre, mass, 0.1 * 3 ** (n % 4), n), n) ?? [],
  );
  const motions = startingMotions(nuclei, mass);
  // An engine's forces are not at hand, and are taken to be those of a molecule on its own.
  const isConserved = (kind: RigidMotion): boolean =>
    forcesAt
      ? shareOf(kind, forces, mass) < 1e-8
      : constraints.length === 0 && Boolean(bond ?? (molecule && !molecule.displacements));
  const isPeriodic = job.cell ?? system.provider?.cell ?? (system.provider && molecule?.cell);
  const kinds: RigidMotion[] = isPeriodic ? ['translation'] : ['translation', 'rotation'];
  const still = kinds.filter(
    (kind) =>
      mass.length >= 6 &&
      areAtomsInSpace(mass) &&
      (remove.includes(kind) || (isConserved(kind) && shareOf(kind, motions, mass) < NEGLIGIBLE_SHARE)),
  );

  const shifts = still.includes('translation') ? directionsOf('translation', centre, mass) : [];
  const reached =
    isScaled && forcesAt ? reachedDirections(nuclei, mass, motions, forcesAt, shifts) : undefined;
  // Away from the start, a linear molecule may be bent.
  const turns = still.includes('rotation')
    ? directionsOf('rotation', probedPoint(centre, mass, 0.3, 0, reached), mass)
    : [];
  const moving = reached
    ? reached.length -
      Math.round(sum(turns.flatMap((turn) => reached.map((direction) => dot(turn, direction) ** 2))))
    : mass.length - shifts.length - turns.length;
  if (moving <= constraints.length)
    return isScaled ? { ...method, parts: [...method.parts, { warnings: [NOTHING_MOVES] }] } : method;
  return {
    ...method,
    parts: [
      ...method.parts,
      ...(isScaled && still.length > remove.length ? [rigidMotionPart(still, mass.length)] : []),
    ],
    frozenMotions: Math.max(method.frozenMotions ?? 0, mass.length - moving),
  };
}
