import { dot, norm } from '../../../numerics/numbers.js';
import { axisStride, broadcast, gridSize, positions, type Grid } from './grid.js';
import type { ExactPlan } from './plan.js';
import type { Surfaces } from './surfaces.js';

/** For each point, the sign that makes an adiabatic state continuous on a path from the packet's centre. */
function continuousSigns(
  grid: Grid,
  centre: readonly number[],
  vectorAt: (point: number) => Float64Array,
): Float64Array {
  const signs = new Float64Array(gridSize(grid));
  const start = grid.map(({ from, spacing }, axis) => Math.round((centre[axis] - from) / spacing));
  const reached = [start.reduce((point, n, axis) => point + n * axisStride(grid, axis), 0)];
  signs[reached[0]] = 1;
  grid.forEach(({ points }, axis) => {
    const stride = axisStride(grid, axis);
    for (const origin of [...reached]) {
      for (const [step, count] of [
        [-stride, start[axis]],
        [stride, points - 1 - start[axis]],
      ]) {
        for (let n = 1, at = origin + step; n <= count; n++, at += step) {
          signs[at] = dot(vectorAt(at), vectorAt(at - step)) < 0 ? -signs[at - step] : signs[at - step];
          reached.push(at);
        }
      }
    }
  });
  return signs;
}

/** The Gaussian packet on one state of the request's basis: a wave for each diabatic state. */
export function gaussianPacket(
  { request, model }: ExactPlan,
  grid: Grid,
  { vectors }: Surfaces,
  state: number,
): Float64Array[] {
  const { position, momentum, width } = request.packet;
  const states = model.potential.length;
  const offsets = grid.map((axis, k) =>
    broadcast(
      grid,
      k,
      positions(axis).map((x) => x - position[k]),
    ),
  );
  const sum = (term: (offset: number, k: number) => number): Float64Array =>
    offsets[0].map((_, n) => offsets.reduce((total, offset, k) => total + term(offset[n], k), 0));
  const modulus = sum((offset, k) => (offset / (2 * width[k])) ** 2).map((exponent) => Math.exp(-exponent));
  const phase = sum((offset, k) => momentum[k] * offset);
  const length = norm(modulus);

  const vectorAt = (n: number): Float64Array =>
    vectors.subarray((n * states + state) * states, (n * states + state + 1) * states);
  const signs = request.state.basis === 'adiabatic' ? continuousSigns(grid, position, vectorAt) : undefined;
  return model.potential.map((_, a) => {
    const wave = new Float64Array(2 * modulus.length);
    modulus.forEach((size, n) => {
      const amplitude = (size / length) * (signs ? signs[n] * vectorAt(n)[a] : Number(a === state));
      wave[2 * n] = amplitude * Math.cos(phase[n]);
      wave[2 * n + 1] = amplitude * Math.sin(phase[n]);
    });
    return wave;
  });
}
