// The traces and the corner plot of a chain.
import * as Plot from '@observablehq/plot';
import { rounded, sum } from '../../../numerics/numbers.js';
import type { DrawnFigure } from '../../../report/content.js';
import { AXIS, PALETTE, svgOf } from '../../../report/svg.js';
import type { ChainPlots, Marginal } from '../result.js';

const MARGINS = { left: 92, bottom: 84, gap: 8 };

/** The shares of the samples that the contours enclose. */
const CONTOURS = [0.95, 0.68];

const FINE_AXIS = {
  ...AXIS,
  tickFormat: (value: number): string => String(rounded(value, 12)),
} as const;

function edge({ from, to, counts }: Marginal, bin: number): number {
  return from + ((to - from) * bin) / counts.length;
}

/** The count above which the bins hold `share` of the samples. */
function levelOf(counts: readonly number[], share: number): number {
  let left = share * sum(counts);
  return counts.toSorted((a, b) => b - a).find((count) => (left -= count) <= 0) ?? 0;
}

function histogramMarks(marginal: Marginal): Plot.Markish[] {
  const bars = {
    x1: (_: number, n: number) => edge(marginal, n),
    x2: (_: number, n: number) => edge(marginal, n + 1),
  };
  return [
    Plot.rectY(marginal.counts, { ...bars, y: (count: number) => count, fill: PALETTE[0], fillOpacity: 0.7 }),
  ];
}

function pairMarks(counts: number[], x: Marginal, y: Marginal): Plot.Markish[] {
  const [width, height] = [x.counts.length, y.counts.length];
  const most = Math.max(...counts);
  const cells = counts
    .map((count, n) => ({ count, i: n % width, j: Math.floor(n / width) }))
    .filter(({ count }) => count > 0);
  type Cell = (typeof cells)[number];
  return [
    Plot.rect(cells, {
      x1: ({ i }: Cell) => edge(x, i),
      x2: ({ i }: Cell) => edge(x, i + 1),
      y1: ({ j }: Cell) => edge(y, j),
      y2: ({ j }: Cell) => edge(y, j + 1),
      fill: PALETTE[0],
      fillOpacity: ({ count }: Cell) => Number((count / most).toFixed(2)),
      shapeRendering: 'crispEdges',
    }),
    Plot.contour(counts, {
      width,
      height,
      x1: x.from,
      x2: x.to,
      y1: y.from,
      y2: y.to,
      thresholds: CONTOURS.map((share) => levelOf(counts, share) - 0.5),
      stroke: '#1b1e23',
    }),
  ];
}

/** `unit` is that of every parameter, if they share one. */
export function cornerFigure({ names, marginals, pairs }: ChainPlots, unit = ''): DrawnFigure {
  const { left, bottom, gap } = MARGINS;
  const side = Math.max(120, Math.min(280, Math.floor(640 / names.length)));
  const axis = (k: number, isShown: boolean): Plot.ScaleOptions => ({
    ...FINE_AXIS,
    domain: [marginals[k].from, marginals[k].to],
    ticks: side > 160 ? 5 : 3,
    label: unit ? `${names[k]} (${unit})` : names[k],
    ...(!isShown && { axis: null }),
  });
  const panel = (i: number, j: number): string => {
    const svg = svgOf({
      width: left + side,
      height: bottom + side,
      marginLeft: left,
      marginBottom: bottom,
      marginTop: gap,
      marginRight: gap,
      x: { ...axis(j, i === names.length - 1), tickRotate: -40 },
      y: i === j ? { axis: null, insetTop: 6 } : axis(i, j === 0),
      opacity: { type: 'identity' },
      marks: [
        ...(i === j ? histogramMarks(marginals[i]) : pairMarks(pairs[i][j], marginals[j], marginals[i])),
        Plot.frame(),
      ],
    });
    return `<g transform="translate(${j * side}, ${i * side})">${svg}</g>`;
  };
  const panels = names.flatMap((_, i) => names.slice(0, i + 1).map((_, j) => panel(i, j)));
  const [width, height] = [left + names.length * side, bottom + names.length * side];
  return {
    caption:
      names.length > 1 ? 'Distributions, with contours round 68% and 95% of the samples' : 'Distribution',
    svg: `<svg viewBox="0 0 ${width} ${height}" width="${width}" style="max-width: 100%">${panels.join('')}</svg>`,
    legend: [],
    wide: true,
  };
}

export function traceFigures({ names, steps, traces }: ChainPlots, unit = ''): DrawnFigure[] {
  return traces.map((walkers, k) => ({
    caption: `Trace of ${names[k] ?? 'the log-density'}, for ${walkers.length > 1 ? `${walkers.length} walkers` : 'one walker'}`,
    svg: svgOf({
      width: 560,
      height: 220,
      marginLeft: MARGINS.left,
      marginBottom: 44,
      x: { ...FINE_AXIS, label: 'Step after the warm-up' },
      y: {
        ...FINE_AXIS,
        label: k === names.length ? 'Log-density' : unit ? `${names[k]} (${unit})` : names[k],
        ticks: 5,
        grid: true,
      },
      marks: walkers.map((values, w) =>
        Plot.line(steps, {
          x: (step: number) => step,
          y: values,
          stroke: PALETTE[w % PALETTE.length],
          strokeWidth: 1,
        }),
      ),
    }),
    legend: [],
  }));
}
