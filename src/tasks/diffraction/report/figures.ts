// Data against fit, and the retrieved distribution of geometries.
import * as Plot from '@observablehq/plot';
import { largestMagnitude } from '../../../numerics/numbers.js';
import type { DrawnFigure } from '../../../report/content.js';
import { AXIS, PALETTE, svgOf } from '../../../report/svg.js';
import type { DiffractionPoint } from '../job.js';
import { widthName } from '../molecule/prior.js';
import { unitOf } from '../molecule/coordinates.js';

const [DATA, FIT] = PALETTE;

function panel({ x, y, ...options }: Plot.PlotOptions): string {
  const axes = { x: { ...AXIS, ticks: 5, ...x }, y: { ...AXIS, ticks: 4, ...y } };
  return svgOf({
    width: 385,
    height: 260,
    marginLeft: 64,
    marginRight: 20,
    marginBottom: 44,
    ...axes,
    ...options,
  });
}

function panels(svgs: readonly string[]): string {
  return svgs.map((svg) => `<div style="display: inline-block; width: 385px">${svg}</div>`).join('');
}

/** One row of the coefficients at one value of q. */
interface Datum {
  q: number;
  value: number;
  sigma: number;
  model: number;
}

type Axis = Plot.PlotOptions['x'];

function measured(row: readonly Datum[]): Datum[] {
  return row.filter(({ value }) => Number.isFinite(value));
}

function curvePanel(row: readonly Datum[], x: Axis, label: string): string {
  const points = measured(row);
  return panel({
    height: 190,
    marginBottom: 8,
    x: { ...x, axis: null },
    y: { label, grid: true },
    marks: [
      Plot.ruleX(points, {
        x: 'q',
        y1: (one: Datum) => one.value - one.sigma,
        y2: (one: Datum) => one.value + one.sigma,
        stroke: DATA,
      }),
      Plot.dot(points, { x: 'q', y: 'value', r: 2, fill: DATA }),
      Plot.line(
        row.map(({ q, model }) => [q, model]),
        { stroke: FIT },
      ),
    ],
  });
}

function residualPanel(row: readonly Datum[], x: Axis): string {
  const residual = ({ value, model, sigma }: Datum): number => (value - model) / sigma;
  return panel({
    height: 125,
    marginTop: 14,
    x: { ...x, label: 'q (Å⁻¹)' },
    y: { label: 'residual / σ', ticks: 3 },
    marks: [
      Plot.ruleY([-2, 0, 2], { strokeOpacity: 0.25 }),
      Plot.dot(measured(row), { x: 'q', y: residual, r: 1.6, fill: DATA }),
    ],
  });
}

export function fitFigure({ coefficients: { lmk, q, data, sigma, model } }: DiffractionPoint): DrawnFigure {
  const x = { domain: [q[0], q[q.length - 1]], inset: 4 };
  const svgs = lmk.map((indices, n) => {
    const row = q.map((at, ring) => ({
      q: at,
      value: data[n][ring],
      sigma: sigma[n][ring],
      model: model[n][ring],
    }));
    return curvePanel(row, x, `C(${indices.join(', ')})`) + residualPanel(row, x);
  });
  const legend = [
    { curve: 'data', colour: DATA },
    { curve: 'fit at the mode', colour: FIT },
  ];
  return { caption: 'Data against fit', svg: panels(svgs), legend, wide: true };
}

function truthMark(values: readonly number[], mean: number, sd: number): Plot.Markish {
  // A peak that is narrower than the bins is a line.
  if (sd < values[1] - values[0]) return Plot.ruleX([mean], { stroke: FIT });
  const density = (value: number): number =>
    Math.exp(-0.5 * ((value - mean) / sd) ** 2) / (sd * Math.sqrt(2 * Math.PI));
  const range = Array.from({ length: 141 }, (_, n) => mean + sd * (n / 20 - 3.5));
  return Plot.line(
    range.map((value) => [value, density(value)]),
    { stroke: FIT },
  );
}

export function distributionFigure({ geometry, truth }: DiffractionPoint): DrawnFigure {
  const svgs = geometry.coordinates.map(({ name, kind, value, density }) =>
    panel({
      x: { label: `${name} (${unitOf(kind)})`, ticks: 4 },
      y: { label: 'probability density' },
      marks: [
        Plot.areaY(value, { x: value, y: density, fill: DATA, fillOpacity: 0.5, curve: 'step' }),
        truth ? truthMark(value, truth[name], truth[widthName(name)]) : null,
      ],
    }),
  );
  return {
    caption: 'Distribution of geometries, averaged over the posterior',
    svg: panels(svgs),
    legend: [{ curve: 'retrieved', colour: DATA }, ...(truth ? [{ curve: 'truth', colour: FIT }] : [])],
    wide: true,
  };
}

/** Seen along axis c and, unless the molecule is planar, along axis b. */
export function moleculeFigure({ geometry: { atoms, positions, draws } }: DiffractionPoint): DrawnFigure {
  const elements = [...new Set(atoms)];
  const legend = elements.map((curve, n) => ({ curve, colour: PALETTE[n % PALETTE.length] }));
  const reach = 1.15 * largestMagnitude(draws.flat(2));
  const isPlanar = draws.flat().every(([, y]) => Math.abs(y) < 1e-4);
  const svgs = (isPlanar ? [0] : [0, 1]).map((axis) => {
    const seen = (geometry: readonly number[][]): object[] =>
      geometry.map((r, atom) => ({ x: r[2], y: r[axis], element: atoms[atom] }));
    return panel({
      height: 365,
      marginTop: 20,
      x: { label: 'along axis a (Å)', domain: [-reach, reach] },
      y: { label: `along axis ${'bc'[axis]} (Å)`, domain: [-reach, reach] },
      color: { domain: elements, range: legend.map(({ colour }) => colour) },
      marks: [
        Plot.frame({ strokeOpacity: 0.2 }),
        Plot.dot(draws.flatMap(seen), { x: 'x', y: 'y', fill: 'element', r: 1.5, fillOpacity: 0.3 }),
        Plot.dot(seen(positions), { x: 'x', y: 'y', stroke: 'element', r: 12 }),
      ],
    });
  });
  return {
    caption: 'Geometries in the molecular frame, with the mode circled',
    svg: panels(svgs),
    legend,
    wide: true,
  };
}
