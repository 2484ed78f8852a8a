// The harmonic well of a molecule, from the frequencies and displacements that a program listed.
import { InputError } from '../errors.js';
import { dot, largestMagnitude, norm, normalised, square } from '../numerics/numbers.js';
import { DALTON, WAVENUMBERS_PER_HARTREE } from '../numerics/constants.js';
import type { Oscillator } from './model.js';
import { perAxis, type Molecule } from './molecule.js';
import { normalModes, rigidMotions, signedFrequency } from './normal-modes.js';
import { bestRotation, centred } from './projection.js';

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

function oscillatorOf(modes: readonly Mode[], centre: number[]): Oscillator {
  const real = modes.filter(({ wavenumber }) => wavenumber > 0);
  return {
    centre,
    frequency: real.map(({ wavenumber }) => wavenumber / WAVENUMBERS_PER_HARTREE),
    modes: real.map(({ vector }) => vector),
  };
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
  return {
    oscillator: oscillatorOf(modes, geometry),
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

/** In cm⁻¹, between a listed frequency and that of the Hessian beside it. */
const SAME_WAVENUMBER = 1;
/** The force against a rigid motion, as a share of the largest force constant: what a gradient leaves, and what only a wrong geometry does. */
const [STATIONARY, FITTING] = [0.01, 0.15];

/** A Hessian of the geometry `from`, for the same one as the molecule has it. Nothing if that is its mirror image. */
function turned(matrix: number[][], from: number[], { geometry, masses }: Molecule): number[][] | undefined {
  const [own, wanted] = [from, geometry].map((positions) => centred(positions, masses));
  const rotation = bestRotation(own, wanted, masses);
  const misses = own.flatMap((atom, i) => rotation.map((row, axis) => dot(row, atom) - wanted[i][axis]));
  if (largestMagnitude(misses) > 1e-3) return undefined;
  const turnedRows = (rows: number[][]): number[][] =>
    square(rows.length, (i, j) => dot(rotation[i % 3], rows[j].slice(i - (i % 3), i - (i % 3) + 3)));
  return turnedRows(turnedRows(matrix));
}

/** Only translations cost a periodic system nothing. */
function freeMotions(
  { cell }: Pick<Molecule, 'cell'>,
  geometry: readonly number[],
  mass: readonly number[],
): number[][] {
  return rigidMotions(geometry, mass).slice(0, cell ? 3 : undefined);
}

function modesOf(hessian: number[][], molecule: Molecule, masses: readonly number[]): Mode[] {
  const mass = perAxis(masses);
  const { modes, curvatures } = normalModes(hessian, mass, freeMotions(molecule, molecule.geometry, mass));
  return modes
    .map((vector, n) => ({ vector, wavenumber: signedFrequency(curvatures[n]) * WAVENUMBERS_PER_HARTREE }))
    .filter(({ wavenumber }) => Math.abs(wavenumber) >= SOFTEST);
}

function rigidityWarnings(hessian: number[][], molecule: Molecule): string[] {
  const motions = freeMotions(
    molecule,
    molecule.geometry,
    hessian.map(() => 1),
  );
  const force = Math.max(...motions.map((motion) => norm(hessian.map((row) => dot(row, motion)))));
  const share = force / largestMagnitude(hessian.map(largestMagnitude));
  if (!(share > STATIONARY)) return [];
  const causes =
    share > FITTING
      ? 'It is likely of another orientation or order of the atoms, or is mass-weighted'
      : 'The geometry may not be stationary, or be so nearly linear that a bend was taken for a rotation';
  return [`the Hessian resists a rigid motion of this geometry, so its modes may be wrong. ${causes}.`];
}

/**
 * Modes from a Hessian have all their digits, and follow other isotopes exactly. Those that the program `listed` come
 * first if the two disagree, as they do when it froze atoms or scaled its frequencies.
 */
export function oscillatorFromHessian(
  { matrix, geometry: own }: { matrix: number[][]; geometry?: number[] },
  listed: Vibrations | undefined,
  molecule: Molecule,
  fileMasses: readonly number[],
): { oscillator: Oscillator; warnings: string[] } {
  const { geometry, masses } = molecule;
  const symmetric = square(matrix.length, (i, j) => (matrix[i][j] + matrix[j][i]) / 2);
  const hessian = own ? turned(symmetric, own, molecule) : symmetric;
  const isChanged = masses.some((mass, i) => mass !== fileMasses[i]);
  let modes = hessian ? modesOf(hessian, molecule, listed ? fileMasses : masses) : [];
  if (listed) {
    const printed = listed.wavenumbers
      .filter((wavenumber) => Math.abs(wavenumber) >= SOFTEST)
      .sort((a, b) => a - b);
    const agrees =
      printed.length === modes.length &&
      modes.every(({ wavenumber }, n) => Math.abs(wavenumber - printed[n]) < SAME_WAVENUMBER);
    if (!hessian || !agrees) {
      const { oscillator, warnings } = oscillatorFromVibrations(listed, molecule, fileMasses);
      const unused = hessian
        ? ['its Hessian has other frequencies than it lists. The listed ones are used.']
        : [];
      return { oscillator, warnings: [...unused, ...warnings] };
    }
    modes = isChanged
      ? modesOf(hessian, molecule, masses)
      : modes.map(({ vector }, n) => ({ vector, wavenumber: printed[n] }));
  }
  const expected = geometry.length - freeMotions(molecule, geometry, perAxis(masses)).length;
  return {
    oscillator: oscillatorOf(modes, geometry),
    warnings: [...rigidityWarnings(hessian ?? symmetric, molecule), ...modeWarnings(modes, expected)],
  };
}
