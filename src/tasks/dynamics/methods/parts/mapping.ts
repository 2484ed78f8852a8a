import type { Estimator } from '../method.js';

/** α ψψ† + (1 − α) / F, for F states. */
export function mappedEstimator(
  scale: number,
  states: number,
): Required<Pick<Estimator, 'amplitudes' | 'shift'>> {
  return { amplitudes: scale, shift: (1 - scale) / states };
}
