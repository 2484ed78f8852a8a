import * as Plot from '@observablehq/plot';
import type { Drawing, Figure, PlotPoint } from './content.js';
import { AXIS, PALETTE, svgOf } from './svg.js';
import { formatNumber } from './text.js';

function colourOf(n: number, curves: number): string {
  return curves <= PALETTE.length
    ? PALETTE[n]
    : `hsl(${Math.round(260 - (260 * n) / (curves - 1))}, 70%, 42%)`;
}

function marksOf({ kind, samples }: Figure): Plot.Markish[] {
  const data = samples.filter(({ mean }) => Number.isFinite(mean));
  const spread = {
    x: 'x',
    y1: ({ mean, error }: PlotPoint) => mean - (error ?? NaN),
    y2: ({ mean, error }: PlotPoint) => mean + (error ?? NaN),
  };
  const along = { x: 'x', y: 'mean', z: 'curve', stroke: 'curve', sort: 'x' };
  const line = [
    Plot.line(
      data.filter(({ isTruth }) => !isTruth),
      along,
    ),
    Plot.line(
      data.filter(({ isTruth }) => isTruth),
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

export function draw(figure: Figure): Drawing {
  const curves = [...new Set(figure.samples.map(({ curve }) => curve))];
  const truth = figure.samples.find(({ isTruth }) => isTruth)?.curve;
  const others = curves.filter((curve) => curve !== truth);
  // The palette's black is kept for the truth, if there is one.
  const legend = curves.map((curve) => ({
    curve,
    colour: curve === truth ? '#000000' : colourOf(others.indexOf(curve), curves.length),
  }));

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
    },
    color: { domain: curves, range: legend.map(({ colour }) => colour) },
    // A probability that is 0 throughout still gets a scale.
    marks: [figure.isProbability ? Plot.ruleY([0, 0.01], { strokeOpacity: 0 }) : null, ...marksOf(figure)],
  });
  return { svg, legend: legend.filter(({ curve }) => curve !== '') };
}
