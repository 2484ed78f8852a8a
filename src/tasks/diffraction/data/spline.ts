import { splinePieces } from '../../../expression/spline.js';

/** The not-a-knot cubic spline through four points or more, whose x rise. */
export function cubicSpline(x: number[], values: number[]): (at: number) => number {
  const pieces = splinePieces(x, { values });
  return (at) => {
    let [low, high] = [0, x.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (x[middle] > at) high = middle;
      else low = middle;
    }
    return pieces[low].reduceRight((sum, coefficient) => sum * (at - x[low]) + coefficient);
  };
}
