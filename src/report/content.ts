// What a task shows of its result, in the terminal and on its page.
import { formatTable, type TextTable } from './text.js';

export interface PlotPoint {
  x: number | string;
  mean: number;
  error: number;
  /** Curves differ in colour. */
  curve: string;
  /** Set on a curve that others are compared with, which is drawn dashed and in black. */
  isTruth?: boolean;
  /** Of its curve, in place of the next of the palette. */
  colour?: string;
  isDashed?: boolean;
}

export interface Figure {
  /** A series is drawn with bands, a scan with error bars, and values without an order as lone dots. */
  kind: 'series' | 'scan' | 'values';
  caption: string;
  xLabel: string;
  yLabel: string;
  isProbability: boolean;
  /** Of a series of whole numbers, which is drawn in steps: what each is called. */
  levelName?: (level: number) => string;
  samples: PlotPoint[];
}

export interface Drawing {
  svg: string;
  legend: { curve: string; colour: string; isDashed?: boolean }[];
}

/** A plot that a task has drawn itself. */
export interface DrawnFigure extends Drawing {
  caption: string;
  /** It may take the page's whole width. */
  wide?: boolean;
}

export interface CaptionedTable {
  caption: string;
  rows: TextTable;
}

export interface ReportContent {
  title: string;
  facts: string[];
  figures: (Figure | DrawnFigure)[];
  tables: (TextTable | CaptionedTable)[];
}

/** What a page repeats of a result. */
export interface JobAndWarnings {
  job: object;
  warnings: string[];
}

function tableText(table: TextTable | CaptionedTable): string {
  return 'caption' in table ? `${table.caption}\n${formatTable(table.rows)}` : formatTable(table);
}

export function plainText({ title, tables, facts }: Omit<ReportContent, 'figures'>): string {
  return [title, ...tables.map(tableText), facts.join('\n')].join('\n\n');
}
