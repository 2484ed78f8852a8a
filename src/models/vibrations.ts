// The harmonic well of a molecule, from the frequencies and displacements that a program listed.
import { InputError } from '../errors.js';
import { dot, normalised } from '../numerics/numbers.js';
import { DALTON, WAVENUMBERS_PER_HARTREE } from '../numerics/constants.js';
import type { Oscillator } from './model.js';
import { perAxis, type Molecule } from './molecule.js';
import { normalModes, rigidMotions, signedFrequency } from './normal-modes.js';

export interface Vibrations {
  /** In cm⁻¹, and negative if imaginary. */
  wavenumbers: number[];
  /** For each, x, y and z of every atom: of any length, and mass-weighted or not. */
  displacements: number[][];
}

interface Mode {
  wavenumber: number;
  /** Mass-weighted, of unit length. */
  vector: number[];
}

/** One way to take a file's displacements. */
interface ModeInterpretation {
  mass: number[];
  modes: Mode[];
  /** The largest among the modes. */
  overlap: number;
  /** The same with the translations, which tell the readings apart where symmetry makes all of them orthogonal. */
  misfit: number;
}

/** In cm⁻¹. Anything softer is taken for a rigid motion, as SHARC does. */
export const SOFTEST = 10;
/** A program that does not project the rigid motions out may list them this high. A nearly linear bend looks like one too. */
const STIFFEST_RIGID = 200;
/** Gaussian's two decimals leave 0.02. */
export const MOST_OVERLAP = 0.05;
/** With the translations. Two decimals leave up to 0.06, in a hydride of a heavy atom. */
const MOST_MISFIT = 0.1;
/** Misfits below this are rounding. */
const EXACT = 1e-4;

function largestOverlap(these: readonly number[][], those: readonly number[][]): number {
  let most = 0;
  for (const a of these) for (const b of those) if (a !== b) most = Math.max(most, Math.abs(dot(a, b)));
  return most;
}

function interpretModes(
  listed: Vibrations,
  geometry: number[],
  mass: number[],
  isWeighted: boolean,
): ModeInterpretation {
  const rigid = rigidMotions(geometry, mass);
  const all = listed.wavenumbers.flatMap((wavenumber, n) => {
    if (Math.abs(wavenumber) < SOFTEST) return [];
    const vector = listed.displacements[n].map((d, k) => (isWeighted ? d : d * Math.sqrt(mass[k])));
    if (!vector.some(Boolean)) throw new InputError(`vibration ${n + 1} moves no atom`);
    return [{ wavenumber, vector: normalised(vector) }];
  });
  const isRigid = ({ vector, wavenumber }: Mode): boolean =>
    Math.abs(wavenumber) < STIFFEST_RIGID &&
    rigid.reduce((sum, motion) => sum + dot(motion, vector) ** 2, 0) > 0.5;
  const modes = all.length > mass.length - rigid.length ? all.filter((mode) => !isRigid(mode)) : all;
  const vectors = modes.map(({ vector }) => vector);
  const overlap = largestOverlap(vectors, vectors);
  return { mass, modes, overlap, misfit: Math.max(overlap, largestOverlap(vectors, rigid.slice(0, 3))) };
}

/** The same force field with other masses. */
function withMasses({ mass: old, modes }: ModeInterpretation, geometry: number[], mass: number[]): Mode[] {
  const hessian = old.map((a, i) =>
    old.map(
      (b, j) =>
        Math.sqrt(a * b) *
        modes.reduce((sum, { wavenumber: w, vector }) => sum + w * Math.abs(w) * vector[i] * vector[j], 0),
    ),
  );
  const found = normalModes(hessian, mass, rigidMotions(geometry, mass));
  return found.modes
    .map((vector, n) => ({ vector, wavenumber: signedFrequency(found.curvatures[n]) }))
    .filter(({ wavenumber }) => Math.abs(wavenumber) >= SOFTEST);
}

function modeWarnings(modes: Mode[], expected: number): string[] {
  const imaginary = modes.flatMap(({ wavenumber: w }) => (w < 0 ? [`${(-w).toFixed(1)}i`] : []));
  return [
    ...(imaginary.length > 0
      ? [
          `the geometry is no minimum. Its imaginary modes (${imaginary.join(', ')} cm⁻¹) are not sampled, and start at rest.`,
        ]
      : []),
    ...(modes.length !== expected
      ? [
          `it has ${modes.length} vibrations of ${SOFTEST} cm⁻¹ or more, where the molecule has ${expected}. Only those are sampled.`,
        ]
      : []),
  ];
}

/** `fileMasses` are those that the program is presumed to have used. The molecule's may be other isotopes. */
export function oscillatorFromVibrations(
  listed: Vibrations,
  { geometry, masses }: Molecule,
  fileMasses: readonly number[],
): { oscillator: Oscillator; warnings: string[] } {
  const [mass, presumed] = [perAxis(masses), perAxis(fileMasses)];
  const isChanged = mass.some((m, k) => Math.abs(m / presumed[k] - 1) > 1e-5);
  // Programs that scale to Σ m d² = 1, in daltons, show which masses they used.
  const [last = []] = listed.displacements.slice(-1);
  const isScaledBy = (tried: number[]): boolean =>
    Math.abs(last.reduce((sum, d, k) => sum + tried[k] * d * d, 0) / DALTON - 1) < 1e-6;
  // The likeliest comes first, and yields only to a clearly better one.
  const best = (isChanged && !isScaledBy(mass) ? [presumed, mass] : [mass])
    .flatMap((tried) =>
      [false, true].map((isWeighted) => interpretModes(listed, geometry, tried, isWeighted)),
    )
    .reduce((kept, next) => (kept.misfit > EXACT && next.misfit < kept.misfit / 2 ? next : kept));
  if (best.overlap > MOST_OVERLAP)
    throw new InputError(
      `its modes overlap by ${best.overlap.toFixed(2)}, mass-weighted or not. If they are of other isotopes, give their masses`,
    );
  const modes = best.mass === mass ? best.modes : withMasses(best, geometry, mass);
  const real = modes.filter(({ wavenumber }) => wavenumber > 0);
  return {
    oscillator: {
      centre: geometry,
      frequency: real.map(({ wavenumber }) => wavenumber / WAVENUMBERS_PER_HARTREE),
      modes: real.map(({ vector }) => vector),
    },
    warnings: [
      ...(best.mass === mass
        ? []
        : [
            "its modes are taken to be of the file's own isotopes, and were found again for the masses given.",
          ]),
      ...(best.misfit > MOST_MISFIT
        ? ['its modes move the centre of mass. If they are of other isotopes, give their masses.']
        : []),
      ...modeWarnings(modes, mass.length - rigidMotions(geometry, mass).length),
    ],
  };
}
