// Whether every level of a model is double. The multiplicities cannot tell: a file may break time reversal.
import { hermitianEigenvalues } from '../../numerics/hermitian.js';
import { largestMagnitude } from '../../numerics/numbers.js';
import { compiledElements, matrixAt } from './evaluate.js';
import type { MatrixForm } from './form.js';

/** Of the geometries that are tried, in the model's coordinates. */
const DISTANCES = [1, 0.3, 3, 10];
/** The largest entry that the trial field adds, in hartree. */
const DRESSING = 1e-3;
/** The share of a dipole that eight printed digits leave open. */
const DIPOLE_ROUNDING = 1e-7;

/** `rounding` is how far an entry may be from what was meant. */
export function hasKramersPairs(form: MatrixForm, centre: readonly number[], rounding = 0): boolean {
  if (form.states % 2 === 1) return false;
  const elements = compiledElements(form);
  const values = new Float64Array(form.elements.count + 1);
  let isDefined = false;
  for (const [n, distance] of DISTANCES.entries()) {
    const x = Float64Array.from(
      centre,
      (at, k) => at + distance * Math.sin((n + 1) * Math.sqrt(2 + k * Math.E)),
    );
    elements.values(x, values);
    const matrix = matrixAt(form.hamiltonian, values);
    if (form.dipole) {
      const dipole = matrixAt(form.dipole, values);
      const field =
        DRESSING / (Math.max(largestMagnitude(dipole.real), largestMagnitude(dipole.imaginary)) || 1);
      for (const part of ['real', 'imaginary'] as const)
        dipole[part].forEach((value, at) => (matrix[part][at] += field * value));
    }
    const levels = hermitianEigenvalues(matrix);
    if (Number.isNaN(levels[0])) continue;
    isDefined = true;
    const entryError = rounding * Math.max(1, distance) + (form.dipole ? DRESSING * DIPOLE_ROUNDING : 0);
    const tolerance = Math.sqrt(form.states) * (entryError + 1e-14 * largestMagnitude(levels));
    if (levels.some((level, i) => i % 2 === 1 && level - levels[i - 1] > tolerance)) return false;
  }
  return isDefined;
}
