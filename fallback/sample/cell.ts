import type { Walker } from './walker.js';

/** Brings each atom that can move back into the periodic cell. A polymer goes whole, by its centroid. */
export function wrap(walker: Walker): void {
  const { axes, parameters } = walker.shape;
  const { cellVector, reciprocalVector } = walker.settings;
  for (let first = 0; first < parameters; first += axes) {
    if (walker.stepSize(first) === 0) continue;
    const x = walker.position.subarray(first, first + axes);
    for (let i = 0; i < axes; i++) {
      const cells = Math.floor(x.reduce((sum, value, j) => sum + reciprocalVector[i * axes + j] * value, 0));
      for (let j = 0; j < axes; j++) x[j] -= cells * cellVector[i * axes + j];
    }
  }
}
