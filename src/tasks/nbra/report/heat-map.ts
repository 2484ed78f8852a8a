import * as Plot from '@observablehq/plot';
import { mean } from '../../../numerics/numbers.js';
import type { DrawnFigure } from '../../../report/content.js';
import { AXIS, svgOf } from '../../../report/svg.js';
import { formatNumber } from '../../../report/text.js';

/** Beyond this many states, a cell shows the mean of several pairs. */
const MOST_CELLS = 100;
const LEGEND_STEPS = 6;
const GREY = '#bbbbbb';

interface Cell {
  i: number;
  j: number;
  value: number;
}

function cellsOf(matrix: number[][], width: number): Cell[] {
  const edges = Array.from({ length: Math.ceil(matrix.length / width) }, (_, n) => n * width);
  return edges.flatMap((i) =>
    edges.flatMap((j) => {
      const pairs = matrix
        .slice(i, i + width)
        .flatMap((row, k) => row.slice(j, j + width).filter((_, l) => i + k !== j + l));
      const finite = pairs.filter(Number.isFinite);
      return pairs.length > 0 ? [{ i, j, value: mean(finite) }] : [];
    }),
  );
}

/** A value for each pair of states. The diagonal is left out, and an infinite value is grey. */
export function heatMap(caption: string, matrix: number[][], scale: 'log' | 'linear'): DrawnFigure {
  const width = Math.ceil(matrix.length / MOST_CELLS);
  const cells = cellsOf(matrix, width);
  const finite = cells.filter(({ value }) => Number.isFinite(value));
  const values = finite.length > 0 ? finite.map(({ value }) => value) : [1];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const colour = Plot.scale({ color: { type: scale, scheme: 'viridis', domain: [low, high] } });
  const axis = {
    ...AXIS,
    label: 'State',
    domain: [-0.5, matrix.length - 0.5],
  } as const;
  const ticks = [...matrix.keys()].filter((state) => state % Math.ceil(matrix.length / 17) === 0);
  const svg = svgOf({
    width: 560,
    height: 500,
    marginLeft: 76,
    marginRight: 52,
    marginBottom: 48,
    x: { ...axis, ticks, tickFormat: String },
    y: { ...axis, ticks, tickFormat: String, reverse: true },
    color: { type: 'identity' },
    marks: [
      Plot.rect(cells, {
        x1: ({ j }: Cell) => j - 0.5,
        x2: ({ j }: Cell) => Math.min(j + width, matrix.length) - 0.5,
        y1: ({ i }: Cell) => i - 0.5,
        y2: ({ i }: Cell) => Math.min(i + width, matrix.length) - 0.5,
        fill: ({ value }: Cell) => (Number.isFinite(value) ? String(colour.apply(value)) : GREY),
        shapeRendering: 'crispEdges',
      }),
    ],
  });
  const steps = Array.from({ length: finite.length === 0 ? 0 : high > low ? LEGEND_STEPS : 1 }, (_, n) => {
    const share = n / (LEGEND_STEPS - 1);
    const value = scale === 'log' ? low * (high / low) ** share : low + (high - low) * share;
    return { curve: formatNumber(value, 3), colour: String(colour.apply(value)) };
  });
  const legend = [...steps, ...(finite.length < cells.length ? [{ curve: '∞', colour: GREY }] : [])];
  return { caption, svg, legend };
}
