import type { OutputFiles } from '../../formats/folder.js';
import type { Result } from '../../job/result.js';
import { finalCsv, histogramCsv, seriesCsv } from '../dynamics/csv.js';
import { recordedFiles } from '../dynamics/recorded.js';
import { facts, summaryTables, title } from '../dynamics/summary.js';
import { formatTable } from '../text.js';

export function summary(result: Result): string {
  return [title(result), ...summaryTables(result).map(formatTable), facts(result).join('\n')].join('\n\n');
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
    ...(hasAtoms && (await (await import('../molecular.js')).molecularFiles(result))),
  };
}

export async function page(result: Result): Promise<string> {
  const [{ reportHtml }, { figuresOf }] = await Promise.all([
    import('../html.js'),
    import('../dynamics/figures.js'),
  ]);
  return reportHtml(result, {
    title: title(result),
    facts: facts(result),
    figures: figuresOf(result),
    tables: summaryTables(result),
  });
}
