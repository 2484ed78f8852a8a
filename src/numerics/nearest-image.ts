import { dot } from './numbers.js';

/** The shortest of a separation's periodic images in three dimensions. Both matrices go row after row. */
export function nearestImage(
  separation: readonly number[],
  vectors: readonly number[],
  reciprocal: readonly number[],
): number[] {
  let images = [[...separation]];
  for (const at of [0, 3, 6]) {
    const dual = reciprocal.slice(at, at + 3);
    const cells = Math.round(dot(dual, separation));
    // In a slanted cell, the nearest image may be a neighbour of the rounded one.
    const shifts = dual.some((part) => part !== 0) ? [cells - 1, cells, cells + 1] : [0];
    images = images.flatMap((image) =>
      shifts.map((shift) => image.map((part, k) => part - shift * vectors[at + k])),
    );
  }
  return images.reduce((a, b) => (Math.hypot(...b) < Math.hypot(...a) ? b : a));
}
