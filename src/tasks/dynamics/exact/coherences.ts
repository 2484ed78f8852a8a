// Electronic density matrices, with the nuclei traced out.
import type { Surfaces } from './surfaces.js';

/** ρ_ab = ∫ ψ_a ψ_b*, by a, b, and then real and imaginary. */
export function densityMatrix(waves: readonly Float64Array[]): number[] {
  return waves.flatMap((a) =>
    waves.flatMap((b) => {
      let re = 0;
      let im = 0;
      for (let at = 0; at < a.length; at += 2) {
        re += a[at] * b[at] + a[at + 1] * b[at + 1];
        im += a[at + 1] * b[at] - a[at] * b[at + 1];
      }
      return [re, im];
    }),
  );
}

/** On the two states (cos θ, sin θ) and (−sin θ, cos θ), as trajectories have them. Their common sign cancels in ρ. */
export function adiabaticPair([a, b]: readonly Float64Array[], vectors: Surfaces['vectors']): Float64Array[] {
  const cos = (at: number): number => vectors[4 * (at >> 1)];
  const sin = (at: number): number => vectors[4 * (at >> 1) + 1];
  return [
    a.map((_, at) => cos(at) * a[at] + sin(at) * b[at]),
    a.map((_, at) => cos(at) * b[at] - sin(at) * a[at]),
  ];
}
