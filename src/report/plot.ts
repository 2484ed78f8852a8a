import * as Plot from '@observablehq/plot';
import type { Drawing, Figure, PlotPoint } from './content.js';
import { AXIS, PALETTE, svgOf } from './svg.js';
import { formatNumber, someIndices } from './text.js';

const MOST_LEVELS = 14;

function colourOf(n: number, curves: number): string {
  return curves <= PALETTE.length
    ? PALETTE[n]
    : `hsl(${Math.round(260 - (260 * n) / (curves - 1))}, 70%, 42%)`;
}

function marksOf({ kind, samples, levelName }: Figure): Plot.Markish[] {
  const data = samples.filter(({ mean }) => Number.isFinite(mean));
  const spread = {
    x: 'x',
    y1: ({ mean, error }: PlotPoint) => mean - (error ?? NaN),
    y2: ({ mean, error }: PlotPoint) => mean + (error ?? NaN),
  };
  const along = {
    x: 'x',
    y: 'mean',
    z: 'curve',
    stroke: 'curve',
    sort: 'x',
    ...(levelName && { curve: 'step' as const }),
  };
  const line = [
    Plot.line(
      data.filter(({ isTruth, isDashed }) => !isTruth && !isDashed),
      along,
    ),
    Plot.line(
      data.filter(({ isTruth, isDashed }) => isTruth || isDashed),
      { ...along, strokeDasharray: '6 4', strokeWidth: 2 },
    ),
  ];
  if (kind === 'series') {
    // A gap in a band could pass for an error of 0, so its means are ringed.
    const unknown = data.filter(({ error }) => !Number.isFinite(error));
    return [
      Plot.areaY(data, { ...spread, z: 'curve', fill: 'curve', fillOpacity: 0.25 }),
      line,
      unknown.length < data.length ? Plot.dot(unknown, { x: 'x', y: 'mean', stroke: 'curve' }) : null,
    ];
  }
  return [
    kind === 'scan' ? line : null,
    Plot.ruleX(data, { ...spread, stroke: 'curve', marker: 'tick' }),
    Plot.dot(data, {
      x: 'x',
      y: 'mean',
      ...(kind === 'scan' ? { fill: 'curve', r: 2.5 } : { stroke: 'curve', r: 5 }),
    }),
  ];
}

function legendOf({ samples }: Figure): Drawing['legend'] {
  const curves = [...new Map(samples.map((sample) => [sample.curve, sample])).values()];
  const truth = samples.find(({ isTruth }) => isTruth)?.curve;
  const plain = curves.filter(({ colour }) => !colour).map(({ curve }) => curve);
  const others = plain.filter((curve) => curve !== truth);
  // The palette's black is kept for the truth, if there is one.
  return curves.map(({ curve, colour, isDashed }) => ({
    curve,
    colour: colour ?? (curve === truth ? '#000000' : colourOf(others.indexOf(curve), plain.length)),
    isDashed,
  }));
}

function levelTicks({ samples, levelName }: Figure): Plot.ScaleOptions | undefined {
  if (!levelName) return undefined;
  const highest = samples.reduce((most, { mean }) => Math.max(most, mean || 0), 1);
  return {
    domain: [0, highest],
    nice: false,
    ticks: someIndices(highest + 1, MOST_LEVELS),
    tickFormat: levelName,
  };
}

export function draw(figure: Figure): Drawing {
  const legend = legendOf(figure);

  // Enough digits to tell apart the ticks of a conserved energy.
  const tickFormat = (value: number): string => formatNumber(value, 9);
  const svg = svgOf({
    width: 560,
    height: 360,
    marginLeft: figure.isProbability ? 76 : 116,
    marginBottom: 48,
    x: {
      ...AXIS,
      label: figure.xLabel,
      ...(figure.kind === 'values'
        ? { type: 'point', domain: figure.samples.map(({ x }) => x) }
        : { tickFormat, ticks: 7 }),
    },
    y: {
      ...AXIS,
      label: figure.yLabel,
      grid: true,
      nice: true,
      zero: figure.isProbability,
      tickFormat,
      ticks: 6,
      ...levelTicks(figure),
    },
    color: { domain: legend.map(({ curve }) => curve), range: legend.map(({ colour }) => colour) },
    // A probability that is 0 throughout still gets a scale.
    marks: [figure.isProbability ? Plot.ruleY([0, 0.01], { strokeOpacity: 0 }) : null, ...marksOf(figure)],
  });
  return { svg, legend: legend.filter(({ curve }) => curve !== '') };
}
