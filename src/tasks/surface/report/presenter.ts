import { formatCsv } from '../../../formats/csv.js';
import type { OutputFiles } from '../../../formats/folder.js';
import { plainText, type ReportContent } from '../../../report/content.js';
import { pageOf } from '../../../report/page.js';
import {
  describeBackend,
  formatNumber,
  displayName,
  someIndices,
  type TextTable,
} from '../../../report/text.js';
import { columnsOf, movingCoordinates, stateNamer, type Column, type SurfaceResult } from './columns.js';
import { figures } from './figures.js';

const MOST_ROWS_SHOWN = 21;
const MOST_COLUMNS_SHOWN = 16;
const MOST_POSITIONS_SHOWN = 5;

/** Those of a line, or all coordinates for positions that the user has listed. */
function shownColumns(result: SurfaceResult): Column[] {
  if (result.job.along) return columnsOf(result, movingCoordinates(result));
  const all = columnsOf(result, [...result.coordinates.keys()].slice(0, MOST_COLUMNS_SHOWN));
  // The geometry of a molecule would leave no room for its energies.
  return result.coordinates.length > MOST_POSITIONS_SHOWN
    ? all.filter(({ kind }) => kind !== 'position')
    : all;
}

function table(result: SurfaceResult): TextTable {
  const columns = shownColumns(result).slice(0, MOST_COLUMNS_SHOWN);
  const rows = someIndices(result.points.length, MOST_ROWS_SHOWN);
  const namesOf = stateNamer(result);
  const heading = (column: Column): string => {
    if (!result.spin || column.kind === 'position') return column.heading;
    const along = column.coordinate === undefined ? [] : [result.coordinates[column.coordinate]];
    return [column.kind, ...namesOf(column), ...along].join('_');
  };
  return [columns.map(heading), ...rows.map((n) => columns.map(({ values }) => formatNumber(values[n])))];
}

function title({ job: { model } }: SurfaceResult): string {
  return `Surfaces of ${displayName(model)}`;
}

function facts(result: SurfaceResult): string[] {
  const isCut =
    result.points.length > MOST_ROWS_SHOWN ||
    columnsOf(result, [...result.coordinates.keys()].slice(0, MOST_COLUMNS_SHOWN)).length >
      table(result)[0].length;
  return [
    `Backend: ${describeBackend(result)}`,
    'Values are in atomic units. Adiabatic states count from 0, by rising energy.',
    ...(result.points[0].mchEnergies ? ['They include spin-orbit coupling, and the MCH states do not.'] : []),
    ...(isCut ? ['The table shows a part of the values. result.csv has them all.'] : []),
  ];
}

function textOf(result: SurfaceResult): Omit<ReportContent, 'figures'> {
  return { title: title(result), facts: facts(result), tables: [table(result)] };
}

export function summary(result: SurfaceResult): string {
  return plainText(textOf(result));
}

export function files(result: SurfaceResult): OutputFiles {
  const columns = columnsOf(result, [...result.coordinates.keys()]);
  const rows = result.points.map((_, n) => columns.map(({ values }) => values[n]));
  return { 'result.csv': formatCsv([columns.map(({ heading }) => heading), ...rows]) };
}

export function page(result: SurfaceResult): Promise<string> {
  return pageOf(result, { ...textOf(result), figures: figures(result) });
}
