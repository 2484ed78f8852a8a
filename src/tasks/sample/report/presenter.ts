import type { OutputFiles } from '../../../formats/folder.js';
import { describePoint } from '../../../job/result.js';
import { plainText, type Figure, type ReportContent } from '../../../report/content.js';
import { pageOf } from '../../../report/page.js';
import {
  describeBackend,
  formatEstimate,
  formatNumber,
  sweptName,
  type TextTable,
} from '../../../report/text.js';
import { formatCount } from '../../../text.js';
import type { SamplePoint, SampleResult } from '../task.js';
import { chainFacts, correlationTable, posteriorCsv, posteriorTable } from './posterior.js';

const MOST_PARAMETERS_SHOWN = 24;

type Row = [name: string, mean: number, error: number, tau: number];

function title({ job: { sampler, model, beads = 1, tempering, sweep = {} } }: SampleResult): string {
  const subject = model ? sweptName(sweep.model, model) : 'a log-density';
  const polymer = beads > 1 && !sweep.beads ? `, with ${beads} beads` : '';
  return `${sweptName(sweep.sampler, sampler ?? '')}${tempering ? ' with tempering' : ''} on ${subject}${polymer}`;
}

/** A list has a row for each entry, with its number as a suffix. */
function observableRows({ observables }: SamplePoint): Row[] {
  return Object.entries(observables).flatMap(([name, estimate]) => {
    const [mean, error, tau] = [estimate.mean, estimate.error, estimate.tau].map((values) => [values].flat());
    return mean.map((_, n): Row => [
      Array.isArray(estimate.mean) ? `${name}_${n}` : name,
      mean[n],
      error[n],
      tau[n],
    ]);
  });
}

/** What a sweep shows of a point. */
function sweepRows(point: SamplePoint): Row[] {
  const { names, mean, error, tau } = point.posterior;
  return [...observableRows(point), ...names.map((name, k): Row => [name, mean[k], error[k], tau[k]])].slice(
    0,
    MOST_PARAMETERS_SHOWN,
  );
}

function sweepTable(points: readonly SamplePoint[]): TextTable {
  const names = [...new Set(points.flatMap((point) => sweepRows(point).map(([name]) => name)))];
  const rows = points.map((point) => {
    const cells = new Map(sweepRows(point).map(([name, mean, error]) => [name, formatEstimate(mean, error)]));
    return [
      ...Object.values(point.at).map((value) => formatNumber(value)),
      ...names.map((name) => cells.get(name) ?? ''),
      formatNumber(point.chain.acceptance, 2),
      point.chain.converged ? 'yes' : 'NO',
    ];
  });
  return [
    [
      ...Object.keys(points[0].at).map((key) => (key === 'temperature' ? 'temperature (kT)' : key)),
      ...names,
      'acceptance',
      'converged',
    ],
    ...rows,
  ];
}

function tables({ points }: SampleResult): TextTable[] {
  if (points.length > 1) return [sweepTable(points)];
  const [{ posterior }] = points;
  const rows = observableRows(points[0]).map(([name, mean, error, tau]) => [
    name,
    formatEstimate(mean, error),
    formatNumber(tau, 3),
  ]);
  return [
    ...(rows.length > 0 ? [[['', 'mean', 'tau'], ...rows]] : []),
    posteriorTable(posterior).slice(0, 1 + MOST_PARAMETERS_SHOWN),
    ...(posterior.names.length > 1 && posterior.correlation ? [correlationTable(posterior)] : []),
  ];
}

function facts(result: SampleResult): string[] {
  const { job, points, timing } = result;
  const omitted = points[0].posterior.names.length - MOST_PARAMETERS_SHOWN;
  return [
    `Backend: ${describeBackend(result)}. Seed: ${job.seed}`,
    ...(points.length === 1 ? chainFacts(points[0].chain) : []),
    `Time: ${timing.steppingSeconds.toFixed(2)} s for ${formatCount(timing.steps)} steps of all walkers, and ${timing.setupSeconds.toFixed(2)} s to set up`,
    `Means are ${job.model ? 'in atomic units, ' : ''}± one standard error, which allows for correlation. tau is in steps.`,
    ...((job.beads ?? 1) > 1
      ? ['A coordinate is that of the centroid. A formula is averaged over the beads.']
      : []),
    ...(omitted > 0 ? [`${omitted} more parameters are in result.csv.`] : []),
  ];
}

/** Each mean against the last swept key, with a curve for each value of the others. */
function sweepFigures({ points }: SampleResult): Figure[] {
  const axis = Object.keys(points[0].at).at(-1)!;
  return sweepRows(points[0]).map(([name]) => ({
    kind: typeof points[0].at[axis] === 'number' ? 'scan' : 'values',
    caption: `Mean of ${name}`,
    xLabel: axis === 'temperature' ? 'kT (hartree)' : axis,
    yLabel: name,
    isProbability: false,
    samples: points.flatMap((point) => {
      const { [axis]: x, ...others } = point.at;
      const row = sweepRows(point).find(([other]) => other === name);
      return row ? [{ x, mean: row[1], error: row[2], curve: describePoint(others) }] : [];
    }),
  }));
}

function textOf(result: SampleResult): Omit<ReportContent, 'figures'> {
  return { title: title(result), facts: facts(result), tables: tables(result) };
}

export function summary(result: SampleResult): string {
  return plainText(textOf(result));
}

export function files({ points }: SampleResult): OutputFiles {
  return { 'result.csv': posteriorCsv(points, observableRows) };
}

export async function page(result: SampleResult): Promise<string> {
  const { cornerFigure, traceFigures } = await import('./corner.js');
  const { points, job } = result;
  const unit = job.model ? 'bohr' : '';
  // More would not fit on the page.
  const drawn = points.slice(0, 12).flatMap(({ at, plots }) =>
    [...(plots.names.length > 0 ? [cornerFigure(plots, unit)] : []), ...traceFigures(plots, unit)].map(
      (figure) => ({
        ...figure,
        caption: [figure.caption, describePoint(at)].filter(Boolean).join(', at '),
      }),
    ),
  );
  const figures = [...(points.length > 1 ? sweepFigures(result).slice(0, 8) : []), ...drawn];
  return pageOf(result, { ...textOf(result), figures });
}
