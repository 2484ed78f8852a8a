// What the printed digits of a matrix leave open.
import { InputError } from '../../errors.js';
import { matrixOf, sizeOf, type Hermitian } from '../../numerics/matrix.js';
import { largestMagnitude, rounded } from '../../numerics/numbers.js';

/** Of the largest entry. A number of fewer digits, such as 0.001, was typed and is exact. */
const COARSEST = 2e-5;
const FINEST = 1e-14;
/** Programs compute both triangles, and these may differ by this share of the largest entry. */
const ASYMMETRY = 1e-6;

function lastPlace(value: number): number {
  const [digits, exponent] = Math.abs(value).toExponential().split('e');
  return 10 ** (Number(exponent) - Math.max(0, digits.length - 2));
}

export function largestEntry({ real, imaginary }: Hermitian): number {
  return Math.max(largestMagnitude(real), largestMagnitude(imaginary));
}

/** Two units in the last place of the largest entries. */
export function roundingOf(matrix: Hermitian): number {
  const largest = largestEntry(matrix);
  if (largest === 0) return 0;
  const decade = 10 ** Math.floor(Math.log10(largest));
  let rounding = COARSEST * largest;
  for (const part of [matrix.real, matrix.imaginary]) {
    for (const value of part)
      if (Math.abs(value) >= decade) rounding = Math.min(rounding, 2 * lastPlace(value));
  }
  return Math.max(rounding, FINEST * largest);
}

/** The mean of a template's matrix and its conjugate transpose, which must agree to its digits. */
export function checkedHermitian(name: string, matrix: Hermitian): Hermitian {
  const n = sizeOf(matrix.real);
  const tolerance = Math.max(roundingOf(matrix), ASYMMETRY * largestEntry(matrix));
  const mean = (part: Float64Array, letter: string, sign: number): Float64Array =>
    matrixOf(n, (i, j) => {
      const [value, mirror] = [part[i * n + j], part[j * n + i]];
      if (Math.abs(value - sign * mirror) <= tolerance) return (value + sign * mirror) / 2;
      const entry = `row ${i + 1}, column ${j + 1} of ${name} ${letter} is ${rounded(value, 8)}`;
      const wanted = `row ${j + 1}, column ${i + 1} must be ${rounded(sign * value, 8)}, not ${rounded(mirror, 8)}`;
      throw new InputError(
        `${name} is not Hermitian: ${entry}, ${i === j ? 'and must be 0' : `so ${wanted}`}`,
      );
    });
  return { real: mean(matrix.real, 'R', 1), imaginary: mean(matrix.imaginary, 'I', -1) };
}
