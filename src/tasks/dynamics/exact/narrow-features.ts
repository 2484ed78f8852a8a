// A feature of V that falls between the points of a grid leaves no trace in the wave, so V is scanned more finely.
import { diabatsOf } from '../../../models/adiabats.js';
import type { Model } from '../../../models/model.js';
import { times } from '../../../numerics/numbers.js';
import { positions } from './grid.js';
import type { ExactPlan } from './plan.js';
import type { WavePacket } from './wave-packet.js';

/** The elements of V that one scan may evaluate, and its most samples in one cell. */
const MOST_ELEMENTS = 2 ** 19;
const MOST_SAMPLES = 256;

/** The weights of a cubic through four evenly spaced points, at the share `t` of the way from the second to the third. */
function cubicWeights(t: number): number[] {
  const [a, b, c] = [t + 1, t - 1, t - 2];
  return [(-t * b * c) / 6, (a * b * c) / 2, (-a * t * c) / 2, (a * t * b) / 6];
}

/** The whole matrix V on the line through `start` along one axis. */
function potentialAlong(model: Model, start: readonly number[], axis: number): (x: number) => Float64Array {
  const diabats = diabatsOf(model);
  const states = model.potential.length;
  const point = [...start];
  return (x) => {
    const { shared, matrix } = diabats(point.fill(x, axis, axis + 1));
    return matrix.map((element, e) => (e % (states + 1) === 0 ? element + shared : element));
  };
}

/**
 * Along one axis through the packet's start: the cell in which V strays most from a cubic through the grid's points,
 * and the share (m A / p)² of the fastest wave that a spike of that area A would scatter.
 */
export function narrowFeature(
  { model, request, absorbers }: ExactPlan,
  { grid, diagnostics, sums }: WavePacket,
  axis: number,
): { position: number; scattered: number } {
  const potentialAt = potentialAlong(model, request.packet.position, axis);
  const states = model.potential.length;
  const { lower, upper } = absorbers[axis];
  const { spacing } = grid[axis];
  const x = positions(grid[axis]).filter(
    (value) => value > lower - 2 * spacing && value < upper + 2 * spacing,
  );
  const samples = Math.max(2, Math.min(MOST_SAMPLES, Math.floor(MOST_ELEMENTS / (x.length * states ** 2))));
  const weights = times(samples, (n) => cubicWeights((n + 0.5) / samples));
  // A wall may be as steep as it likes above this, where the wave does not go.
  const highest = sums.totalEnergy[0] + diagnostics.peakKinetic;
  const areas = new Float64Array(states ** 2);
  let worst = { position: NaN, area: 0 };
  for (let n = 0, near: Float64Array[] = []; n < x.length; n++) {
    near = [...near.slice(-3), potentialAt(x[n])];
    if (near.length < 4) continue;
    const [a, b, c, d] = near;
    areas.fill(0);
    weights.forEach((w, sample) => {
      const matrix = potentialAt(x[n - 2] + ((sample + 0.5) * spacing) / samples);
      for (let e = 0; e < areas.length; e++) {
        const expected = w[0] * a[e] + w[1] * b[e] + w[2] * c[e] + w[3] * d[e];
        areas[e] += (Math.abs(matrix[e] - expected) * spacing) / samples;
      }
    });
    areas.forEach((area, e) => {
      const diagonal = Math.floor(e / states) * (states + 1);
      if (area > worst.area && near.every((matrix) => matrix[diagonal] < highest))
        worst = { position: x[n - 2] + spacing / 2, area };
    });
  }
  return {
    position: worst.position,
    scattered: (model.mass[axis] * worst.area ** 2) / (2 * diagnostics.peakKinetic),
  };
}
