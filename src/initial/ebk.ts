// Einstein-Brillouin-Keller quantisation of a diatomic molecule (Larkoski, Ellis and Curtis, Am. J. Phys. 74, 572, 2006).
// Energies count from the bottom of the well.
import { InputError } from '../errors.js';
import { times } from '../numerics/numbers.js';
import { curveValue, minimumOf, type BindingCurve } from './binding-curve.js';

export interface Rotor {
  curve: BindingCurve;
  reducedMass: number;
  /** L² is (J + ½)² in place of J (J + 1). */
  langer: boolean;
}

/** A vibration at one energy and angular momentum. Its length is middle − reach · cos θ, for θ from 0 to π. */
interface Orbit {
  middle: number;
  reach: number;
  momentum: (angle: number) => number;
}

/** The search for a turning point takes steps of this factor. */
const SEARCH_FACTOR = 1.01;

/** In θ the integrands are smooth and periodic, so the midpoint rule converges exponentially. */
const ANGLES = times(128, (n) => (Math.PI * (n + 0.5)) / 128);

function effectivePotential({ curve, reducedMass }: Rotor, angularMomentum: number): (r: number) => number {
  return (r) => curveValue(curve, r) + angularMomentum ** 2 / (2 * reducedMass * r * r);
}

/** Where `isInside` turns false, between a point at which it is true and one at which it is not. */
function bisect(isInside: (x: number) => boolean, inside: number, outside: number): number {
  for (let n = 0; n < 60; n++) {
    const middle = (inside + outside) / 2;
    if (isInside(middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}

/** The orbit through the length `r`. There is none if the molecule can leave the table. */
function orbitThrough(rotor: Rotor, energy: number, angularMomentum: number, r: number): Orbit | undefined {
  const w = effectivePotential(rotor, angularMomentum);
  const [inner, outer] = [1 / SEARCH_FACTOR, SEARCH_FACTOR].map((factor) => {
    let last = r;
    while (w(last * factor) <= energy) last *= factor;
    return Number.isNaN(w(last * factor)) ? NaN : bisect((x) => w(x) <= energy, last, last * factor);
  });
  if (Number.isNaN(inner + outer)) return undefined;
  const [middle, reach] = [(outer + inner) / 2, (outer - inner) / 2];
  const momentum = (angle: number): number =>
    Math.sqrt(2 * rotor.reducedMass * Math.max(0, energy - w(middle - reach * Math.cos(angle))));
  return { middle, reach, momentum };
}

function vibrationalNumber({ reach, momentum }: Orbit): number {
  return (
    ANGLES.reduce((sum, angle) => sum + momentum(angle) * reach * Math.sin(angle), 0) / ANGLES.length - 0.5
  );
}

export interface Level {
  energy: number;
  angularMomentum: number;
  turningPoints: [number, number];
  period: number;
  /** Length and radial momentum, at evenly spaced times of a period. */
  phasePoints: (count: number) => [number, number][];
}

/** The bottom of the effective well, and the top of its barrier or else of the table. */
function effectiveWell(
  rotor: Rotor,
  angularMomentum: number,
): { bottom: number; depth: [number, number] } | undefined {
  const { start, step, values } = rotor.curve;
  const w = effectivePotential(rotor, angularMomentum);
  const length = (n: number): number => Math.exp(start + n * step);
  let at = 1;
  for (let n = 1; n < values.length - 1; n++) if (values[n] < values[at]) at = n;
  while (w(length(at + 1)) < w(length(at))) at++;
  let top = at;
  while (w(length(top + 1)) >= w(length(top))) top++;
  if (top === at) return undefined;
  const bottom = minimumOf(w, length(at - 1), length(at + 1));
  return { bottom, depth: [w(bottom), w(length(top))] };
}

/** Time as a function of θ is a line and a sine series, which is inverted by bisection. */
function orbitTiming(orbit: Orbit, reducedMass: number): Pick<Level, 'period' | 'phasePoints'> {
  const slowness = ANGLES.map(
    (angle) => (reducedMass * orbit.reach * Math.sin(angle)) / orbit.momentum(angle),
  );
  const [mean, ...harmonics] = times(
    48,
    (k) => ANGLES.reduce((sum, angle, n) => sum + slowness[n] * Math.cos(k * angle), 0) / ANGLES.length,
  );
  const timeAt = (angle: number): number =>
    harmonics.reduce((sum, size, k) => sum + (2 * size * Math.sin((k + 1) * angle)) / (k + 1), mean * angle);
  return {
    period: 2 * Math.PI * mean,
    phasePoints: (count) =>
      times(count / 2, (n): [number, number][] => {
        const angle = bisect((x) => timeAt(x) < (2 * Math.PI * mean * (n + 0.5)) / count, 0, Math.PI);
        const [r, p] = [orbit.middle - orbit.reach * Math.cos(angle), orbit.momentum(angle)];
        return [
          [r, p],
          [r, -p],
        ];
      }).flat(),
  };
}

export function levelOf(rotor: Rotor, v: number, J: number): Level {
  const angularMomentum = rotor.langer ? J + 0.5 : Math.sqrt(J * (J + 1));
  const well = effectiveWell(rotor, angularMomentum);
  if (!well) throw new InputError(`v = ${v}, J = ${J} is not bound: at that J the rotation leaves no well`);
  const numberAt = (energy: number): number => {
    const orbit = orbitThrough(rotor, energy, angularMomentum, well.bottom);
    return orbit ? vibrationalNumber(orbit) : Infinity;
  };
  const energy = bisect((x) => numberAt(x) <= v, ...well.depth);
  const orbit = orbitThrough(rotor, energy, angularMomentum, well.bottom);
  if (!orbit || Math.abs(numberAt(energy) - v) > 1e-4)
    throw new InputError(
      `v = ${v}, J = ${J} is not bound: the well ends at v = ${numberAt(energy).toFixed(2)}`,
    );
  const turningPoints: [number, number] = [orbit.middle - orbit.reach, orbit.middle + orbit.reach];
  return { energy, angularMomentum, turningPoints, ...orbitTiming(orbit, rotor.reducedMass) };
}

/** The numbers of an unbound molecule are NaN. The two energies add up to all that it has in its own frame. */
export interface Quantised {
  bound: boolean;
  /** Before rounding. */
  vReal: number;
  JReal: number;
  v: number;
  J: number;
  /** L² / 2μr², at the present length. */
  rotationalEnergy: number;
  vibrationalEnergy: number;
}

/** Of a molecule whose atoms have this separation and relative velocity. */
export function quantise(
  rotor: Rotor,
  [x, y, z]: readonly number[],
  [u, v, w]: readonly number[],
): Quantised {
  const { reducedMass, curve, langer } = rotor;
  const r = Math.hypot(x, y, z);
  const angularMomentum = reducedMass * Math.hypot(y * w - z * v, z * u - x * w, x * v - y * u);
  const rotationalEnergy = angularMomentum ** 2 / (2 * reducedMass * r * r);
  const vibrationalEnergy = (reducedMass * ((x * u + y * v + z * w) / r) ** 2) / 2 + curveValue(curve, r);
  const orbit = orbitThrough(rotor, rotationalEnergy + vibrationalEnergy, angularMomentum, r);
  if (!orbit)
    return {
      bound: false,
      vReal: NaN,
      JReal: NaN,
      v: NaN,
      J: NaN,
      rotationalEnergy: NaN,
      vibrationalEnergy: NaN,
    };
  const [vReal, JReal] = [
    vibrationalNumber(orbit),
    (langer ? angularMomentum : Math.hypot(0.5, angularMomentum)) - 0.5,
  ];
  const [vRounded, JRounded] = [vReal, JReal].map((value) => Math.max(0, Math.round(value)));
  return { bound: true, vReal, JReal, v: vRounded, J: JRounded, rotationalEnergy, vibrationalEnergy };
}
