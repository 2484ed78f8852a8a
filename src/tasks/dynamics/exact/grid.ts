// A periodic grid, and the Fourier transform on it. A wave has the real and imaginary part of each point in turn.
import type FFT from 'fft.js';
import { fourierTransform } from '../../../lazy.js';

export interface Axis {
  from: number;
  spacing: number;
  /** A power of two. */
  points: number;
}

/** The last axis changes fastest. */
export type Grid = readonly Axis[];

export function gridSize(grid: Grid): number {
  return grid.reduce((product, { points }) => product * points, 1);
}

export function endOf({ from, spacing, points }: Axis): number {
  return from + spacing * points;
}

export function positions({ from, spacing, points }: Axis): Float64Array {
  return Float64Array.from({ length: points }, (_, n) => from + n * spacing);
}

/** In the order of a transform's output. */
export function momenta({ spacing, points }: Axis): Float64Array {
  const unit = (2 * Math.PI) / (points * spacing);
  return Float64Array.from({ length: points }, (_, n) => unit * (n < points / 2 ? n : n - points));
}

export function axisStride(grid: Grid, axis: number): number {
  return gridSize(grid.slice(axis + 1));
}

/** For each point of the grid, the value that belongs to its place along one axis. */
export function broadcast(grid: Grid, axis: number, values: Float64Array): Float64Array {
  const stride = axisStride(grid, axis);
  return new Float64Array(gridSize(grid)).map((_, n) => values[Math.floor(n / stride) % values.length]);
}

/** Sums `density` over all axes but one. */
export function marginal(grid: Grid, axis: number, density: Float64Array): Float64Array {
  const [stride, sums] = [axisStride(grid, axis), new Float64Array(grid[axis].points)];
  for (let n = 0; n < density.length;) {
    for (let k = 0; k < sums.length; k++) for (let s = 0; s < stride; s++) sums[k] += density[n++];
  }
  return sums;
}

const transforms = new Map<number, FFT>();

function transformOf(points: number): FFT {
  const FFT = fourierTransform();
  if (!transforms.has(points)) transforms.set(points, new FFT(points));
  return transforms.get(points)!;
}

/** Passes each line of `wave` along an axis through `change`, into `target`, whose lines may have another length. */
function mapLines(
  grid: Grid,
  axis: number,
  wave: Float64Array,
  target: Float64Array,
  change: (changed: Float64Array, line: Float64Array) => void,
): Float64Array {
  const stride = 2 * axisStride(grid, axis);
  const points = grid[axis].points;
  const newPoints = (points * target.length) / wave.length;
  const [line, changed] = [new Float64Array(2 * points), new Float64Array(2 * newPoints)];
  for (let block = 0; block * points < wave.length; block += stride) {
    for (let offset = 0; offset < stride; offset += 2) {
      for (let k = 0, at = block * points + offset; k < line.length; k += 2, at += stride) {
        line[k] = wave[at];
        line[k + 1] = wave[at + 1];
      }
      change(changed, line);
      for (let k = 0, at = block * newPoints + offset; k < changed.length; k += 2, at += stride) {
        target[at] = changed[k];
        target[at + 1] = changed[k + 1];
      }
    }
  }
  return target;
}

/** From `wave` into `target`, which must be another array. Going forward multiplies the norm by the number of points. */
export function fourier(
  grid: Grid,
  direction: 'transform' | 'inverseTransform',
  wave: Float64Array,
  target: Float64Array,
): void {
  if (grid.length === 1) return transformOf(grid[0].points)[direction](target, wave);
  grid.forEach(({ points }, axis) => {
    const fft = transformOf(points);
    mapLines(grid, axis, axis === 0 ? wave : target, target, (changed, line) =>
      fft[direction](changed, line),
    );
  });
}

/** The same wave on an axis of twice the points: at half the spacing, or else with zeros at its ends. */
export function regridded(grid: Grid, axis: number, doubled: Axis, wave: Float64Array): Float64Array {
  const { from, spacing, points } = grid[axis];
  const target = new Float64Array(2 * wave.length);
  if (doubled.spacing === spacing) {
    const shift = 2 * Math.round((from - doubled.from) / spacing);
    return mapLines(grid, axis, wave, target, (changed, line) => changed.set(line, shift));
  }
  const [spectrum, padded] = [new Float64Array(2 * points), new Float64Array(4 * points)];
  return mapLines(grid, axis, wave, target, (changed, line) => {
    transformOf(points).transform(spectrum, line);
    padded.set(spectrum.subarray(0, points));
    padded.set(spectrum.subarray(points), 3 * points);
    transformOf(2 * points).inverseTransform(changed, padded);
  }).map((value) => Math.SQRT2 * value);
}
