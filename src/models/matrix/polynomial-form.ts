// The matrix form of a Hamiltonian of the second degree at most.
import { elementMatrices } from './element-matrix.js';
import type { MatrixForm, PolynomialElements } from './form.js';
import type { Coefficients, Entries, Polynomial } from './polynomial.js';

type Variation = Omit<Polynomial, 'constant'>;

/** Equal for polynomials that vary alike, and seldom otherwise. */
function fingerprint({ linear, quadratic }: Variation): number {
  let total = 0;
  if (linear) for (let k = 0; k < linear.length; k++) total += linear[k] / (k + Math.PI);
  for (const { first, second, value } of quadratic) total += value / (first + Math.E * second + Math.SQRT2);
  return total;
}

function varyAlike(a: Variation, b: Variation): boolean {
  const slopes = a.linear ?? b.linear;
  return (
    (a.linear === b.linear || slopes!.every((_, k) => (a.linear?.[k] ?? 0) === (b.linear?.[k] ?? 0))) &&
    JSON.stringify(a.quadratic) === JSON.stringify(b.quadratic)
  );
}

export function polynomialForm(
  { centre, curvature, hamiltonian, spinFree }: Coefficients,
  dipole?: Entries<Polynomial>,
): MatrixForm & { elements: PolynomialElements } {
  const elements: Variation[] = [];
  const byFingerprint = new Map<number, number[]>();
  const matrices = elementMatrices({ hamiltonian, spinFree, dipole }, (entry) => {
    if (entry.quadratic.length === 0 && !entry.linear?.some((slope) => slope !== 0))
      return [entry.constant, -1];
    const key = fingerprint(entry);
    const similar = byFingerprint.get(key) ?? [];
    const known = similar.find((element) => varyAlike(elements[element], entry));
    if (known === undefined) byFingerprint.set(key, [...similar, elements.length]);
    return [entry.constant, known ?? elements.push(entry) - 1];
  });
  const linear = new Float64Array(elements.length * centre.length);
  elements.forEach((element, e) => linear.set(element.linear ?? [], e * centre.length));
  const quadratic = elements.flatMap((terms, element) =>
    terms.quadratic.map((term) => ({ element, ...term })),
  );
  return {
    ...matrices,
    hasKramersPairs: false,
    elements: { kind: 'polynomial', count: elements.length, centre, linear, quadratic, curvature },
  };
}
