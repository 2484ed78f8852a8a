import type { OutputFiles } from '../../../formats/folder.js';
import { plainText, type ReportContent } from '../../../report/content.js';
import { pageOf } from '../../../report/page.js';
import type { TextTable } from '../../../report/text.js';
import { correlationTable, posteriorCsv } from '../../sample/report/posterior.js';
import type { DiffractionResult } from '../job.js';
import { coefficientsCsv, facts, parameterTable, plotsWithUnits, title } from './tables.js';

function tables({ points: [point] }: DiffractionResult): TextTable[] {
  return [
    parameterTable(point),
    ...(point.posterior.names.length > 1 ? [correlationTable(point.posterior)] : []),
  ];
}

function textOf(result: DiffractionResult): Omit<ReportContent, 'figures'> {
  return { title: title(result), facts: facts(result), tables: tables(result) };
}

export function summary(result: DiffractionResult): string {
  return plainText(textOf(result));
}

export function files({ points }: DiffractionResult): OutputFiles {
  return { 'result.csv': posteriorCsv(points), 'coefficients.csv': coefficientsCsv(points[0]) };
}

export async function page(result: DiffractionResult): Promise<string> {
  const [{ cornerFigure, traceFigures }, { distributionFigure, fitFigure, moleculeFigure }] =
    await Promise.all([import('../../sample/report/corner.js'), import('./figures.js')]);
  const [point] = result.points;
  const plots = plotsWithUnits(point);
  return pageOf(result, {
    ...textOf(result),
    figures: [
      fitFigure(point),
      distributionFigure(point),
      moleculeFigure(point),
      cornerFigure(plots),
      ...traceFigures(plots),
    ],
  });
}
