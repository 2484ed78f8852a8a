// Adiabatic states come in any order and with any signs. These keep them the same from one position to the next.
import { times } from '../numerics/numbers.js';

/** The sign that makes the largest component of a state positive. */
export function usualSign(vector: readonly number[]): number {
  return Math.sign(vector.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)));
}

/** Signs s, with s₀ = 1, for which s_i s_j agreement_ij is positive along the strongest links between the states. */
export function agreeingSigns(n: number, agreement: (i: number, j: number) => number): number[] {
  const signs = times(n, (i): number => Number(i === 0));
  for (let settled = 1; settled < n; settled++) {
    let best = { state: signs.indexOf(0), value: 0 };
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        if (signs[i] === 0 || signs[j] !== 0) continue;
        const value = signs[i] * agreement(Math.min(i, j), Math.max(i, j));
        if (Math.abs(value) > Math.abs(best.value)) best = { state: j, value };
      }
    }
    signs[best.state] = best.value < 0 ? -1 : 1;
  }
  return signs;
}

/** For each old state, the new one that it overlaps most. Two may choose the same. */
export function closestStates(overlap: Float64Array, n: number): number[] {
  return times(n, (old) => {
    const sizes = overlap.slice(old * n, (old + 1) * n).map(Math.abs);
    return sizes.indexOf(Math.max(...sizes));
  });
}

/** As `closestStates`, but one to one: the largest overlaps are paired first. */
export function pairedStates(overlap: Float64Array, n: number): number[] {
  const closest = closestStates(overlap, n);
  if (new Set(closest).size === n) return closest;
  const paired = new Array<number>(n).fill(-1);
  for (const at of [...overlap.keys()].sort((a, b) => Math.abs(overlap[b]) - Math.abs(overlap[a]))) {
    const [old, now] = [Math.floor(at / n), at % n];
    if (paired[old] < 0 && !paired.includes(now)) paired[old] = now;
  }
  return paired;
}
