import type { OutputFiles } from '../../formats/folder.js';
import type { DiffractionResult } from '../../job/diffraction/job.js';
import { coefficientsCsv, facts, parameterTable, plotsWithUnits, title } from '../diffraction/tables.js';
import { correlationTable, posteriorCsv } from '../posterior.js';
import { formatTable, type TextTable } from '../text.js';

function tables({ points: [point] }: DiffractionResult): TextTable[] {
  return [
    parameterTable(point),
    ...(point.posterior.names.length > 1 ? [correlationTable(point.posterior)] : []),
  ];
}

export function summary(result: DiffractionResult): string {
  return [title(result), ...tables(result).map(formatTable), facts(result).join('\n')].join('\n\n');
}

export function files({ points }: DiffractionResult): OutputFiles {
  return { 'result.csv': posteriorCsv(points), 'coefficients.csv': coefficientsCsv(points[0]) };
}

export async function page(result: DiffractionResult): Promise<string> {
  const [{ reportHtml }, { cornerFigure, traceFigures }, { distributionFigure, fitFigure, moleculeFigure }] =
    await Promise.all([import('../html.js'), import('../corner.js'), import('../diffraction/figures.js')]);
  const [point] = result.points;
  const plots = plotsWithUnits(point);
  return reportHtml(result, {
    title: title(result),
    facts: facts(result),
    figures: [
      fitFigure(point),
      distributionFigure(point),
      moleculeFigure(point),
      cornerFigure(plots),
      ...traceFigures(plots),
    ],
    tables: tables(result),
  });
}
