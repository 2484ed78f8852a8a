// Fits exp(−t/τ) to the share of trajectories that have not relaxed, by giving both curves the same area.
// The frames of one trajectory are correlated, so residuals say nothing of the error. The area is a mean over
// independent trajectories, and its standard error carries over to τ.

/** Σ (1 − e^(−kx)) over k from 1 to `steps`. */
function relaxedSteps(x: number, steps: number): number {
  // The closed form cancels for a slow decay.
  if (x * steps < 1e-4) return ((x * steps * (steps + 1)) / 2) * (1 - (x * (2 * steps + 1)) / 6);
  return steps + Math.expm1(-x * steps) / Math.expm1(x);
}

/** From the mean number of steps that a trajectory spent relaxed. It is infinite if none relaxed. */
export function relaxationTime(
  { mean, error }: { mean: number; error: number },
  steps: number,
  timestep: number,
): { mean: number; error: number } {
  if (mean <= 0) return { mean: Infinity, error: NaN };
  if (mean >= steps) return { mean: 0, error: NaN };
  let [slow, fast] = [1e-40, 50];
  for (let halving = 0; halving < 64; halving++) {
    const middle = Math.sqrt(slow * fast);
    if (relaxedSteps(middle, steps) < mean) slow = middle;
    else fast = middle;
  }
  const change = 1e-3;
  // Against ln τ.
  const slope =
    (relaxedSteps(slow * (1 + change), steps) - relaxedSteps(slow * (1 - change), steps)) / (2 * change);
  return { mean: timestep / slow, error: ((timestep / slow) * error) / slope };
}
