// An atom or a diatomic molecule on its way to a surface, or back from it.
import { quantise, type Quantised } from '../../src/initial/ebk.js';
import { cross, dot } from '../../src/numerics/numbers.js';
import { uniforms, type Stream } from '../../src/numerics/random.js';
import { nearestImage } from '../../src/numerics/nearest-image.js';
import type { Stepper } from './trajectory.js';
import { Purpose, type Trajectory } from './types.js';

const AXES = [0, 1, 2];

function atomsOf({ flags }: Stepper): number[] {
  if (!flags.BEAM_IN_SPACE) return [];
  return flags.DIATOMIC ? [flags.FIRST_ATOM, flags.SECOND_ATOM] : [flags.FIRST_ATOM];
}

/** The bond and its momentum. It points anywhere, and turns about any axis across it. */
function drawnBond({ scalars }: Stepper, stream: Stream, r: number, radial: number): [number[], number[]] {
  const [height, ...turns] = uniforms(stream, Purpose.startBeam, 1);
  const [polar, azimuth, twist] = [Math.acos(2 * height - 1), 2 * Math.PI * turns[0], 2 * Math.PI * turns[1]];
  const bond = [Math.sin(polar) * Math.cos(azimuth), Math.sin(polar) * Math.sin(azimuth), Math.cos(polar)];
  const east = [-Math.sin(azimuth), Math.cos(azimuth), 0];
  const tangent = cross(east, bond).map((south, k) => Math.cos(twist) * south + Math.sin(twist) * east[k]);
  return [
    bond.map((part) => r * part),
    bond.map((part, k) => radial * part + (scalars.angularMomentum / r) * tangent[k]),
  ];
}

export function placeBeam(stepper: Stepper, row: Trajectory, stream: Stream): void {
  const { flags, lists, scalars, data, inverseMass } = stepper;
  const [first, second, time] = uniforms(stream, Purpose.startBeam, 0);
  const at = flags.CURVE_DATA + flags.CURVE_POINTS + 2 * Math.floor(time * flags.PHASES);
  if (!flags.BEAM_IN_SPACE) [row.position[0], row.momentum[0]] = data.subarray(at);
  const inner = flags.DIATOMIC ? drawnBond(stepper, stream, data[at], data[at + 1]) : undefined;
  atomsOf(stepper).forEach((atom, which) => {
    const [sign, mass] = [which === 0 ? 1 : -1, 1 / inverseMass[3 * atom]];
    for (const k of AXES) {
      const centre =
        lists.beamCentre[k] + first * lists.lateralVector[k] + second * lists.lateralVector[3 + k];
      row.position[3 * atom + k] = centre + (inner ? (sign * inner[0][k] * scalars.reducedMass) / mass : 0);
      row.momentum[3 * atom + k] = mass * lists.beamVelocity[k] + (inner ? sign * inner[1][k] : 0);
    }
  });
}

/** The first atom's vector less the second's. */
function relative(stepper: Stepper, vector: number[]): number[] {
  const [first, second] = atomsOf(stepper);
  return first === undefined
    ? [vector[0], 0, 0]
    : AXES.map((k) => vector[3 * first + k] - vector[3 * second + k]);
}

function separation(stepper: Stepper, row: Trajectory): number[] {
  const { flags, lists } = stepper;
  const direct = relative(stepper, [...row.position]);
  return flags.PERIODIC ? nearestImage(direct, lists.cellVector, lists.reciprocalVector) : direct;
}

let latest: { key: string; stepper: Stepper; quantised: Quantised } | undefined;

/** A measurement asks several times for the same molecule. */
function quantised(stepper: Stepper, row: Trajectory): Quantised {
  const { flags, scalars, data } = stepper;
  const [bond, velocity] = [separation(stepper, row), relative(stepper, stepper.vector(row, 'velocity'))];
  const key = `${bond.join()} ${velocity.join()}`;
  if (latest?.key === key && latest.stepper === stepper) return latest.quantised;
  const curve = {
    start: scalars.curveStart,
    step: scalars.curveStep,
    values: data.subarray(flags.CURVE_DATA, flags.CURVE_DATA + flags.CURVE_POINTS),
  };
  latest = {
    key,
    stepper,
    quantised: quantise({ curve, reducedMass: scalars.reducedMass, langer: flags.LANGER }, bond, velocity),
  };
  return latest.quantised;
}

/** One of the numbers of src/dynamics/beam.ts that a formula may name. */
export function beamScalar(stepper: Stepper, row: Trajectory, name: string): number {
  const atoms = atomsOf(stepper);
  const mass = atoms.reduce((sum, atom) => sum + 1 / stepper.inverseMass[3 * atom], 0);
  const velocity = AXES.map((k) => atoms.reduce((sum, atom) => sum + row.momentum[3 * atom + k] / mass, 0));
  const { surfaceNormal: normal, beamForward: forward } = stepper.lists;
  switch (name) {
    case 'outgoingAngle':
      return Math.atan2(Math.hypot(...cross(velocity, normal)), dot(velocity, normal));
    case 'outgoingAzimuth':
      return Math.atan2(dot(velocity, cross(normal, forward)), dot(velocity, forward));
    case 'translationalEnergy':
      return (mass * dot(velocity, velocity)) / 2;
    case 'bondLength':
      return Math.hypot(...separation(stepper, row));
    default:
      return Number(quantised(stepper, row)[name.replace('Rounded', '') as keyof Quantised]) || 0;
  }
}
