// With no nuclei to pay for it, an upward hop is accepted with a probability f(x), for x = gap / kT.

export type AcceptanceRule = 'always' | 'boltzmann' | 'maxwell' | 'fermi';

/** Every f is below 10⁻²⁰ here. */
const LARGEST_GAP_OVER_KT = 50;

/** The share of Maxwell's distribution above x: 1 − erf √x + 2 √(x/π) e^(−x), by the series of γ(3/2, x). */
function maxwellTail(x: number): number {
  let sum = 0;
  for (let term = 2 / 3, k = 2.5; term > 1e-17 * sum; term *= x / k++) sum += term;
  return Math.max(0, 1 - (2 / Math.sqrt(Math.PI)) * x ** 1.5 * Math.exp(-x) * sum);
}

export function acceptanceProbability(rule: AcceptanceRule, gap: number, thermalEnergy: number): number {
  if (rule === 'always' || gap <= 0) return 1;
  const x = gap / thermalEnergy;
  if (x > LARGEST_GAP_OVER_KT) return 0;
  return rule === 'boltzmann' ? Math.exp(-x) : rule === 'fermi' ? 1 / (1 + Math.exp(x)) : maxwellTail(x);
}
