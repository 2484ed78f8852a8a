// What the terminal, the page and coefficients.csv say of a retrieval.
import { formatCsv } from '../../../formats/csv.js';
import { describeBackend, formatEstimate, formatNumber, type TextTable } from '../../../report/text.js';
import { chainFacts } from '../../sample/report/posterior.js';
import type { ChainPlots } from '../../sample/result.js';
import type { DiffractionPoint, DiffractionResult } from '../job.js';
import { unitOf, type Coordinate } from '../molecule/coordinates.js';
import { widthName } from '../molecule/prior.js';

export function title({ job, points: [{ geometry, fit }] }: DiffractionResult): string {
  const formula = [...new Set(geometry.atoms)]
    .sort((a, b) => Number(b === 'C') - Number(a === 'C') || a.localeCompare(b))
    .map((symbol) =>
      `${symbol}${geometry.atoms.filter((atom) => atom === symbol).length}`.replace(/(\D)1$/, '$1'),
    )
    .join('');
  const density = Object.keys(fit.orders).length > 0 ? 'normal' : 'delta';
  const source = `${job.simulate ? 'simulated ' : ''}${job.probe === 'xrays' ? 'X-ray' : 'electron'} diffraction`;
  return `${formula} from ${source}, ${density} density`;
}

/** The coordinate of which a parameter is the mean or the width. */
function coordinateOf({ geometry }: DiffractionPoint, name: string): Coordinate {
  return geometry.coordinates.filter((one) => [one.name, widthName(one.name)].includes(name))[0];
}

export function plotsWithUnits(point: DiffractionPoint): ChainPlots {
  const names = point.plots.names.map((name) => `${name} (${unitOf(coordinateOf(point, name).kind)})`);
  return { ...point.plots, names };
}

export function parameterTable(point: DiffractionPoint): TextTable {
  const { posterior, geometry, truth } = point;
  const rows = posterior.names.map((name, n) => {
    const { kind, copies } = coordinateOf(point, name);
    const decimals = Math.min(12, Math.max(0, 1 - Math.floor(Math.log10(posterior.sd[n]))));
    const shown = (value: number): string => (Number.isFinite(value) ? value.toFixed(decimals) : 'n/a');
    return [
      name,
      copies.map(({ atoms }) => atoms.map((atom) => geometry.atoms[atom] + atom).join('-')).join(' '),
      unitOf(kind),
      ...[...(truth ? [truth[name]] : []), posterior.mode[n], posterior.mean[n], posterior.sd[n]].map(shown),
      `${shown(posterior.quantiles['16'][n])} to ${shown(posterior.quantiles['84'][n])}`,
      formatNumber(posterior.tau[n], 3),
    ];
  });
  return [
    ['', 'atoms', 'unit', ...(truth ? ['truth'] : []), 'mode', 'mean', 'resolution', '68% interval', 'tau'],
    ...rows,
  ];
}

export function facts(result: DiffractionResult): string[] {
  const { job, timing, points } = result;
  const [{ fit, chain, coefficients }] = points;
  const { lmk, q } = coefficients;
  const orders = Object.entries(fit.orders).map(([name, order]) => `${order} for ${name}`);
  const scale =
    fit.scale.sd > 0
      ? `${formatEstimate(fit.scale.value, fit.scale.sd)}, ${job.data?.scale}`
      : fit.scale.value;
  return [
    `Data: ${lmk.length} ${lmk.length > 1 ? 'rows' : 'row'} at ${q.length} values of q, from ${formatNumber(q[0], 4)} to ${formatNumber(q[q.length - 1], 4)} Å⁻¹. Scale: ${scale}`,
    `Fit: χ² = ${fit.chiSquare.toFixed(1)} for ${fit.degreesOfFreedom} degrees of freedom, reached from ${fit.startsAtMode} of ${job.starts} starts`,
    ...(orders.length > 0 ? [`Quadrature nodes: ${orders.join(', ')}`] : []),
    ...chainFacts(chain),
    `Backend: ${describeBackend(result)}. Seed: ${job.seed}`,
    `Time: ${timing.steppingSeconds.toFixed(2)} s to sample, and ${timing.setupSeconds.toFixed(2)} s to find the mode and set up`,
    'The resolution is the standard deviation of the posterior. Atoms count from 0.',
  ];
}

/** A job can read it back as its data. */
export function coefficientsCsv({ coefficients: { lmk, q, data, sigma, model } }: DiffractionPoint): string {
  return formatCsv([
    ['L', 'M', 'K', 'q', 'C', 'sigma', 'model'],
    ...lmk.flatMap((indices, row) =>
      q.map((at, ring) => [...indices, at, data[row][ring], sigma[row][ring], model[row][ring]]),
    ),
  ]);
}
