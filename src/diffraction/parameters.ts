// What is sampled, and its flat prior.
import type { CoordinateKind } from '../../fallback/diffraction/types.js';
import { valueOf, type Molecule } from './coordinates.js';

export interface Parameter {
  name: string;
  kind: CoordinateKind;
  /** Whether it is the standard deviation of the coordinate before it. */
  isWidth: boolean;
  /** Its value in the XYZ file. */
  given: number;
  lower: number;
  upper: number;
}

export interface Prior {
  parameters: Parameter[];
  /** Whether d1 ≥ d2, which removes the twin of every mode. */
  ordered: boolean;
}

export function widthName(name: string): string {
  return `sd_${name}`;
}

/** BIGR's, and a whole turn for a dihedral. */
function usualBounds(kind: CoordinateKind, given: number): { lower: number; upper: number } {
  if (kind === 'bond') return { lower: 1e-4, upper: Math.max(10, Math.ceil(2 * given)) };
  return kind === 'angle'
    ? { lower: 1e-3, upper: Math.PI }
    : { lower: given - Math.PI, upper: given + Math.PI };
}

/** Each coordinate, followed by its width if it is among `spread`. */
export function parametersOf({ coordinates, positions }: Molecule, spread: readonly string[]): Parameter[] {
  return coordinates.flatMap(({ name, kind, copies }) => {
    const given = valueOf(positions, copies[0].atoms);
    const mean = { name, kind, isWidth: false, given, ...usualBounds(kind, given) };
    const width = { name: widthName(name), kind, isWidth: true, given: 0, lower: 0, upper: 0.5 };
    return spread.includes(name) ? [mean, width] : [mean];
  });
}

/** The place of the parameter that each becomes when a triatomic's ends are exchanged, or −1. */
function mirrored(parameters: readonly Parameter[]): number[] {
  const names = parameters.map(({ name }) => name);
  return names.map((name) => names.indexOf(name.replace(/[12]$/, (end) => (end === '1' ? '2' : '1'))));
}

/** Like ends are put in order only if the prior treats them alike. */
export function priorOf({ hasLikeEnds }: Molecule, parameters: Parameter[]): Prior {
  const alike = mirrored(parameters).every(
    (twin, n) =>
      parameters[twin]?.lower === parameters[n].lower && parameters[twin].upper === parameters[n].upper,
  );
  return { parameters, ordered: hasLikeEnds && alike };
}

/** The places of d1 and d2 if they are kept in order, or else one place twice. */
export function orderedPair({ parameters, ordered }: Prior): { longer: number; shorter: number } {
  return { longer: 0, shorter: ordered ? mirrored(parameters)[0] : 0 };
}

/** `theta`, or its twin if that is the one which the prior allows. */
export function inOrder(prior: Prior, theta: readonly number[]): number[] {
  const { longer, shorter } = orderedPair(prior);
  return theta[longer] < theta[shorter] ? mirrored(prior.parameters).map((twin) => theta[twin]) : [...theta];
}
