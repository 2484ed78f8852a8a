// What is sampled, and its flat prior.
import type { CoordinateKind } from '../../../models/diffraction/geometry.js';
import { measureCoordinate, type Molecule } from './coordinates.js';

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
function defaultBounds(kind: CoordinateKind, given: number): { lower: number; upper: number } {
  if (kind === 'bond') return { lower: 1e-4, upper: Math.max(10, Math.ceil(2 * given)) };
  return kind === 'angle'
    ? { lower: 1e-3, upper: Math.PI }
    : { lower: given - Math.PI, upper: given + Math.PI };
}

/** Each coordinate, followed by its width if it is among `spread`. */
export function parametersOf({ coordinates, positions }: Molecule, spread: readonly string[]): Parameter[] {
  return coordinates.flatMap(({ name, kind, copies }) => {
    const given = measureCoordinate(positions, copies[0].atoms);
    const mean = { name, kind, isWidth: false, given, ...defaultBounds(kind, given) };
    const width = { name: widthName(name), kind, isWidth: true, given: 0, lower: 0, upper: 0.5 };
    return spread.includes(name) ? [mean, width] : [mean];
  });
}

function isDihedral({ kind, isWidth }: Parameter): boolean {
  return kind === 'dihedral' && !isWidth;
}

function spansTurn(parameter: Parameter): boolean {
  return isDihedral(parameter) && Math.abs(parameter.upper - parameter.lower - 2 * Math.PI) < 1e-9;
}

/** A dihedral is moved by whole turns to within π of `near`. Any other value stays. */
export function wrapDihedral(parameter: Parameter, value: number, near: number): number {
  return isDihedral(parameter) ? value - 2 * Math.PI * Math.round((value - near) / (2 * Math.PI)) : value;
}

/**
 * Bounds that span a turn exclude nothing, but walkers cannot cross them. So they are put opposite a mode that is
 * within a quarter turn of them. Returns `prior` itself if there is none.
 */
export function centreDihedralBounds(prior: Prior, mode: readonly number[]): Prior {
  const parameters = prior.parameters.map((one, n) =>
    spansTurn(one) && Math.abs(mode[n] - one.lower - Math.PI) > Math.PI / 2
      ? { ...one, lower: mode[n] - Math.PI, upper: mode[n] + Math.PI }
      : one,
  );
  return parameters.every((one, n) => one === prior.parameters[n]) ? prior : { ...prior, parameters };
}

/** `theta`, with each dihedral in the turn that its bounds are in. */
export function wrapDihedralsIntoBounds({ parameters }: Prior, theta: readonly number[]): number[] {
  return parameters.map((one, n) => wrapDihedral(one, theta[n], (one.lower + one.upper) / 2));
}

/** The place of the parameter that each becomes when a triatomic's ends are exchanged, or −1. */
function endSwapPermutation(parameters: readonly Parameter[]): number[] {
  const names = parameters.map(({ name }) => name);
  return names.map((name) => names.indexOf(name.replace(/[12]$/, (end) => (end === '1' ? '2' : '1'))));
}

/** Like ends are put in order only if the prior treats them alike. */
export function priorOf({ hasLikeEnds }: Molecule, parameters: Parameter[]): Prior {
  const alike = endSwapPermutation(parameters).every(
    (twin, n) =>
      parameters[twin]?.lower === parameters[n].lower && parameters[twin].upper === parameters[n].upper,
  );
  return { parameters, ordered: hasLikeEnds && alike };
}

/** The places of d1 and d2 if they are kept in order, or else one place twice. */
export function orderedPair({ parameters, ordered }: Prior): { longer: number; shorter: number } {
  return { longer: 0, shorter: ordered ? endSwapPermutation(parameters)[0] : 0 };
}

/** `theta`, or its twin if that is the one which the prior allows. */
export function withLongerBondFirst(prior: Prior, theta: readonly number[]): number[] {
  const { longer, shorter } = orderedPair(prior);
  return theta[longer] < theta[shorter]
    ? endSwapPermutation(prior.parameters).map((twin) => theta[twin])
    : [...theta];
}
