import type { OutputFiles } from '../../../formats/folder.js';
import { plainText, type ReportContent } from '../../../report/content.js';
import { pageOf } from '../../../report/page.js';
import type { Result } from '../result.js';
import { finalCsv, histogramCsv, seriesCsv } from './csv.js';
import { recordedFiles } from './recorded.js';
import { facts, title } from './summary.js';
import { summaryTables } from './tables.js';

function textOf(result: Result): Omit<ReportContent, 'figures'> {
  return { title: title(result), facts: facts(result), tables: summaryTables(result) };
}

export function summary(result: Result): string {
  return plainText(textOf(result));
}

export async function files(result: Result): Promise<OutputFiles> {
  const histograms = histogramCsv(result);
  const hasAtoms = result.points.some(({ molecule }) => molecule);
  const hasSeries = result.points.some(({ time }) => time);
  return {
    'result.csv': finalCsv(result),
    ...(hasSeries && { 'series.csv': seriesCsv(result) }),
    ...(histograms && { 'histograms.csv': histograms }),
    ...(await recordedFiles(result)),
    ...(hasAtoms && (await (await import('./molecular.js')).molecularFiles(result))),
  };
}

export async function page(result: Result): Promise<string> {
  const { figuresOf } = await import('./figures.js');
  return pageOf(result, { ...textOf(result), figures: figuresOf(result) });
}
