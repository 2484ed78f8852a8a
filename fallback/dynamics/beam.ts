// An atom or a diatomic molecule on its way to a surface, or back from it.
import { quantise, type Quantised } from '../../src/initial/ebk.js';
import { nearestImage } from '../../src/numerics/nearest-image.js';
import { cross, dot } from '../../src/numerics/numbers.js';
import { uniforms, type Stream } from '../../src/numerics/random.js';
import type { KernelInputs } from './inputs.js';
import { Purpose, type Trajectory } from './types.js';

const AXES = [0, 1, 2];

function atomsOf({ conditions, counts }: KernelInputs): number[] {
  if (!conditions.BEAM_IN_SPACE) return [];
  return conditions.DIATOMIC ? [counts.FIRST_ATOM, counts.SECOND_ATOM] : [counts.FIRST_ATOM];
}

/** The bond and its momentum. It points anywhere, and turns about any axis across it. */
function drawnBond(
  { scalars }: KernelInputs,
  stream: Stream,
  r: number,
  radial: number,
): [number[], number[]] {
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

export function placeBeam(inputs: KernelInputs, row: Trajectory, stream: Stream): void {
  const { conditions, counts, lists, scalars, data, inverseMass } = inputs;
  const [first, second, time] = uniforms(stream, Purpose.startBeam, 0);
  const at = counts.CURVE_DATA + counts.CURVE_POINTS + 2 * Math.floor(time * counts.PHASES);
  if (!conditions.BEAM_IN_SPACE) [row.position[0], row.momentum[0]] = data.subarray(at);
  const inner = conditions.DIATOMIC ? drawnBond(inputs, stream, data[at], data[at + 1]) : undefined;
  atomsOf(inputs).forEach((atom, which) => {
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
function relative(inputs: KernelInputs, vector: number[]): number[] {
  const [first, second] = atomsOf(inputs);
  return first === undefined
    ? [vector[0], 0, 0]
    : AXES.map((k) => vector[3 * first + k] - vector[3 * second + k]);
}

function separation(inputs: KernelInputs, row: Trajectory): number[] {
  const { conditions, lists } = inputs;
  const direct = relative(inputs, [...row.position]);
  return conditions.PERIODIC ? nearestImage(direct, lists.cellVector, lists.reciprocalVector) : direct;
}

let latest: { key: string; inputs: KernelInputs; quantised: Quantised } | undefined;

/** A measurement asks several times for the same molecule. */
function quantised(inputs: KernelInputs, row: Trajectory): Quantised {
  const { conditions, counts, scalars, data } = inputs;
  const [bond, velocity] = [
    separation(inputs, row),
    relative(
      inputs,
      [...row.momentum].map((p, k) => p * inputs.inverseMass[k]),
    ),
  ];
  const key = `${bond.join()} ${velocity.join()}`;
  if (latest?.key === key && latest.inputs === inputs) return latest.quantised;
  const curve = {
    start: scalars.curveStart,
    step: scalars.curveStep,
    values: data.subarray(counts.CURVE_DATA, counts.CURVE_DATA + counts.CURVE_POINTS),
  };
  latest = {
    key,
    inputs,
    quantised: quantise(
      { curve, reducedMass: scalars.reducedMass, langer: conditions.LANGER === true },
      bond,
      velocity,
    ),
  };
  return latest.quantised;
}

/** One of the numbers of src/tasks/dynamics/kernel/beam.ts that a formula may name. */
export function beamScalar(inputs: KernelInputs, row: Trajectory, name: string): number {
  const atoms = atomsOf(inputs);
  const mass = atoms.reduce((sum, atom) => sum + 1 / inputs.inverseMass[3 * atom], 0);
  const velocity = AXES.map((k) => atoms.reduce((sum, atom) => sum + row.momentum[3 * atom + k] / mass, 0));
  const { surfaceNormal: normal, beamForward: forward } = inputs.lists;
  switch (name) {
    case 'outgoingAngle':
      return Math.atan2(Math.hypot(...cross(velocity, normal)), dot(velocity, normal));
    case 'outgoingAzimuth':
      return Math.atan2(dot(velocity, cross(normal, forward)), dot(velocity, forward));
    case 'translationalEnergy':
      return (mass * dot(velocity, velocity)) / 2;
    case 'bondLength':
      return Math.hypot(...separation(inputs, row));
    default:
      return Number(quantised(inputs, row)[name.replace('Rounded', '') as keyof Quantised]) || 0;
  }
}
